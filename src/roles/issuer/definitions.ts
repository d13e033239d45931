import { hkdfSync, randomBytes } from 'node:crypto'
import {
  CredentialDefinition,
  type CredentialDefinitionJson,
  CredentialDefinitionPrivate,
  KeyCorrectnessProof,
  type KeyCorrectnessProofJson,
  KeyPrivacyProof,
  type SecretInput,
} from '../../objects'
import { parseRecord, readJson, scan } from '../../store/records'
import { quote } from '../../support/arguments'
import { digest } from '../../support/digest'
import { AnonCredsError } from '../../support/errors'
import { type LongJobOptions, throwIfAborted } from '../../support/jobs'
import { LoadCache } from '../../support/load-cache'
import type { IssuerContext } from './issuer-context'

const DEFINITIONS = 'issuer.definitions'
/** Apart from the keys, which every process caches. */
const RETIRED = 'issuer.retired'

interface DefinitionRecord {
  /** `null` until it is published. The keys are stored first, so that a published key is never lost. */
  id: string | null
  definition: CredentialDefinitionJson
  privateKey: SecretInput<CredentialDefinitionPrivate>
  keyProof: KeyCorrectnessProofJson
  registrySize: number
  /** Kept until it is published, since it cannot be made again. */
  privacyProof?: unknown
  /** Set until everything is published. Until then the definition is not in use, and `registrySize` may change. */
  unfinished?: true
  /** What its registries' keys are derived from. Version 0.1 stored none. */
  seed?: string
  /** The store's restore mark when the keys were made. */
  mark?: string
}

/** A published definition with its keys. */
export interface OwnDefinition {
  id: string
  definition: CredentialDefinition
  privateKey: CredentialDefinitionPrivate
  keyProof: KeyCorrectnessProof
  registrySize: number
  seed: Uint8Array
  mark: string
  /** The names of its attributes, without case or spaces. */
  attributes: string[]
}

/** The settings that a caller asks for. */
export interface WantedDefinition {
  schemaId: string
  tag: string
  revocable: boolean
  registrySize: number
}

/** An issuer's credential definitions. */
export class Definitions {
  readonly #cache = new LoadCache<OwnDefinition>(256)

  constructor(private readonly context: IssuerContext) {}

