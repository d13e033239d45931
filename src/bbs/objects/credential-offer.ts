import { randomBytes } from 'node:crypto'
import { checkOptions } from '../../support/arguments'
import { expiryAfter, readExpiry } from '../expiry'
import { fromText, malformed, readFields, readWord, toText, WORD_BYTES } from '../wire'
import { IssuerPublicKey, type IssuerPublicKeyJson } from './issuer-public-key'

/** The wire form of a {@link CredentialOffer}. */
export interface CredentialOfferJson {
  type: 'bbs-offer'
  version: 1
  publicKey: IssuerPublicKeyJson
  nonce: string
  expiresAt: number
}

const DEFAULT_LIFETIME = 7 * 24 * 3600

/** An issuer's invitation to request one credential. */
export class CredentialOffer {
  private constructor(
    /** The key that will sign. Compare its `id` with the one that the issuer publishes. */
    readonly publicKey: IssuerPublicKey,
    /** The random value that a request must answer. */
    readonly nonce: string,
    /** When the offer ends, in seconds since 1970. */
    readonly expiresAt: number,
  ) {
    Object.freeze(this)
  }

  /** Makes an offer that lasts `expiresIn` seconds; a week by default. */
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

  /** The wire form. */
  toJSON(): CredentialOfferJson {
    const { publicKey, nonce, expiresAt } = this
    return { type: 'bbs-offer', version: 1, publicKey: publicKey.toJSON(), nonce, expiresAt }
  }
}
