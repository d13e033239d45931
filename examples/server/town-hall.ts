// A town hall that issues resident's cards, and a door that checks them.
import {
  DidWebLedger,
  DidWebvhLedger,
  Issuer,
  type RequestHandler,
  type Store,
  Verifier,
} from 'anoncreds-napi'
import { DidCommAgent, type ExchangeLink } from 'anoncreds-napi/didcomm'
import { PlainExchanges } from './plain-exchanges'
import type { Resident } from './resident'

/** "Not revoked" is proven for the moment of asking, so a request should not stay open for long. */
const CHECK_SECONDS = 300
const LOCALHOST = { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.1', '::1'] }

export class TownHall {
  private constructor(
    readonly issuer: Issuer,
    readonly agent: DidCommAgent,
    readonly plain: PlainExchanges,
    readonly definitionId: string,
    private readonly ledger: DidWebLedger | DidWebvhLedger,
  ) {}

  /** Makes its DID and keys the first time, and finds them in the store after that. */
  static async open({ origin, store }: { origin: string; store: Store }): Promise<TownHall> {
    const { host, protocol } = new URL(origin)
    const network = protocol === 'http:' ? LOCALHOST : {}
    // Phone wallets need did:webvh. A store that already issues under did:web stays there, so that its cards stay valid.
    const webId = (await Issuer.idsIn({ store })).find(
      (known) => known === `did:web:${encodeURIComponent(host)}`,
    )
    const id = webId ?? (await DidWebvhLedger.createDid({ location: `${host}/town/hall`, store }))
    const settings = { host: { issuerId: id, store }, allowedIssuers: [id], network }
    const ledger = webId ? new DidWebLedger(settings) : new DidWebvhLedger(settings)

    const issuer = new Issuer({ id, ledger, store })
    const attributes = ['name', 'district', 'age']
    const schemaId = await issuer.publishSchema({ name: "Resident's card", version: '1.0', attributes })
    const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 100 })

    const verifier = new Verifier({ ledger, store, rejectWithheldAttributes: true })
    const url = `${origin}/didcomm`
    const agent = new DidCommAgent({ url, label: 'Riverton', store, issuer, verifier, network })
    const plain = new PlainExchanges(store, issuer, verifier, definitionId)
    return new TownHall(issuer, agent, plain, definitionId, ledger)
  }

  /** Answers wallets: their messages, and their requests for the DID, keys and revocation lists. */
  handler(): RequestHandler {
    const reporting = { onError: console.error }
    const [messages, published] = [this.agent.handler(reporting), this.ledger.handler(reporting)]
    return (request, response, next) => messages(request, response, () => published(request, response, next))
  }

  /** Whoever opens the link first can take the card. */
  offer(values: Resident): Promise<ExchangeLink> {
    return this.agent.offer({ definitionId: this.definitionId, values })
  }

  /** Says whether a card had been issued on this offer. */
  async revoke(id: string): Promise<boolean> {
    const { revocationId } = await this.agent.status({ id })
    if (revocationId) await this.issuer.revoke({ revocationId })
    return revocationId !== undefined
  }

  /** Reveals no value, not even the age. */
  check(): Promise<ExchangeLink> {
    return this.agent.ask({
      name: 'Entry to the Cellar Bar',
      from: { definitionId: this.definitionId },
      prove: [['age', '>=', 18]],
      notRevoked: true,
      expiresIn: CHECK_SECONDS,
    })
  }

  async close(): Promise<void> {
    await this.agent.close()
    await this.issuer.close()
  }
}
