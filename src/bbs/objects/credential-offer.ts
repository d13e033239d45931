import { randomBytes } from 'node:crypto'
import { checkOptions } from '../../support/arguments'
import { expiryAfter, readExpiry } from '../expiry'
import { fromText, malformed, readFields, readWord, toText, WORD_BYTES } from '../wire'
import { IssuerPublicKey, type IssuerPublicKeyJson } from './issuer-public-key'

/** This is the wire form of a {@link CredentialOffer}. */
export interface CredentialOfferJson {
  /** This names the kind of object. */
  type: 'bbs-offer'
  /** This is the version of the format. */
  version: 1
  /** This is the issuer's public key. */
  publicKey: IssuerPublicKeyJson
  /** This is the random value that the answer must fit, in base64url. */
  nonce: string
  /** The message is not good from this time on, in seconds since 1970. */
  expiresAt: number
}

const DEFAULT_LIFETIME = 7 * 24 * 3600

/** This is an issuer's invitation to request one credential. */
export class CredentialOffer {
  private constructor(
    /** This is the key that will sign. Compare its `id` with the one that the issuer publishes. */
    readonly publicKey: IssuerPublicKey,
    /** This is the random value that a request must answer. */
    readonly nonce: string,
    /** This says when the offer ends, in seconds since 1970. */
    readonly expiresAt: number,
  ) {
    Object.freeze(this)
  }

  /** Makes an offer that lasts `expiresIn` seconds. The default is a week. */
  static create(options: {
    publicKey: IssuerPublicKey | IssuerPublicKeyJson | string
    expiresIn?: number
  }): CredentialOffer {
    const { publicKey, expiresIn = DEFAULT_LIFETIME } = checkOptions(options, ['publicKey', 'expiresIn'])
    const nonce = toText(randomBytes(WORD_BYTES))
    return new CredentialOffer(IssuerPublicKey.fromJSON(publicKey), nonce, expiryAfter(expiresIn))
  }

  /** Reads an offer, and checks its key's proof of knowledge. */
  static fromJSON(json: unknown): CredentialOffer {
    if (json instanceof CredentialOffer) return json
    const { publicKey, nonce, expiresAt } = readFields(fromText(json), 'bbs-offer', [
      'publicKey',
      'nonce',
      'expiresAt',
    ])
    if (typeof publicKey === 'string') throw malformed('`publicKey` must be an object')
    return new CredentialOffer(
      IssuerPublicKey.fromJSON(publicKey),
      readWord(nonce, 'nonce'),
      readExpiry(expiresAt),
    )
  }

  /** Gives the wire form. */
  toJSON(): CredentialOfferJson {
    const { publicKey, nonce, expiresAt } = this
    return { type: 'bbs-offer', version: 1, publicKey: publicKey.toJSON(), nonce, expiresAt }
  }
}
