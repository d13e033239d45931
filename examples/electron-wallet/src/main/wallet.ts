// What the wallet does, with no Electron in it.
import { randomUUID } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import {
  CredentialOffer,
  type CredentialOfferJson,
  type CredentialJson,
  DidWebLedger,
  type Disclosure as HolderDisclosure,
  type HeldCredential,
  Holder,
  PresentationRequest,
  type PresentationRequestJson,
  type Store,
} from 'anoncreds-napi'
import type { Card, Disclosure, Fields, Question } from '../bridge'
import { WalletError } from './errors'
import { exchange, parseLink } from './link'

const LOCALHOST = { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.1', '::1'] }
const COMPARISONS = { '>=': 'at least', '>': 'more than', '<=': 'at most', '<': 'less than' }

/** A question, with what approving it does. The page holds only the id, so it cannot change what is sent. */
interface Pending {
  question: Question
  carryOut(): Promise<string>
}

export class Wallet {
  readonly #ledger: DidWebLedger
  readonly #holder: Holder
  readonly #allowLocalhost: boolean
  #pending: Pending | undefined

  constructor(options: { store: Store; tailsDirectory: string; allowLocalhost: boolean }) {
    const { allowLocalhost, ...storage } = options
    this.#allowLocalhost = allowLocalhost
    this.#ledger = new DidWebLedger({ network: allowLocalhost ? LOCALHOST : {} })
    this.#holder = new Holder({ ledger: this.#ledger, ...storage })
  }

  async list(): Promise<Card[]> {
    return (await this.#holder.list()).map((credential) => cardOf(credential, credential.values))
  }

  async open(link: string): Promise<Question> {
    this.#pending = undefined
    const url = parseLink(link, this.#allowLocalhost)
    // The library checks each object as it reads it, whatever type is claimed for it here.
    const { type, offer, values, request } = await exchange(url)
    if (type === 'offer') this.#pending = await this.#considerOffer(url, offer as CredentialOfferJson, values)
    else if (type === 'request')
      this.#pending = await this.#considerRequest(url, request as PresentationRequestJson)
    else throw new WalletError(`${url.host} neither offers a card nor asks for one.`)
    return this.#pending.question
  }

  async approve(questionId: string): Promise<string> {
    return this.#take(questionId).carryOut()
  }

  async decline(questionId: string): Promise<string> {
    this.#take(questionId)
    return 'Nothing was shared.'
  }

  #take(questionId: string): Pending {
    const pending = this.#pending
    if (pending?.question.id !== questionId) throw new WalletError('That question is no longer open.')
    this.#pending = undefined
    return pending
  }

  async #considerOffer(url: URL, json: CredentialOfferJson, values: unknown): Promise<Pending> {
    const offer = CredentialOffer.fromJSON(json)
    // The issuer's name comes from its published key, and not from the site's word.
    const definition = await this.#ledger.getDefinition(offer.definitionId)
    const schema = definition && (await this.#ledger.getSchema(definition.schemaId))
    if (!schema) throw new WalletError("The issuer's key could not be found.")
    const card = { title: schema.name, issuer: definition.issuerId, fields: fieldsOf(values) }

    const carryOut = async () => {
      const request = await this.#holder.request({ offer })
      const credential = (await exchange(url, { request })).credential as CredentialJson
      const held = await this.#holder.accept({ request, credential })
      if (isDeepStrictEqual(cardOf(held, held.values), card)) return `${card.title} was added.`
      return `${card.title} was added, but it differs from what ${url.host} offered. Look it over.`
    }
    return { question: { id: randomUUID(), site: url.host, type: 'offer', card }, carryOut }
  }

  async #considerRequest(url: URL, json: PresentationRequestJson): Promise<Pending> {
    const request = PresentationRequest.fromJSON(json)
    const { canPresent, obstacles, disclosures, use } = await this.#holder.preview({ request })

    const carryOut = async () => {
      if (!canPresent) throw new WalletError('This wallet cannot answer that request.')
      // `use` pins the cards that the preview showed.
      const presentation = await this.#holder.present({ request, use })
      const { verified } = await exchange(url, { presentation })
      if (verified === true) return `${url.host} accepted your proof.`
      throw new WalletError(`Your proof was sent, but ${url.host} did not accept it.`)
    }
    const question: Question = {
      id: randomUUID(),
      site: url.host,
      type: 'request',
      purpose: request.toJSON().name,
      disclosures: canPresent ? disclosures.map(disclosureOf) : [],
      obstacles: obstacles.map(({ message }) => message),
    }
    return { question, carryOut }
  }
}

function fieldsOf(values: unknown): Fields {
  const asText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value))
  const fields: Fields = Object.entries(values ?? {}).map(([name, value]) => [name, asText(value)])
  return fields.sort(([one], [other]) => one.localeCompare(other))
}

function cardOf({ schemaName, issuerId }: HeldCredential, values: Record<string, string>): Card {
  return { title: schemaName, issuer: issuerId, fields: fieldsOf(values) }
}

function disclosureOf({ credential, revealed, predicates, provesNotRevoked }: HolderDisclosure): Disclosure {
  return {
    ...cardOf(credential, revealed),
    proven: [
      'You hold this kind of card, from this issuer',
      ...predicates.map(({ name, operator, bound }) => `Your ${name} is ${COMPARISONS[operator]} ${bound}`),
      ...(provesNotRevoked ? ['It is not revoked, and which batch of cards it is in'] : []),
    ],
    hidden: Object.keys(credential.values)
      .filter((name) => !Object.hasOwn(revealed, name))
      .sort(),
  }
}
