import type { Handle } from '../../../binding'
import { native } from '../../support/addon'
import { invalidArgument } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { Redacted } from '../../support/redacted'
import { readFields, readSecret, secretToText, WORD_BYTES } from '../wire'
import { IssuerPublicKey, type IssuerPublicKeyJson } from './issuer-public-key'

/** This is a {@link RequestBlinding} in the clear. */
export interface ExportedRequestBlinding {
  /** This names the kind of object. */
  type: 'bbs-request-blinding'
  /** This is the version of the format. */
  version: 1
  /** This is the issuer's public key. */
  publicKey: IssuerPublicKeyJson
  /** These are the secret's bytes, in base64url. */
  secret: string
}

/** A holder keeps this secret between sending a credential request and accepting the answer. */
export class RequestBlinding extends Redacted {
  /** This is the key that made the offer, and that must sign the answer. */
  readonly publicKey: IssuerPublicKey
  readonly #handle: Handle

  private constructor(handle: Handle, publicKey: IssuerPublicKey) {
    super()
    this.#handle = handle
    this.publicKey = publicKey
    Object.freeze(this)
  }

  /** Reads what {@link RequestBlinding.export} gave. */
  static import(exported: unknown): RequestBlinding {
    const { publicKey, secret } = readFields(exported, 'bbs-request-blinding', ['publicKey', 'secret'])
    const key = IssuerPublicKey.fromJSON(publicKey)
    return new RequestBlinding(runNow(readSecret(secret, WORD_BYTES, native.bbsImportBlinding)), key)
  }

  /** @internal */
  static wrap(handle: Handle, publicKey: IssuerPublicKey): RequestBlinding {
    return new RequestBlinding(handle, publicKey)
  }

  /** @internal */
  static handleOf(value: RequestBlinding): Handle {
    if (value instanceof RequestBlinding) return value.#handle
    throw invalidArgument('blinding', 'a RequestBlinding', value)
  }

  /** Gives the blinding in the clear. */
  export(): ExportedRequestBlinding {
    const secret = secretToText(runNow(native.bbsExportBlinding(this.#handle)))
    return { type: 'bbs-request-blinding', version: 1, publicKey: this.publicKey.toJSON(), secret }
  }
}
