import type { Handle } from '../../../binding'
import { AnonCredsError } from '../../support/errors'
import { native } from '../../support/addon'
import { checkArray, checkInteger, checkOptions, checkReceived, quote } from '../../support/arguments'
import { checkSignal, runInPool, runNow } from '../../support/jobs'
import {
  type AttributeValue,
  type AttributeValues,
  describeDifference,
  encodeValues,
  MAX_ATTRIBUTES,
  readValues,
} from '../attributes'
import { now } from '../expiry'
import { expiredRequest, refusal, type VerificationResult } from '../result'
import { fromText, readBytes, readFields, readWord, toText, WORD_BYTES } from '../wire'
import { HeldCredential } from './held-credential'
import { findKey, IssuerPublicKey, type IssuerPublicKeyJson } from './issuer-public-key'
import { LinkSecret } from './link-secret'
import { PresentationRequest, type PresentationRequestJson } from './presentation-request'

/** This is the wire form of a {@link Presentation}. */
export interface PresentationJson {
  /** This names the kind of object. */
  type: 'bbs-presentation'
  /** This is the version of the format. */
  version: 1
  /** This is the id of the issuer's key. */
  keyId: string
  /** These are the values that the holder claims. Believe them only from a verified result. */
  revealed: AttributeValues
  /** These are the proof's bytes, in base64url. */
  proof: string
}

const MIN_PROOF_BYTES = 416
const MAX_PROOF_BYTES = MIN_PROOF_BYTES + WORD_BYTES * MAX_ATTRIBUTES

/** This is a holder's answer to a request. Read what it discloses from a verified result, never from the object. */
export class Presentation {
  readonly #keyId: string
  readonly #revealed: AttributeValues
  readonly #handle: Handle
  readonly #proof: string

  private constructor(keyId: string, revealed: AttributeValues, handle: Handle, proof: Buffer) {
    this.#keyId = keyId
    this.#revealed = revealed
    this.#handle = handle
    this.#proof = toText(proof)
    Object.freeze(this)
  }

  /** Proves a credential and discloses what the request names. Throws `CANNOT_PRESENT` if it does not fit. */
  static async create(options: {
    request: PresentationRequest | PresentationRequestJson | string
    credential: HeldCredential
    linkSecret: LinkSecret
    signal?: AbortSignal
  }): Promise<Presentation> {
    const { credential, linkSecret, signal } = checkOptions(options, [
      'request',
      'credential',
      'linkSecret',
      'signal',
    ])
    checkSignal(signal)
    const secrets = [HeldCredential.handleOf(credential), LinkSecret.handleOf(linkSecret)] as const
    const request = PresentationRequest.fromJSON(options.request)
    const { publicKey, values } = credential
    if (!request.keyIds.includes(publicKey.id))
      throw new AnonCredsError('CANNOT_PRESENT', "The request does not accept the credential's issuer key")
    const revealed = request.reveal.map((name): [string, AttributeValue] => {
      if (Object.hasOwn(values, name)) return [name, values[name] as AttributeValue]
      throw new AnonCredsError('CANNOT_PRESENT', `The credential has no attribute ${quote(name)}`)
    })
    const proven = await runInPool(native.bbsProve(...secrets, request.toNative()), { signal })
    return new Presentation(publicKey.id, Object.freeze(Object.fromEntries(revealed)), ...proven)
  }

  /**
   * Checks a presentation. Knowing that the request is your own and accepting it only once are up to you;
   * `Verifier` does both.
   *
   * @example
   * const result = await Presentation.verify({ request, presentation, keys: [publicKey] })
   */
  static async verify(options: {
    request: PresentationRequest | PresentationRequestJson | string
    /** Whatever the holder sent. */
    presentation: unknown
    /** Every key that the request accepts. */
    keys: readonly (IssuerPublicKey | IssuerPublicKeyJson | string)[]
    /** The time at which the request must not have expired, in seconds since 1970; now by default. */
    at?: number
    signal?: AbortSignal
  }): Promise<VerificationResult> {
    const { keys, at, signal } = checkOptions(options, ['request', 'presentation', 'keys', 'at', 'signal'])
    checkSignal(signal)
    checkReceived(options, 'presentation')
    const request = PresentationRequest.fromJSON(options.request)
    const trusted = checkArray(keys, 'keys').map((key) => IssuerPublicKey.fromJSON(key))
    const accepted = request.keyIds.map((keyId) => findKey(trusted, keyId))
    if ((at === undefined ? now() : checkInteger(at, 'at')) >= request.expiresAt) return expiredRequest()

    let presentation: Presentation
    try {
      presentation = Presentation.fromJSON(options.presentation)
    } catch (error) {
      if (error instanceof AnonCredsError && (error.code === 'MALFORMED' || error.code === 'LIMIT_EXCEEDED'))
        return refusal('MALFORMED_PRESENTATION', error.message)
      throw error
    }
    return presentation.#verify(request, accepted, signal)
  }

  /** Reads a presentation, and checks its points and scalars but not its proof. */
  static fromJSON(json: unknown): Presentation {
    if (typeof json === 'object' && json !== null && #handle in json) return json
    const fields = readFields(fromText(json), 'bbs-presentation', ['keyId', 'revealed', 'proof'])
    const revealed = readValues(fields.revealed, 'revealed', 'MALFORMED')
    const proof = readBytes(fields.proof, 'proof', MIN_PROOF_BYTES, MAX_PROOF_BYTES)
    return new Presentation(
      readWord(fields.keyId, 'keyId'),
      revealed,
      runNow(native.bbsReadProof(proof)),
      proof,
    )
  }

  /** Gives the wire form. */
  toJSON(): PresentationJson {
    const revealed = { ...this.#revealed }
    return { type: 'bbs-presentation', version: 1, keyId: this.#keyId, revealed, proof: this.#proof }
  }

  async #verify(
    request: PresentationRequest,
    accepted: IssuerPublicKey[],
    signal: AbortSignal | undefined,
  ): Promise<VerificationResult> {
    const key = accepted.find(({ id }) => id === this.#keyId)
    if (!key) return refusal('INVALID_PROOF', 'The presentation names a key that the request does not accept')
    const difference = describeDifference(request.reveal, this.#revealed)
    if (difference) return refusal('INVALID_PROOF', difference)
    const values = encodeValues(request.reveal, this.#revealed, 'INTERNAL')
    if (
      !(await runInPool(native.bbsVerify(this.#handle, key.handle, request.toNative(), values), { signal }))
    )
      return refusal('INVALID_PROOF', 'The proof does not hold for this request, key and values')
    return { verified: true, keyId: key.id, attributes: this.#revealed }
  }
}
