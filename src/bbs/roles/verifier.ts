import { AnonCredsError } from '../../support/errors'
import { MemoryStore, type Store } from '../../store'
import { checkStore } from '../../store/option'
import { checkArray, checkOptions, checkReceived, quote } from '../../support/arguments'
import { Calls } from '../../support/calls'
import { now } from '../expiry'
import { findKey, IssuerPublicKey, type IssuerPublicKeyJson } from '../objects/issuer-public-key'
import { Presentation } from '../objects/presentation'
import {
  PresentationRequest,
  type PresentationRequestJson,
  type PresentationRequestOptions,
} from '../objects/presentation-request'
import { expiredRequest, refusal, type VerificationResult } from '../result'
import { OpenMessages } from './open-messages'

const REQUESTS = 'bbs.requests'

/**
 * Asks for presentations and checks them. It accepts each of its requests once, and only until it expires.
 *
 * @example
 * const verifier = new Verifier({ keys: [key] })
 * const request = await verifier.request({ from: { keyId: key.id }, reveal: ['name'] })
 * const result = await verifier.verify({ request, presentation })
 * if (result.verified) console.log(result.attributes.name)
 */
export class Verifier {
  readonly #calls = new Calls('bbs-verifier')
  readonly #keys: readonly IssuerPublicKey[]
  readonly #requests: OpenMessages

  /** Makes a verifier that believes only the issuer keys that you name. */
  constructor(options: {
    /** The issuer keys that you trust. */
    keys: readonly (IssuerPublicKey | IssuerPublicKeyJson | string)[]
    /** Keeps the open requests; memory by default. Processes that verify for one another must share it. */
    store?: Store
  }) {
    const { keys, store = new MemoryStore() } = checkOptions(options, ['keys', 'store'])
    this.#keys = checkArray(keys, 'keys').map((key) => IssuerPublicKey.fromJSON(key))
    this.#requests = new OpenMessages(checkStore(store), REQUESTS)
  }

  /** Makes a request. Each key in `from` must be a trusted one, and have every attribute in `reveal`. */
  async request(options: PresentationRequestOptions): Promise<PresentationRequest> {
    return this.#calls.run('request', async () => {
      const request = PresentationRequest.create(options)
      for (const keyId of request.keyIds) {
        const { attributes } = findKey(this.#keys, keyId)
        const unknown = request.reveal.find((name) => !attributes.includes(name))
        if (unknown !== undefined)
          throw new AnonCredsError(
            'INVALID_ARGUMENT',
            `The key ${quote(keyId)} has no attribute ${quote(unknown)}`,
          )
      }
      await this.#requests.open(request)
      return request
    })
  }

  /** Checks whatever a holder sent. A verified presentation closes the request; a refused one does not. */
  async verify(options: {
    request: PresentationRequest | PresentationRequestJson | string
    presentation: unknown
    signal?: AbortSignal
  }): Promise<VerificationResult> {
    return this.#calls.run('verify', async () => {
      const { presentation, signal } = checkOptions(options, ['request', 'presentation', 'signal'])
      checkReceived(options, 'presentation')
      const request = PresentationRequest.fromJSON(options.request)
      if (now() >= request.expiresAt) return expiredRequest()
      const close = await this.#requests.find(request)
      if (close) {
        const result = await Presentation.verify({ request, presentation, keys: this.#keys, signal })
        if (!result.verified || (await close())) return result
      }
      return refusal('REQUEST_NOT_OPEN', 'The request was not made here, or was already answered')
    })
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. It leaves the store open, as others may share it. */
  close(): Promise<void> {
    return this.#calls.close()
  }
}
