import type { Handle } from '../../../binding'
import { native } from '../../support/addon'
import { checkOptions, invalidArgument } from '../../support/arguments'
import { checkSignal, runInPool, runNow } from '../../support/jobs'
import { Redacted } from '../../support/redacted'
import { readNames } from '../attributes'
import { readFields, readSecret, secretToText, WORD_BYTES } from '../wire'
import { IssuerPublicKey, type IssuerPublicKeyJson } from './issuer-public-key'

/** This is an {@link IssuerSecretKey} in the clear. */
export interface ExportedIssuerSecretKey {
  /** This names the kind of object. */
  type: 'bbs-secret-key'
  /** This is the version of the format. */
  version: 1
  /** This is the issuer's public key. */
  publicKey: IssuerPublicKeyJson
  /** These are the secret's bytes, in base64url. */
  secret: string
}

/** This is the key that signs credentials. */
export class IssuerSecretKey extends Redacted {
  /** This is the half to publish. */
  readonly publicKey: IssuerPublicKey
  readonly #handle: Handle

  private constructor(handle: Handle, publicKey: IssuerPublicKey) {
    super()
    this.#handle = handle
    this.publicKey = publicKey
    Object.freeze(this)
  }

  /**
   * Makes a key for credentials that have these attributes.
   *
   * @example
   * const secretKey = await IssuerSecretKey.generate({ attributes: ['name', 'age'] })
   */
  static async generate(options: {
    attributes: readonly string[]
    signal?: AbortSignal
  }): Promise<IssuerSecretKey> {
    const { attributes, signal } = checkOptions(options, ['attributes', 'signal'])
    checkSignal(signal)
    const names = readNames(attributes, 'attributes', 'INVALID_ARGUMENT')
    if (names.length === 0) throw invalidArgument('attributes', 'one name or more', attributes)
    const [secret, key, id, bytes] = await runInPool(native.bbsGenerateKey([...names]), { signal })
    return new IssuerSecretKey(secret, IssuerPublicKey.wrap(key, id, names, bytes))
  }

  /** Reads what {@link IssuerSecretKey.export} gave, and checks that its two halves belong together. */
  static import(exported: unknown): IssuerSecretKey {
    const { publicKey, secret } = readFields(exported, 'bbs-secret-key', ['publicKey', 'secret'])
    const key = IssuerPublicKey.fromJSON(publicKey)
    const job = readSecret(secret, WORD_BYTES, (bytes) => native.bbsImportSecretKey(key.handle, bytes))
    return new IssuerSecretKey(runNow(job), key)
  }

  /** @internal */
  static handleOf(value: IssuerSecretKey): Handle {
    if (value instanceof IssuerSecretKey) return value.#handle
    throw invalidArgument('secretKey', 'an IssuerSecretKey', value)
  }

  /** Gives the key in the clear. Whoever has it can issue. */
  export(): ExportedIssuerSecretKey {
    const secret = secretToText(runNow(native.bbsExportSecretKey(this.#handle)))
    return { type: 'bbs-secret-key', version: 1, publicKey: this.publicKey.toJSON(), secret }
  }
}
