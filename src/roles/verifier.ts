import { isDeepStrictEqual } from 'node:util'
import {
  type FullRequest,
  type Input,
  PresentationRequest,
  type Resolver,
  type ShortRequest,
  type VerificationPolicy,
  type VerificationResult,
  verifyPresentation,
} from '../objects'
import { buildRequest, readOwnRequest } from '../objects/presentation-request'
import { Lookup } from '../objects/lookup'
import { rejected } from '../objects/verification-result'
import { nativePolicy, POLICY_FIELDS } from '../objects/verify'
import type { Store } from '../store'
import { AnonCredsError } from '../support/errors'
import { checkStore } from '../store/option'
import { checkOptions, checkReceived, invalidArgument, isRecord } from '../support/arguments'
import { Calls } from '../support/calls'
import { type Abortable, throwIfAborted } from '../support/jobs'
import { Tickets } from './tickets'

/** What a {@link Verifier} is made with. */
export interface VerifierOptions extends VerificationPolicy {
  ledger: Resolver
  /** With a store, each request is accepted once, until it expires. Without one, refusing a replay is up to you. */
  store?: Store
}

const REQUESTS = 'verifier.requests'
const DEFAULT_EXPIRY_SECONDS = 600

/**
 * Asks for presentations, and checks them.
 *
 * @example
 * const verifier = new Verifier({ ledger, store, rejectWithheldAttributes: true })
 * const request = await verifier.request({ from: { definitionId }, prove: [['age', '>=', 18]], notRevoked: true })
 * const result = await verifier.verify({ request, presentation })
 */
export class Verifier {
  readonly #calls = new Calls('verifier')
  readonly #settings: VerificationPolicy & { ledger: Resolver }
  readonly #memory?: { store: Store; requests: Tickets<string> }

  constructor(options: VerifierOptions) {
    const { store, ...settings } = checkOptions(options, ['ledger', 'store', ...POLICY_FIELDS])
    // Both throw on a bad setting, which is better now than at the first presentation.
    new Lookup(settings.ledger)
    nativePolicy(settings)
    this.#settings = settings
    if (store !== undefined)
      this.#memory = { store: checkStore(store), requests: new Tickets(store, REQUESTS) }
  }

  /** Builds a request with a fresh nonce. `expiresIn` is in seconds, 600 by default, and needs a store. */
  async request(
    options: (ShortRequest | FullRequest) & { expiresIn?: number },
  ): Promise<PresentationRequest> {
    return this.#calls.run('request', async () => {
      if (!isRecord(options)) throw invalidArgument('options', 'an object', options)
      const { expiresIn, ...asked } = options
      if (expiresIn !== undefined && !this.#memory)
        throw new AnonCredsError('INVALID_ARGUMENT', '`expiresIn` needs a verifier with a store')
      const request = buildRequest(asked, ['expiresIn'])
      await this.#memory?.requests.open(request.nonce, request.jsonText, expiresIn ?? DEFAULT_EXPIRY_SECONDS)
      return request
    })
  }

  /**
   * Verifies whatever the holder sent, in either form. A bad presentation is a result, and leaves the request open.
   * A bad request, or a ledger that cannot be reached, throws.
   */
  async verify(
    options: Abortable & {
      request: Input<PresentationRequest>
      presentation: unknown
    },
  ): Promise<VerificationResult> {
    return this.#calls.run('verify', async () => {
      checkReceived(checkOptions(options, ['request', 'presentation', 'signal']), 'presentation')
      const request = readOwnRequest(options.request)
      const check = () => verifyPresentation({ ...this.#settings, ...options, request })
      if (!this.#memory) return check()

      const notOpen = rejected(
        'REQUEST_NOT_OPEN',
        'The request is not one that this verifier has open: it is unknown, altered or already answered',
      )
      const ticket = await this.#memory.requests.find(request.nonce)
      if (
        !ticket ||
        !isDeepStrictEqual(PresentationRequest.fromJSON(ticket.value).toJSON(), request.toJSON())
      )
        return notOpen
      if (ticket.expired) return rejected('REQUEST_EXPIRED', 'The request has expired')
      const result = await check()
      throwIfAborted(options.signal)
      return !result.verified || (await this.#memory.store.commit([ticket.change(null)])) ? result : notOpen
    })
  }

  /** Verifies under this verifier's policy without using its store, for a caller that keeps its own record of requests. @internal */
  async check(
    options: Abortable & { request: PresentationRequest; presentation: unknown },
    overrides: VerificationPolicy = {},
  ): Promise<VerificationResult> {
    return this.#calls.run('verify', () =>
      verifyPresentation({ ...this.#settings, ...overrides, ...options }),
    )
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. It leaves the store open, as others may share it. */
  close(): Promise<void> {
    return this.#calls.close()
  }
}
