import type { RequestHandler } from '../ledger/did-web'
import { encodeValues, type VerificationResult } from '../objects'
import { rawValues } from '../objects/credential'
import { buildRequest } from '../objects/presentation-request'
import { Issuer, Verifier } from '../roles'
import { checkStore } from '../store/option'
import { parseRecord } from '../store/records'
import {
  checkFlag,
  checkInteger,
  checkOptions,
  checkText,
  invalidArgument,
  isRecord,
} from '../support/arguments'
import { Calls } from '../support/calls'
import { AnonCredsError } from '../support/errors'
import { type Abortable, checkSignal } from '../support/jobs'
import type {
  AskOptions,
  DidCommAgentOptions,
  DidCommHandlerOptions,
  ExchangeLink,
  OfferOptions,
} from './agent-options'
import { Chores } from './agent/chores'
import { type Exchange, invitationOf, isDone, statusOf } from './agent/exchange'
import { Exchanges } from './agent/exchanges'
import { createHandler, LINK_FOLDER } from './agent/handler'
import { Inbox } from './agent/inbox'
import { draftExchange, LONGEST_SECONDS, withOpening } from './agent/opening'
import { Steps } from './agent/steps'
import { follow, readStatus } from './agent/watching'
import type { ExchangeStatus } from './exchange-status'
import { DEFAULT_MESSAGE_BYTES } from './wire/envelope'
import { isIndyDefinition, writePreview } from './wire/payloads'
import { clientFor, DEFAULT_TIMEOUT_MS } from './wire/transport'

const INVITING = ['expiresIn', 'connect', 'format'] as const
const LEASE_MARGIN_MS = 5000
/** A request that came in time is still signed for after an outage of this length. */
const SIGNING_GRACE_MS = 24 * 3600 * 1000

/**
 * Issues to wallets and asks them for proof over DIDComm v1, the protocol of phone wallets.
 *
 * @example
 * const agent = new DidCommAgent({ url: 'https://shop.example/didcomm', store, issuer, verifier })
 * app.use(agent.handler())
 * const { id, url } = await agent.ask({ from: { definitionId }, prove: [['age', '>=', 18]], notRevoked: true })
 * // Show `url` as a QR code.
 * const result = await agent.result({ id })
 */
export class DidCommAgent {
  readonly #calls = new Calls('agent')
  readonly #self: Pick<Exchange, 'label' | 'endpoint'>
  readonly #maxMessageBytes: number
  readonly #exchanges: Exchanges
  readonly #steps: Steps
  readonly #inbox: Inbox
  readonly #chores: Chores

