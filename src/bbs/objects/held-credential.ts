import type { Handle } from '../../../binding'
import { AnonCredsError } from '../../support/errors'
import { native } from '../../support/addon'
import { checkOptions, invalidArgument } from '../../support/arguments'
import { checkSignal, runInPool, runNow } from '../../support/jobs'
import { Redacted } from '../../support/redacted'
import { type AttributeValues, encodeValues, readValues } from '../attributes'
import { readFields, readSecret, secretToText } from '../wire'
import { Credential, type CredentialJson } from './credential'
import { IssuerPublicKey, type IssuerPublicKeyJson } from './issuer-public-key'
import { LinkSecret } from './link-secret'
import { RequestBlinding } from './request-blinding'

/** This is a {@link HeldCredential} in the clear. */
export interface ExportedHeldCredential {
  /** This names the kind of object. */
  type: 'bbs-held-credential'
  /** This is the version of the format. */
  version: 1
  /** This is the issuer's public key. */
  publicKey: IssuerPublicKeyJson
  /** These are the credential's values, under their attributes' names. */
  values: AttributeValues
  /** These are the secret's bytes, in base64url. */
  secret: string
}

const SECRET_BYTES = 192

/** This is a credential that its holder has checked, and can present. It is never sent. */
export class HeldCredential extends Redacted {
  /** This is the key that signed it. */
  readonly publicKey: IssuerPublicKey
  readonly #values: AttributeValues
  readonly #handle: Handle

  private constructor(handle: Handle, publicKey: IssuerPublicKey, values: AttributeValues) {
    super()
    this.#handle = handle
    this.#values = values
    this.publicKey = publicKey
    Object.freeze(this)
  }

  /** These are the values, under their attributes' names. */
  get values(): AttributeValues {
    return this.#values
  }

  /** Unblinds the answer to a request, and checks its signature. Throws `INVALID_CREDENTIAL` if that is false. */
  static async accept(options: {
    credential: Credential | CredentialJson | string
    blinding: RequestBlinding
    linkSecret: LinkSecret
    signal?: AbortSignal
  }): Promise<HeldCredential> {
    const { credential, blinding, linkSecret, signal } = checkOptions(options, [
      'credential',
      'blinding',
      'linkSecret',
      'signal',
    ])
    checkSignal(signal)
    const secrets = [LinkSecret.handleOf(linkSecret), RequestBlinding.handleOf(blinding)] as const
    const { keyId, values, handle } = Credential.fromJSON(credential)
    const key = blinding.publicKey
    if (keyId !== key.id)
      throw new AnonCredsError('INVALID_CREDENTIAL', 'The credential names another key than the offer did')
    const encoded = encodeValues(key.attributes, values, 'INVALID_CREDENTIAL')
    const held = await runInPool(native.bbsAccept(key.handle, handle, encoded, ...secrets), { signal })
    return new HeldCredential(held, key, values)
  }

  /** Reads what {@link HeldCredential.export} gave. If that was changed, presenting it throws `MISMATCH`. */
  static import(exported: unknown): HeldCredential {
    const fields = readFields(exported, 'bbs-held-credential', ['publicKey', 'values', 'secret'])
    const key = IssuerPublicKey.fromJSON(fields.publicKey)
    const values = readValues(fields.values, 'values', 'MALFORMED')
    const encoded = encodeValues(key.attributes, values, 'MALFORMED')
    const job = readSecret(fields.secret, SECRET_BYTES, (bytes) =>
      native.bbsImportHeld(key.handle, encoded, bytes),
    )
    return new HeldCredential(runNow(job), key, values)
  }

  /** @internal */
  static handleOf(value: HeldCredential): Handle {
    if (value instanceof HeldCredential) return value.#handle
    throw invalidArgument('credential', 'a HeldCredential', value)
  }

  /** Gives the credential in the clear. It does not hold the link secret. */
  export(): ExportedHeldCredential {
    return {
      type: 'bbs-held-credential',
      version: 1,
      publicKey: this.publicKey.toJSON(),
      values: { ...this.#values },
      secret: secretToText(runNow(native.bbsExportHeld(this.#handle))),
    }
  }
}
