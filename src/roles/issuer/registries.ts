import { randomUUID } from 'node:crypto'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { Publisher } from '../../ledger'
import {
  RevocationRegistryDefinition,
  type RevocationRegistryDefinitionJson,
  RevocationRegistryPrivate,
  type SecretInput,
} from '../../objects'
import { parseRecord, readJson, scan } from '../../store/records'
import { newRestoreMark } from '../../store/restore-mark'
import { quote } from '../../support/arguments'
import { digest } from '../../support/digest'
import { AnonCredsError, codeOf } from '../../support/errors'
import { type LongJobOptions, throwIfAborted } from '../../support/jobs'
import { KeyedQueue } from '../../support/keyed-queue'
import { LoadCache } from '../../support/load-cache'
import { scratchDirectory } from '../../support/stray-files'
import type { Definitions, OwnDefinition } from './definitions'
import type { IssuerContext } from './issuer-context'
import { seriesOf } from './places'
import type { OwnRegistry, StatusLists } from './status-lists'

const REGISTRIES = 'issuer.registries'
/** A tails file may take this many times as long as another call to the ledger. */
const TAILS_TIME_SHARE = 10

interface RegistryRecord {
  /** `null` until it is published. */
  id: string | null
  registry: RevocationRegistryDefinitionJson
  privateKey: SecretInput<RevocationRegistryPrivate>
}

/** One of a definition's registries, which are numbered from 0 in each series. */
export interface RegistryName {
  own: OwnDefinition
  series: string
  sequence: number
}

/** An issuer's registries. Their keys come from the definition's seed, so one that a restore lost can be made again. */
export class Registries {
  readonly #cache = new LoadCache<OwnRegistry>(256)
  readonly #opening = new KeyedQueue()

  constructor(
    private readonly context: IssuerContext,
    private readonly definitions: Definitions,
    private readonly lists: StatusLists,
  ) {}

  /** A registry, made and published, with its first list, as far as it is not yet. `mark` is the restore mark. */
  ensure(name: RegistryName, mark: string): Promise<OwnRegistry> {
    const id = this.#recordId(name)
    return this.#cache.get(`${mark} ${id}`, () => this.#opening.run(id, () => this.open(name)))
  }

  /** Opens a registry before it is needed. A call that needs it meanwhile waits, and tries for itself if this fails. */
  prepare(name: RegistryName): void {
    const opening = this.#opening.run(this.#recordId(name), () => this.open(name))
    this.context.inBackground(opening, 'registry-not-opened', name.own.id)
  }

  /** As `ensure`, but not shared with other calls, so that the caller can stop it. */
  async open(name: RegistryName, job: LongJobOptions = {}): Promise<OwnRegistry> {
    const { store } = this.context
    const id = this.#recordId(name)
    // If another process gets there first, a commit fails and the next round reads its work.
    for (;;) {
      const found = await readJson<RegistryRecord>(store, REGISTRIES, id)
      if (!found) {
        const value = JSON.stringify(await this.#make(name.own, tagOf(name), job))
        throwIfAborted(job.signal)
        await store.commit([{ collection: REGISTRIES, id, value, ifRevision: null }])
      } else if (found.value.id === null) {
        await this.#publish(name, found.value, found.revision)
      } else {
        const registry = ownRegistry(name.own, found.value, found.value.id)
        await this.lists.ensureListed(registry)
        return registry
      }
    }
  }

  /** The published registries that have one of these ids. */
  async *withIds(ids: ReadonlySet<string>): AsyncGenerator<OwnRegistry> {
    if (ids.size === 0) return
    for await (const found of scan(this.context.store, REGISTRIES)) {
      const record = parseRecord<RegistryRecord>(found)
      if (record.id === null || !ids.has(record.id)) continue
      const own = await this.definitions.get(record.registry.credDefId).catch((error: unknown) => {
        // Its definition is unfinished, and `publishDefinition` does the rest.
        if (codeOf(error) !== 'NOT_FOUND') throw error
      })
      if (own) yield ownRegistry(own, record, record.id)
    }
  }

  /** Publishes a registry again if the ledger has lost it. That takes its tails, which only a seed can give back. */
  async republish({ id, keys: { registry } }: OwnRegistry, job: LongJobOptions): Promise<void> {
    if (await this.context.resolve((lookup) => lookup.registry(id))) return
    const made = await this.#make(await this.definitions.get(registry.definitionId), registry.tag, job)
    const isSame = made.registry.value.tailsHash === registry.tailsHash
    if (isSame && (await this.context.publish((publisher) => publisher.publishRegistry(registry))) === id)
      return
    throw new AnonCredsError(
      'NOT_FOUND',
      `The ledger has lost the registry ${quote(id)}, which cannot be made again`,
    )
  }

  async #make(own: OwnDefinition, tag: string, job: LongJobOptions): Promise<RegistryRecord> {
    // Two issuers in one process may make the same file, so each has a folder of its own.
    const tailsDirectory = join(scratchDirectory(), randomUUID())
    try {
      const { registry, privateKey, tails } = await RevocationRegistryDefinition.create({
        definitionId: own.id,
        definition: own.definition,
        tag,
        size: own.registrySize,
        seed: own.seed,
        tailsDirectory,
        ...job,
      })
      const upload = (publisher: Publisher) => publisher.publishTails(tails, registry)
      const location = await this.context.publish(upload, TAILS_TIME_SHARE)
      return {
        id: null,
        registry: registry.withTailsLocation(location).toJSON(),
        privateKey: privateKey.export(),
      }
    } finally {
      await rm(tailsDirectory, { recursive: true, force: true })
    }
  }

  async #publish(name: RegistryName, record: RegistryRecord, ifRevision: string): Promise<void> {
    const { context } = this
    const isInUse = async () => name.series === seriesOf(name.own, await context.restoreMark())
    const id = await context
      .publish((publisher) =>
        publisher.publishRegistry(RevocationRegistryDefinition.fromJSON(record.registry)),
      )
      .catch(async (error: unknown) => {
        // A lost history of version 0.1 gave this name to a registry with random keys.
        if (codeOf(error) === 'ALREADY_EXISTS' && (await isInUse())) await context.markRestored(name.own.id)
        throw error
      })
    // No list is published before the commit below. So if one is there and the commit succeeds, a lost history made it.
    const wasLost = (await context.latestList(id).catch(() => undefined)) !== undefined
    const marks = wasLost && (await isInUse()) ? [newRestoreMark()] : []
    const committed = await context.store.commit([
      {
        collection: REGISTRIES,
        id: this.#recordId(name),
        value: JSON.stringify({ ...record, id }),
        ifRevision,
      },
      ...(await this.lists.opening(ownRegistry(name.own, record, id), wasLost)),
      ...marks,
    ])
    if (committed && marks.length > 0) context.notice('restore-detected', id)
  }

  #recordId({ own, series, sequence }: RegistryName): string {
    return digest(this.context.key, own.id, String(sequence), ...(series === '' ? [] : [series]))
  }
}

function tagOf({ series, sequence }: RegistryName): string {
  return series === '' ? String(sequence + 1) : `${series}-${sequence + 1}`
}

function ownRegistry({ definition }: OwnDefinition, record: RegistryRecord, id: string): OwnRegistry {
  const registry = RevocationRegistryDefinition.fromJSON(record.registry)
  return {
    id,
    keys: { definition, registry, privateKey: RevocationRegistryPrivate.import(record.privateKey) },
  }
}