  constructor(options: DidCommAgentOptions) {
    const {
      issuer,
      verifier,
      network,
      maxOpenExchanges = 10_000,
      maxMessageBytes = DEFAULT_MESSAGE_BYTES,
      keepFor = 24 * 3600,
    } = checkOptions(options, [
      'url',
      'store',
      'issuer',
      'verifier',
      'label',
      'network',
      'maxOpenExchanges',
      'maxMessageBytes',
      'keepFor',
    ])
    if (issuer !== undefined && !(issuer instanceof Issuer))
      throw invalidArgument('issuer', 'an Issuer', issuer)
    if (verifier !== undefined && !(verifier instanceof Verifier))
      throw invalidArgument('verifier', 'a Verifier', verifier)
    const [store, http] = [checkStore(options.store), clientFor(network)]
    const url = checkEndpoint(options.url, network?.dangerouslyAllowHttp)
    this.#self = {
      endpoint: url.href.replace(/\/+$/, ''),
      label: checkText(options.label ?? url.hostname, 'label'),
    }
    this.#maxMessageBytes = checkInteger(maxMessageBytes, 'maxMessageBytes', 1024, 32 << 20)
    this.#exchanges = new Exchanges(store, checkInteger(maxOpenExchanges, 'maxOpenExchanges', 1, 1_000_000))
    this.#steps = new Steps({ issuer, verifier })
    const leaseMs = (network?.timeoutMs ?? DEFAULT_TIMEOUT_MS) + LEASE_MARGIN_MS
    this.#inbox = new Inbox(this.#exchanges, this.#steps, http, { store, leaseMs })
    const keepMs = 1000 * checkInteger(keepFor, 'keepFor', 600, LONGEST_SECONDS)
    this.#chores = new Chores(this.#calls, this.#inbox.outbox, this.#exchanges, keepMs)
  }

  /**
   * A listener for `node:http`, and middleware for Express or for Fastify's `onRequest` hook. It answers under the path
   * of `url` and passes anything else to `next`. From this call on, the process also retries failed replies and
   * deletes old exchanges.
   *
   * @example
   * const [didcomm, published] = [agent.handler(), ledger.handler()]
   * createServer((request, response) => didcomm(request, response, () => published(request, response)))
   */
  handler(options: DidCommHandlerOptions = {}): RequestHandler {
    const { onError = () => {} } = checkOptions(options, ['onError'])
    if (typeof onError !== 'function') throw invalidArgument('onError', 'a function', onError)
    this.#chores.start()
    return createHandler({
      path: new URL(this.#self.endpoint).pathname.replace(/\/$/, ''),
      maxMessageBytes: this.#maxMessageBytes,
      receive: (bytes) => this.#calls.run('receive', () => this.#inbox.receive(bytes)),
      invitation: (link, isOpening) => this.#calls.run('invitation', () => this.#invitation(link, isOpening)),
      track: (work) => this.#calls.track(work),
      onError,
    })
  }

  /**
   * Makes a link that asks one wallet for one presentation.
   *
   * @example
   * const { id, url } = await agent.ask({ from: { definitionId }, reveal: ['name'], notRevoked: true })
   */
  ask(options: AskOptions): Promise<ExchangeLink> {
    return this.#calls.run('ask', async () => {
      const given: unknown = options
      if (!isRecord(given)) throw invalidArgument('options', 'an object', given)
      const { expiresIn, connect, format, allowWithheldAttributes, ...asked } = options
      this.#steps.role('verifier')
      const draft = draftExchange('ask', { expiresIn, connect, format }, this.#self)
      const allowWithheld = checkFlag(allowWithheldAttributes, 'allowWithheldAttributes')
      const request = buildRequest(asked, [...INVITING, 'allowWithheldAttributes'])
      await this.#exchanges.admit()
      return this.#begin(withOpening({ ...draft, allowWithheld }, request.jsonText, { will_confirm: true }))
    })
  }

  /**
   * Makes a link that gives one credential to the first wallet that accepts it.
   *
   * @example
   * const { id, url } = await agent.offer({ definitionId, values: { name: 'Ada', age: 28 }, reference: 'member-17' })
   */
  offer(options: OfferOptions & Abortable): Promise<ExchangeLink> {
    return this.#calls.run('offer', async () => {
      const known = [...INVITING, 'definitionId', 'values', 'reference', 'signal'] as const
      const { definitionId, values, reference, signal } = checkOptions(options, known)
      const [issuer, draft] = [this.#steps.role('issuer'), draftExchange('offer', options, this.#self)]
      if (draft.format === 'hlindy' && !isIndyDefinition(checkText(definitionId, 'definitionId')))
        throw new AnonCredsError(
          'INVALID_ARGUMENT',
          "Wallets take the format 'hlindy' only for unqualified Indy ids",
        )
      const preview = writePreview(rawValues(encodeValues(values)))
      await this.#exchanges.admit()
      const expiresIn = Math.ceil((draft.deadline + SIGNING_GRACE_MS - Date.now()) / 1000)
      // Only an offer with a reference can be signed for again after a crash.
      const offer = await issuer.offer({
        definitionId,
        values,
        reference: reference ?? draft.id,
        expiresIn,
        signal,
      })
      return this.#begin(withOpening({ ...draft, reference }, offer.jsonText, preview))
    })
  }

  /** How far an exchange has come, without waiting. It throws `NOT_FOUND` for an id that the store does not have. */
  status(options: { id: string }): Promise<ExchangeStatus> {
    return this.#calls.run('status', () => readStatus(this.#exchanges, checkOptions(options, ['id']).id))
  }

  /**
   * Gives an exchange's status now and at each change, and ends with the one that is done. A change that another
   * process makes is seen within half a second.
   *
   * @example
   * for await (const { state } of agent.watch({ id, signal })) response.write(`data: ${state}\n\n`)
   */
  async *watch(options: { id: string } & Abortable): AsyncGenerator<ExchangeStatus, void> {
    const { id, signal } = checkOptions(options, ['id', 'signal'])
    yield* follow(this.#exchanges, id, { signal: checkSignal(signal), isClosed: () => this.#calls.closed })
  }

  /**
   * Waits until an exchange of either kind is done, and gives its last status.
   *
   * @example
   * const { state, revocationId } = await agent.wait({ id: offered.id })
   */
  async wait(options: { id: string } & Abortable): Promise<ExchangeStatus> {
    let last: ExchangeStatus | undefined
    for await (const status of this.watch(options)) last = status
    return last as ExchangeStatus
  }

  /**
   * Waits for the verdict of an `ask`. A request that was declined or has expired is a rejection. An answer that
   * could not be checked throws, for instance with `LEDGER_UNAVAILABLE`.
   *
   * @example
   * const result = await agent.result({ id, signal })
   * if (result.verified) letIn()
   */
  async result(options: { id: string } & Abortable): Promise<VerificationResult> {
    for await (const { kind, result, error } of this.watch(options)) {
      if (kind !== 'ask') throw new AnonCredsError('INVALID_ARGUMENT', 'An offer has no verdict; use `wait`')
      if (result) return result
      if (error) throw new AnonCredsError(error.code, error.message)
    }
    throw new AnonCredsError('INTERNAL', 'The exchange ended without a verdict')
  }

  /** Deletes an exchange, with its result. Its link stops working. A credential that was already signed is not revoked. */
  remove(options: { id: string }): Promise<void> {
    return this.#calls.run('remove', () =>
      this.#exchanges.remove([checkText(checkOptions(options, ['id']).id, 'id')]),
    )
  }

  /** Stops the retries, waits for the work in hand, and makes later calls fail with `CLOSED`. It leaves the store and the roles open. */
  close(): Promise<void> {
    this.#chores.stop()
    return this.#calls.close()
  }

  async #begin(exchange: Exchange): Promise<ExchangeLink> {
    await this.#exchanges.add(exchange)
    const { id, expiresAt } = statusOf(exchange)
    return { id, url: exchange.endpoint + LINK_FOLDER + exchange.link, expiresAt }
  }

  async #invitation(link: string, isOpening: boolean): Promise<string | number> {
    const record = await this.#exchanges.find('link', link)
    if (!record) return 404
    const exchange = parseRecord<Exchange>(record)
    if (exchange.peer || isDone(exchange)) return 410
    if (isOpening && exchange.state === 'waiting') {
      const marking = this.#exchanges.update(exchange.id, (now) =>
        now.state === 'waiting' ? { exchange: { ...now, state: 'opened' } } : undefined,
      )
      // The mark is only for show, so the wallet does not wait for it.
      this.#calls.track(marking).catch(() => {})
    }
    return JSON.stringify(invitationOf(exchange))
  }
}

function checkEndpoint(text: string, allowsHttp = false): URL {
  const url = URL.canParse(checkText(text, 'url')) ? new URL(text) : undefined
  const isWeb = url?.protocol === 'https:' || (allowsHttp && url?.protocol === 'http:')
  if (url && isWeb && url.href === url.origin + url.pathname) return url
  const expected =
    'an https: URL without a user, query or fragment (http: needs `network.dangerouslyAllowHttp`)'
  throw invalidArgument('url', expected, text)
}
