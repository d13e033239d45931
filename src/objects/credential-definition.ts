import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { checkFlag, checkOptions, checkText } from '../support/arguments'
import { type LongJobOptions, runInPool, runNow } from '../support/jobs'
import { CredentialDefinitionPrivate } from './credential-definition-private'
import { type KeyAudit, keyAuditOf, type KeyFinding } from './key-audit'
import { KeyCorrectnessProof } from './key-correctness-proof'
import { KeyPrivacyProof } from './key-privacy-proof'
import { Schema } from './schema'
import { type Input, read } from './wire'
import { WireObject } from './wire-object'

/** A credential definition on the wire. */
export interface CredentialDefinitionJson {
  issuerId: string
  schemaId: string
  type: 'CL'
  tag: string
  value: { primary: Record<string, unknown>; revocation?: Record<string, unknown> }
}

/** What {@link CredentialDefinition.create} takes. */
export interface CreateDefinitionOptions extends LongJobOptions {
  issuerId: string
  schemaId: string
  schema: Input<Schema>
  /** Tells it from the issuer's other definitions for the schema. `'default'` by default. */
  tag?: string
  /** Whether its credentials can be revoked. It cannot be changed later. */
  revocable?: boolean
}

/**
 * An issuer's public key for one schema.
 *
 * @example
 * const { definition, privateKey, keyProof } = await CredentialDefinition.create({ issuerId, schemaId, schema })
 */
export class CredentialDefinition extends WireObject<CredentialDefinitionJson> {
  /** @internal */
  static readonly kind = 'CredentialDefinition'

  /**
   * Makes the keys. Publish `definition`, with `privacyProof` beside it, and keep `privateKey` secret. `keyProof`
   * goes into each offer. Neither proof can be made again later.
   */
  static async create(options: CreateDefinitionOptions): Promise<{
    definition: CredentialDefinition
    privateKey: CredentialDefinitionPrivate
    keyProof: KeyCorrectnessProof
    privacyProof: KeyPrivacyProof
  }> {
    checkOptions(options, ['issuerId', 'schemaId', 'schema', 'tag', 'revocable', 'signal', 'onProgress'])
    const settings = JSON.stringify({
      issuerId: checkText(options.issuerId, 'issuerId'),
      schemaId: checkText(options.schemaId, 'schemaId'),
      tag: checkText(options.tag ?? 'default', 'tag'),
      revocable: checkFlag(options.revocable, 'revocable'),
      provePrivacy: true,
    })
    const job = native.createDefinition(read(Schema, options.schema).handle, settings)
    const [definition, privateKey, keyProof, privacyProof] = await runInPool(job, options)
    return {
      definition: new CredentialDefinition(definition),
      privateKey: new CredentialDefinitionPrivate(privateKey),
      keyProof: new KeyCorrectnessProof(keyProof),
      privacyProof: new KeyPrivacyProof(privacyProof as Handle),
    }
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): CredentialDefinition {
    return read(CredentialDefinition, json)
  }

  /**
   * Checks the key as a wallet would, and its privacy proof if you have one. To fetch both from a ledger, use
   * {@link auditDefinition}.
   *
   * @example
   * const { proven, message } = await definition.audit({ privacyProof })
   */
  async audit(options: { privacyProof?: Input<KeyPrivacyProof> } = {}): Promise<KeyAudit> {
    const { privacyProof } = checkOptions(options, ['privacyProof'])
    const proof = privacyProof === undefined ? undefined : read(KeyPrivacyProof, privacyProof).handle
    return keyAuditOf(JSON.parse(await runInPool(native.auditKey(this.handle, proof))) as KeyFinding)
  }

  /** A SHA-256 hash of the public key, in hexadecimal. Holders who see the same one are in the same crowd. */
  get keyFingerprint(): string {
    return runNow(native.keyFingerprint(this.handle))
  }

  get issuerId(): string {
    return this.fields.issuerId
  }

  get schemaId(): string {
    return this.fields.schemaId
  }

  get tag(): string {
    return this.fields.tag
  }

  get revocable(): boolean {
    return this.fields.value.revocation !== undefined
  }
}
