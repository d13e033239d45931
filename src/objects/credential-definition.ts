import { native } from '../support/addon'
import { checkFlag, checkOptions, checkText } from '../support/arguments'
import { type LongJobOptions, runInPool } from '../support/jobs'
import { Schema } from './schema'
import { type Input, read, Secret, type SecretInput, WireObject } from './wire'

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

  /** Makes the keys. Publish `definition`; keep `privateKey` secret; `keyProof` goes into each offer. */
  static async create(options: CreateDefinitionOptions): Promise<{
    definition: CredentialDefinition
    privateKey: CredentialDefinitionPrivate
    keyProof: KeyCorrectnessProof
  }> {
    checkOptions(options, ['issuerId', 'schemaId', 'schema', 'tag', 'revocable', 'signal', 'onProgress'])
    const settings = JSON.stringify({
      issuerId: checkText(options.issuerId, 'issuerId'),
      schemaId: checkText(options.schemaId, 'schemaId'),
      tag: checkText(options.tag ?? 'default', 'tag'),
      revocable: checkFlag(options.revocable, 'revocable'),
    })
    const job = native.createDefinition(read(Schema, options.schema).handle, settings)
    const [definition, privateKey, keyProof] = await runInPool(job, options)
    return {
      definition: new CredentialDefinition(definition),
      privateKey: new CredentialDefinitionPrivate(privateKey),
      keyProof: new KeyCorrectnessProof(keyProof),
    }
  }

  static fromJSON(json: unknown): CredentialDefinition {
    return read(CredentialDefinition, json)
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

/** The issuer's private key. Whoever has it can sign anything in the issuer's name. */
export class CredentialDefinitionPrivate extends Secret<{
  value: { p_key: Record<string, string>; r_key: Record<string, string> | null }
}> {
  /** @internal */
  static readonly kind = 'CredentialDefinitionPrivate'

  static import(json: SecretInput<CredentialDefinitionPrivate> | string): CredentialDefinitionPrivate {
    return read(CredentialDefinitionPrivate, json)
  }
}

/** A key correctness proof on the wire. */
export interface KeyCorrectnessProofJson {
  c: string
  xz_cap: string
  xr_cap: [string, string][]
}

/** Shows holders that the issuer's key will not expose their link secret. It cannot be made again later. */
export class KeyCorrectnessProof extends WireObject<KeyCorrectnessProofJson> {
  /** @internal */
  static readonly kind = 'KeyCorrectnessProof'

  static fromJSON(json: unknown): KeyCorrectnessProof {
    return read(KeyCorrectnessProof, json)
  }
}
