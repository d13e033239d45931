import type { Handle } from '../../../binding'
import { AnonCredsError } from '../../support/errors'
import { native } from '../../support/addon'
import { checkOptions } from '../../support/arguments'
import { checkSignal, runInPool, runNow } from '../../support/jobs'
import { type AttributeValues, encodeValues, readValues } from '../attributes'
import { now } from '../expiry'
import { fromText, readBytes, readFields, readWord, toBytes, toText } from '../wire'
import { CredentialOffer, type CredentialOfferJson } from './credential-offer'
import { CredentialRequest, type CredentialRequestJson } from './credential-request'
import { IssuerSecretKey } from './issuer-secret-key'

/** This is the wire form of a {@link Credential}. */
export interface CredentialJson {
  /** This names the kind of object. */
  type: 'bbs-credential'
  /** This is the version of the format. */
  version: 1
  /** This is the id of the issuer's key. */
  keyId: string
  /** These are the credential's values, under their attributes' names. */
  values: AttributeValues
  /** These are the signature's bytes, in base64url. */
  signature: string
}

const SIGNATURE_BYTES = 112

/** This is a credential on its way from the issuer to the holder, who has yet to check it. */
export class Credential {
  /** This is the key that it claims to be signed with. */
  readonly keyId: string
  /** These are the values, under their attributes' names. */
  readonly values: AttributeValues
  /** @internal */
  readonly handle: Handle
  readonly #signature: string

  private constructor(keyId: string, values: AttributeValues, handle: Handle, signature: Buffer) {
    this.keyId = keyId
    this.values = values
    this.handle = handle
    this.#signature = toText(signature)
    Object.freeze(this)
  }

  /**
   * Checks a request's proof, and signs it with a value for each of the key's attributes. Knowing that the offer
   * is your own and honouring it only once are up to you; `Issuer` does both.
   */
  static async issue(options: {
    secretKey: IssuerSecretKey
    offer: CredentialOffer | CredentialOfferJson | string
    request: CredentialRequest | CredentialRequestJson | string
    values: AttributeValues
    signal?: AbortSignal
  }): Promise<Credential> {
    const { signal } = checkOptions(options, ['secretKey', 'offer', 'request', 'values', 'signal'])
    checkSignal(signal)
    const secret = IssuerSecretKey.handleOf(options.secretKey)
    const { publicKey, nonce, expiresAt } = CredentialOffer.fromJSON(options.offer)
    if (publicKey.id !== options.secretKey.publicKey.id)
      throw new AnonCredsError('MISMATCH', 'The offer was made with another key')
    if (now() >= expiresAt) throw new AnonCredsError('OFFER_NOT_OPEN', 'The offer has expired')
    const values = readValues(options.values, 'values', 'INVALID_VALUE')
    const encoded = encodeValues(publicKey.attributes, values, 'INVALID_VALUE')
    const request = CredentialRequest.fromJSON(options.request)
    const signed = await runInPool(native.bbsSign(secret, toBytes(nonce), request.handle, encoded), {
      signal,
    })
    return new Credential(publicKey.id, values, ...signed)
  }

  /** Reads a credential. Its signature is checked when it is accepted. */
  static fromJSON(json: unknown): Credential {
    if (json instanceof Credential) return json
    const fields = readFields(fromText(json), 'bbs-credential', ['keyId', 'values', 'signature'])
    const values = readValues(fields.values, 'values', 'MALFORMED')
    const signature = readBytes(fields.signature, 'signature', SIGNATURE_BYTES)
    const keyId = readWord(fields.keyId, 'keyId')
    return new Credential(keyId, values, runNow(native.bbsReadSignature(signature)), signature)
  }

  /** Gives the wire form. It holds every value in the clear. */
  toJSON(): CredentialJson {
    const { keyId, values } = this
    return { type: 'bbs-credential', version: 1, keyId, values: { ...values }, signature: this.#signature }
  }
}
