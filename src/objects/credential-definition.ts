import { native } from '../support/addon'
import { checkFlag, checkOptions, checkText } from '../support/arguments'
import { type LongJobOptions, runInPool } from '../support/jobs'
import { CredentialDefinitionPrivate } from './credential-definition-private'
import { KeyCorrectnessProof } from './key-correctness-proof'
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
