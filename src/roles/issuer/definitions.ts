import { AnonCredsError } from '../../support/errors'
import {
  CredentialDefinition,
  type CredentialDefinitionJson,
  CredentialDefinitionPrivate,
  KeyCorrectnessProof,
  type KeyCorrectnessProofJson,
  KeyPrivacyProof,
  type KeyPrivacyProofJson,
  type SecretInput,
} from '../../objects'
import { parseRecord, readJson, scan } from '../../store/records'
import { quote } from '../../support/arguments'
import { LoadCache } from '../../support/load-cache'
import { digest } from '../../support/digest'
import type { LongJobOptions } from '../../support/jobs'
import type { IssuerContext } from './issuer-context'

const DEFINITIONS = 'issuer.definitions'

interface DefinitionRecord {
  /** `null` until it is published. The keys are stored first, so that a published key is never lost. */
  id: string | null
  definition: CredentialDefinitionJson
  privateKey: SecretInput<CredentialDefinitionPrivate>
  keyProof: KeyCorrectnessProofJson
  /** It cannot be made again. The first release's keys have none. */
  privacyProof?: KeyPrivacyProofJson
  registrySize: number
}

/** A published definition with its keys. */
export interface OwnDefinition {
  id: string
  definition: CredentialDefinition
  privateKey: CredentialDefinitionPrivate
  keyProof: KeyCorrectnessProof
  registrySize: number
}

/** An issuer's credential definitions. */
export class Definitions {
  readonly #cache = new LoadCache<OwnDefinition>(256)

  constructor(private readonly context: IssuerContext) {}

  /** The definition for a schema and a tag, made and published as far as it is not yet. */
  async ensure(
    wanted: { schemaId: string; tag: string; revocable: boolean; registrySize: number },
    job: LongJobOptions,
  ): Promise<OwnDefinition> {
    const { store, key, lookup, id: issuerId } = this.context
    const { schemaId, tag, revocable, registrySize } = wanted
    const place = { collection: DEFINITIONS, id: digest(key, schemaId, tag) }
    const found = await readJson<DefinitionRecord>(store, DEFINITIONS, place.id)
    // If another process gets there first, a commit fails and the next round reads its work.
    if (!found) {
      // Asked first, so that an issuer who may not publish does not wait for keys.
      await this.context.publish(async (publisher) =>
        publisher.checkDefinition?.({ schemaId, revocable, registrySize }),
      )
      const schema = await lookup.need('schema', schemaId)
      const made = await CredentialDefinition.create({ issuerId, schemaId, schema, tag, revocable, ...job })
      const record: DefinitionRecord = {
        id: null,
        definition: made.definition.toJSON(),
        privateKey: made.privateKey.export(),
        keyProof: made.keyProof.toJSON(),
        privacyProof: made.privacyProof.toJSON(),
        registrySize,
      }
      await store.commit([{ ...place, value: JSON.stringify(record), ifRevision: null }])
      return this.ensure(wanted, job)
    }
    const { value: record, revision: ifRevision } = found
    const definition = CredentialDefinition.fromJSON(record.definition)
    if (definition.revocable !== revocable || record.registrySize !== registrySize) {
      throw new AnonCredsError(
        'ALREADY_EXISTS',
        `The issuer has a definition tagged ${quote(tag)} for this schema, with other settings; choose another \`tag\``,
      )
    }
    if (record.id !== null) return this.get(record.id)
    const id = await this.context.publish(async (publisher) => {
      const published = await publisher.publishDefinition(definition)
      if (record.privacyProof)
        await publisher.publishKeyPrivacyProof?.(KeyPrivacyProof.fromJSON(record.privacyProof), published)
      return published
    })
    // Some ledgers give a new id each time. Only the first to be stored is ever used.
    const value = JSON.stringify({ ...record, id })
    await store.commit([{ ...place, value, tags: [key, digest(key, id)], ifRevision }])
    return this.ensure(wanted, job)
  }

  get(id: string): Promise<OwnDefinition> {
    const { store, key } = this.context
    return this.#cache.get(id, async () => {
      const [found] = await store.find(DEFINITIONS, { tags: [digest(key, id)], limit: 1 })
      if (!found)
        throw new AnonCredsError(
          'NOT_FOUND',
          `This issuer's store has no keys for the definition ${quote(id)}`,
        )
      const { definition, privateKey, keyProof, registrySize } = parseRecord<DefinitionRecord>(found)
      return {
        id,
        definition: CredentialDefinition.fromJSON(definition),
        privateKey: CredentialDefinitionPrivate.import(privateKey),
        keyProof: KeyCorrectnessProof.fromJSON(keyProof),
        registrySize,
      }
    })
  }

  async *all(): AsyncGenerator<OwnDefinition> {
    for await (const found of scan(this.context.store, DEFINITIONS, { tags: [this.context.key] })) {
      const { id } = parseRecord<DefinitionRecord>(found)
      if (id !== null) yield await this.get(id)
    }
  }
}
