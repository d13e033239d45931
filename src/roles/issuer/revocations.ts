import { newRestoreMark } from '../../store/restore-mark'
import { checkArray, checkOptions, checkText } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { type LongJobOptions, throwIfAborted } from '../../support/jobs'
import { type Located, Locator } from './locator'
import { checkReference } from './offers'
import type { Parts } from './parts'
import { seriesOf } from './places'
import type { OwnRegistry } from './status-lists'
import type { Recovery, RevocationTarget } from './types'

/** Each holds two status lists in memory. */
const REGISTRIES_AT_ONCE = 8

interface TargetFields {
  revocationId?: string
  revocationIds?: readonly string[]
  reference?: string
  definitionId?: string
  signal?: AbortSignal
}

/** Revokes and reinstates, and keeps the ledger and the store in step. */
export class Revocations {
  /** Whether the ledger may lack a stored revocation. */
  #behind = true

  constructor(private readonly parts: Parts) {}

  async change(target: RevocationTarget, action: 'revoke' | 'reinstate'): Promise<void> {
    const { lists } = this.parts
    // All are looked up first, so that one unknown id changes nothing.
    const batches = new Map<string, { registry: OwnRegistry; indexes: number[] }>()
    for await (const { registry, index } of this.#locate(target)) {
      throwIfAborted(target.signal)
      const batch = batches.get(registry.id) ?? { registry, indexes: [] }
      batches.set(registry.id, batch)
      batch.indexes.push(index)
    }
    await allSettledOrThrow(
      [...batches.values()].map(async ({ registry, indexes }) => {
        if (action === 'reinstate') return lists.reinstate(registry, indexes)
        await lists.revoke(registry, indexes)
        await lists.publish(registry)
      }),
      // Even a commit that failed may have been stored, if only its answer was lost.
    ).catch((error: unknown) => this.#fallBehind(error))
    this.catchUp()
  }

  /** Starts `settle` in the background, unless it has run since the last failure. */
  catchUp(): void {
    if (!this.#behind || this.parts.context.calls.closed) return
    this.#behind = false
    this.parts.context.inBackground(this.settle(), 'revocations-not-published')
  }

  /** Reconciles every list that may differ from the ledger's. One that fails does not hold back the others. */
  async settle(): Promise<void> {
    const { lists, registries } = this.parts
    const failures: unknown[] = []
    try {
      const waiting = registries.withIds(await lists.unsettled())
      const work = async () => {
        for await (const registry of waiting)
          await lists.publish(registry).catch((error: unknown) => failures.push(error))
      }
      await allSettledOrThrow(Array.from({ length: REGISTRIES_AT_ONCE }, work))
    } catch (error) {
      failures.push(error)
    }
    if (failures.length > 0) this.#fallBehind(failures[0])
  }

  async recover(revocationIds: readonly string[], { signal, onProgress }: LongJobOptions): Promise<Recovery> {
    const { context, definitions, registries, lists } = this.parts
    // This comes first and needs no ledger, so no index is used again even if the rest fails.
    await context.store.commit([newRestoreMark()])
    const failures: unknown[] = []
    const keep = (error: unknown) => failures.push(error)
    // One registry that is beyond repair must not keep the others' revocations from the ledger.
    for await (const registry of registries.withIds(await lists.unsettled()))
      await registries.republish(registry, { signal }).catch(keep)
    await this.settle().catch(keep)
    if (failures.length > 0) throw failures[0]
    const locator = new Locator(this.parts)
    for (const revocationId of revocationIds) {
      throwIfAborted(signal)
      await locator.byId(revocationId)
    }
    const active = []
    for await (const own of definitions.all())
      if (own.definition.revocable && !(await definitions.isRetired(own.id))) active.push(own)
    const registryIds: string[] = []
    for (const own of active) {
      const name = { own, series: seriesOf(own, await context.restoreMark()), sequence: 0 }
      const report =
        onProgress && ((share: number) => onProgress((registryIds.length + share) / active.length))
      registryIds.push((await registries.open(name, { signal, onProgress: report })).id)
    }
    return { registryIds }
  }

  async *#locate(target: RevocationTarget): AsyncGenerator<Located> {
    const known = ['revocationId', 'revocationIds', 'reference', 'definitionId', 'signal'] as const
    const { revocationId, revocationIds, reference, definitionId } = checkOptions<TargetFields>(target, known)
    if ([revocationId, revocationIds, reference].filter((given) => given !== undefined).length !== 1) {
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        'Give `revocationId`, `revocationIds` or `reference`. Only credentials of a revocable definition have an id',
      )
    }
    const locator = new Locator(this.parts)
    if (reference === undefined) {
      if (definitionId !== undefined)
        throw new AnonCredsError('INVALID_ARGUMENT', '`definitionId` goes only with `reference`')
      for (const id of checkArray(revocationIds ?? [revocationId as string], 'revocationIds'))
        yield await locator.byId(id)
      return
    }
    if (definitionId !== undefined) checkText(definitionId, 'definitionId')
    let isKnown = false
    const search = { reference: checkReference(reference), definitionId, revocable: true }
    for await (const [, record] of this.parts.records.find(search)) {
      isKnown = true
      if (record.place) yield await locator.byPlace(record.definitionId, record.place)
    }
    if (!isKnown)
      throw new AnonCredsError('NOT_FOUND', 'This issuer has no revocable credential with that reference')
  }

  #fallBehind(error: unknown): never {
    this.#behind = true
    throw error
  }
}

/** Waits for all, so that nothing is still running when the first failure is thrown. */
async function allSettledOrThrow(work: Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(work)
  await Promise.all(work)
}
