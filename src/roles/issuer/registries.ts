import { rm } from 'node:fs/promises'
import { scratchDirectory } from '../../ledger/tails-cache'
import {
  RevocationRegistryDefinition,
  type RevocationRegistryDefinitionJson,
  RevocationRegistryPrivate,
  RevocationStatusList,
  type SecretInput,
} from '../../objects'
import { readJson } from '../../store/records'
import { LoadCache } from '../../support/load-cache'
import { digest } from '../../support/digest'
import type { LongJobOptions } from '../../support/jobs'
import type { IssuerContext } from './issuer-context'
import type { OwnDefinition } from './definitions'
import type { StatusLists } from './status-lists'

const REGISTRIES = 'issuer.registries'

interface RegistryRecord {
  /** `null` until it is published. */
  id: string | null
  registry: RevocationRegistryDefinitionJson
  privateKey: SecretInput<RevocationRegistryPrivate>
}

/** A published registry with its key. */
export interface OwnRegistry {
  id: string
  registry: RevocationRegistryDefinition
  privateKey: RevocationRegistryPrivate
}

/** Where a definition's nth credential goes. One counter a definition is all that writers must agree on. */
export function slotOf({ registrySize }: OwnDefinition, serial: number): { sequence: number; index: number } {
  const capacity = registrySize - 1
  return { sequence: Math.floor(serial / capacity), index: (serial % capacity) + 1 }
}

/** An issuer's registries, numbered from 0 for each definition. */
export class Registries {
  readonly #cache = new LoadCache<OwnRegistry>(256)

  constructor(
    private readonly context: IssuerContext,
    private readonly lists: StatusLists,
  ) {}

  /** A registry, made and published, with its first list, as far as it is not yet. */
  ensure(own: OwnDefinition, sequence: number, job: LongJobOptions = {}): Promise<OwnRegistry> {
    const recordId = digest(this.context.key, own.id, String(sequence))
    return this.#cache.get(recordId, async () => {
      const { store } = this.context
      const place = { collection: REGISTRIES, id: recordId }
      for (;;) {
        const found = await readJson<RegistryRecord>(store, REGISTRIES, recordId)
        // If another process gets there first, these commits fail and the next round reads its work.
        if (!found) {
          await store.commit([
            { ...place, value: JSON.stringify(await this.#make(own, sequence, job)), ifRevision: null },
          ])
          continue
        }
        const { id } = found.value
        const keys = {
          registry: RevocationRegistryDefinition.fromJSON(found.value.registry),
          privateKey: RevocationRegistryPrivate.import(found.value.privateKey),
        }
        if (id !== null) {
          await this.lists.publish(id, 1)
          return { id, ...keys }
        }
        const registryId = await this.context.publish((publisher) => publisher.publishRegistry(keys.registry))
        const list = await RevocationStatusList.create({ registryId, definition: own.definition, ...keys })
        await store.commit([
          { ...place, value: JSON.stringify({ ...found.value, id: registryId }), ifRevision: found.revision },
          ...this.lists.changesTo(registryId, list),
        ])
      }
    })
  }

  async #make(
    { id: definitionId, definition, registrySize: size }: OwnDefinition,
    sequence: number,
    job: LongJobOptions,
  ): Promise<RegistryRecord> {
    const settings = {
      definitionId,
      definition,
      tag: String(sequence + 1),
      size,
      tailsDirectory: scratchDirectory(),
      ...job,
    }
    const { registry, privateKey, tails } = await RevocationRegistryDefinition.create(settings)
    try {
      const location = await this.context.publish((publisher) => publisher.publishTails(tails, registry))
      return {
        id: null,
        registry: registry.withTailsLocation(location).toJSON(),
        privateKey: privateKey.export(),
      }
    } finally {
      await rm(tails.path, { force: true })
    }
  }
}