  /**
   * The definition for a schema and a tag, made and published as far as it is not yet. `openRegistry` publishes its
   * first registry, and gives the size that this has.
   */
  async ensure(
    wanted: WantedDefinition,
    job: LongJobOptions,
    openRegistry: (own: OwnDefinition) => Promise<number>,
  ): Promise<OwnDefinition> {
    const { store, key } = this.context
    const place = { collection: DEFINITIONS, id: digest(key, wanted.schemaId, wanted.tag) }
    // If another process gets there first, a commit fails and the next round reads its work.
    for (;;) {
      throwIfAborted(job.signal)
      const found = await readJson<DefinitionRecord>(store, DEFINITIONS, place.id)
      if (found) checkSettings(found.value, wanted)
      if (found?.value.id && !found.value.unfinished) return this.get(found.value.id)
      const next = await (found ? this.#advance(found.value, wanted, openRegistry) : this.#make(wanted, job))
      const tags = next.id === null || next.unfinished ? [] : [key, digest(key, next.id)]
      await store.commit([
        { ...place, value: JSON.stringify(next), tags, ifRevision: found?.revision ?? null },
      ])
    }
  }

  get(id: string): Promise<OwnDefinition> {
    const { store, key } = this.context
    return this.#cache.get(id, async () => {
      const [found] = await store.find(DEFINITIONS, { tags: [digest(key, id)], limit: 1 })
      if (found) return ownDefinition(id, parseRecord(found))
      throw new AnonCredsError('NOT_FOUND', `This issuer's store has no keys for the definition ${quote(id)}`)
    })
  }

  /** A definition with which to offer or to sign. */
  async active(id: string): Promise<OwnDefinition> {
    const own = await this.get(id)
    if (!(await this.isRetired(id))) return own
    throw new AnonCredsError('DEFINITION_RETIRED', `The definition ${quote(id)} is retired`)
  }

  async *all(): AsyncGenerator<OwnDefinition> {
    for await (const found of scan(this.context.store, DEFINITIONS, { tags: [this.context.key] })) {
      const { id } = parseRecord<DefinitionRecord>(found)
      if (id !== null) yield await this.get(id)
    }
  }

  async retire(id: string): Promise<void> {
    await this.get(id)
    await this.context.store.commit([{ collection: RETIRED, id: digest(this.context.key, id), value: '{}' }])
  }

  async isRetired(id: string): Promise<boolean> {
    return (await this.context.store.get(RETIRED, digest(this.context.key, id))) !== undefined
  }

  async #make(wanted: WantedDefinition, job: LongJobOptions): Promise<DefinitionRecord> {
    const { schemaId, tag, revocable, registrySize } = wanted
    const issuerId = this.context.id
    // Asked first, so that an issuer who may not publish does not wait for keys.
    await this.#askLedger(wanted)
    const schema = await this.context.resolve((lookup) => lookup.need('schema', schemaId))
    const made = await CredentialDefinition.create({ issuerId, schemaId, schema, tag, revocable, ...job })
    return {
      id: null,
      definition: made.definition.toJSON(),
      privateKey: made.privateKey.export(),
      keyProof: made.keyProof.toJSON(),
      registrySize,
      privacyProof: made.privacyProof.toJSON(),
      unfinished: true,
      seed: randomBytes(32).toString('hex'),
      mark: await this.context.restoreMark(),
    }
  }

  /** Publishes the next thing that is missing, and gives the record that says so. */
  async #advance(
    record: DefinitionRecord,
    wanted: WantedDefinition,
    openRegistry: (own: OwnDefinition) => Promise<number>,
  ): Promise<DefinitionRecord> {
    const { id, privacyProof } = record
    if (id === null) {
      const definition = CredentialDefinition.fromJSON(record.definition)
      // Some ledgers give a new id each time. Only the first to be stored is ever used.
      return { ...record, id: await this.context.publish((ledger) => ledger.publishDefinition(definition)) }
    }
    if (privacyProof !== undefined) {
      const proof = KeyPrivacyProof.fromJSON(privacyProof)
      await this.context.publish(async (publisher) => publisher.publishKeyPrivacyProof?.(proof, id))
    }
    let { registrySize } = wanted
    if (registrySize !== record.registrySize) await this.#askLedger(wanted)
    if (wanted.revocable) registrySize = await openRegistry(ownDefinition(id, { ...record, registrySize }))
    return { ...record, registrySize, privacyProof: undefined, unfinished: undefined }
  }

  #askLedger({ schemaId, revocable, registrySize }: WantedDefinition): Promise<void> {
    return this.context.publish(async (publisher) =>
      publisher.checkDefinition?.({ schemaId, revocable, registrySize }),
    )
  }
}

function checkSettings(record: DefinitionRecord, { tag, revocable, registrySize }: WantedDefinition): void {
  const isRevocable = CredentialDefinition.fromJSON(record.definition).revocable
  if (isRevocable === revocable && (record.unfinished || record.registrySize === registrySize)) return
  throw new AnonCredsError(
    'ALREADY_EXISTS',
    `The issuer has a definition tagged ${quote(tag)} for this schema, with other settings; choose another \`tag\``,
  )
}

function ownDefinition(id: string, record: DefinitionRecord): OwnDefinition {
  // Every backup of a definition without a seed has its private key, so that serves as one. This is a stored format.
  const secret = record.seed ?? JSON.stringify(record.privateKey)
  const { r: keys } = record.definition.value.primary as { r: Record<string, unknown> }
  return {
    id,
    definition: CredentialDefinition.fromJSON(record.definition),
    privateKey: CredentialDefinitionPrivate.import(record.privateKey),
    keyProof: KeyCorrectnessProof.fromJSON(record.keyProof),
    registrySize: record.registrySize,
    seed: new Uint8Array(hkdfSync('sha256', secret, '', 'anoncreds-napi registry seed v1', 32)),
    mark: record.mark ?? '',
    attributes: Object.keys(keys).filter((name) => name !== 'master_secret'),
  }
}
