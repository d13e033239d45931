import type { RevocationStatusList } from '../../objects'
import { timeOfOrderedId } from '../../store/records'
import { checkText, quote } from '../../support/arguments'
import { AnonCredsError, codeOf } from '../../support/errors'
import type { OwnDefinition } from './definitions'
import type { Parts } from './parts'
import { type Place, seriesOf, slotOf } from './places'
import { definitionPrint, readRevocationId, registryPrint, type SealedPlace } from './revocation-id'
import type { OwnRegistry } from './status-lists'

/** A credential's registry, and its index there. */
export interface Located {
  registry: OwnRegistry
  index: number
}

/** Finds credentials' registries for one call, during which it reads each status list once. */
export class Locator {
  readonly #lists = new Map<string, Promise<RevocationStatusList>>()
  #mark: Promise<string> | undefined

  constructor(private readonly parts: Parts) {}

  async byId(revocationId: string): Promise<Located> {
    const { context, records } = this.parts
    checkText(revocationId, 'revocationId')
    const secret = await context.secret()
    const sealed = secret === undefined ? undefined : readRevocationId(secret, revocationId)
    const record = await (sealed ? records.get(sealed.recordId) : records.ofOldId(revocationId))
    if (record?.place) return this.byPlace(record.definitionId, record.place)
    if (sealed) return this.#recover(sealed, revocationId)
    throw notFound(revocationId, '')
  }

  async byPlace(definitionId: string, { series, serial }: Place): Promise<Located> {
    const own = await this.parts.definitions.get(definitionId)
    const { sequence, index } = slotOf(own, serial)
    return {
      registry: await this.parts.registries.ensure({ own, series, sequence }, await this.#readMark()),
      index,
    }
  }

  async isRevoked({ registry, index }: Located): Promise<boolean> {
    const list = this.#lists.get(registry.id) ?? this.parts.lists.current(registry, await this.#readMark())
    this.#lists.set(registry.id, list)
    return (await list).isRevoked(index)
  }

  /** Finds a credential that was issued after the backup from which the store was restored, and records it again. */
  async #recover(sealed: SealedPlace, revocationId: string): Promise<Located> {
    const { context, records } = this.parts
    const { recordId, series, serial } = sealed
    const own = await this.#definitionOf(sealed)
    if (!own) throw notFound(revocationId, ": its definition is newer than the store's backup")
    if (series === seriesOf(own, await context.restoreMark())) {
      await context.markRestored(own.id)
      this.#mark = undefined
    }
    const place = { series, serial }
    const located = await this.byPlace(own.id, place).catch((error: unknown) => {
      if (codeOf(error) !== 'ALREADY_EXISTS') throw error
    })
    if (!located || registryPrint(located.registry) !== sealed.registryPrint)
      throw notFound(
        revocationId,
        ": its registry is newer than the store's backup, and cannot be made again",
      )
    const issuedAt = new Date(timeOfOrderedId(recordId)).toISOString()
    const record = records.adding(recordId, { revocationId, definitionId: own.id, issuedAt, place })
    await context.store.commit([{ ...record, ifRevision: null }])
    return located
  }

  async #definitionOf(sealed: SealedPlace): Promise<OwnDefinition | undefined> {
    for await (const own of this.parts.definitions.all())
      if (definitionPrint(own.id) === sealed.definitionPrint) return own
    return undefined
  }

  #readMark(): Promise<string> {
    return (this.#mark ??= this.parts.context.restoreMark())
  }
}

function notFound(revocationId: string, why: string): AnonCredsError {
  const message = `This issuer has no credential with the revocation id ${quote(revocationId)}${why}`
  return new AnonCredsError('NOT_FOUND', message)
}
