// Bulk work goes in batches, each small enough to pass through the event loop unnoticed.
import type { StoreChange } from './store'

/** @internal */
export const BATCH_RECORDS = 128
/** @internal */
export const BATCH_BYTES = 2 << 20

/** A record with its collection, and without the revision that a store gives it. @internal */
export interface LooseRecord {
  collection: string
  id: string
  value: string
  tags: readonly string[]
}

/** Roughly the bytes that a change holds. @internal */
export function weigh({ value, tags = [] }: StoreChange): number {
  return tags.reduce((weight, tag) => weight + tag.length + 16, value?.length ?? 0)
}

/** Splits changes so that only the last of each batch takes it past {@link BATCH_BYTES}. @internal */
export function inBatches<T extends StoreChange>(changes: readonly T[]): T[][] {
  const batches: T[][] = []
  let [batch, weight]: [T[], number] = [[], 0]
  for (const change of changes) {
    if (batch.length === 0) batches.push(batch)
    batch.push(change)
    weight += weigh(change)
    if (batch.length === BATCH_RECORDS || weight >= BATCH_BYTES) [batch, weight] = [[], 0]
  }
  return batches
}
