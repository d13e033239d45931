// Tells the issuers in a store that it was put back from a copy. This is a stored format.
import { randomBytes } from 'node:crypto'
import type { LooseRecord } from './batches'
import type { Store } from './store'

const COLLECTION = 'issuer.restores'
const ID = 'mark'

/** A text that changes with every restore, and is empty before the first. @internal */
export async function readRestoreMark(store: Store): Promise<string> {
  return (await store.get(COLLECTION, ID))?.value ?? ''
}

/** The mark is random, because one backup can be restored twice, and a counter would then repeat. @internal */
export function newRestoreMark(): LooseRecord {
  return { collection: COLLECTION, id: ID, value: randomBytes(8).toString('hex'), tags: [] }
}

/** A backup's records, with a new mark in place of the old one if they include an issuer's keys. @internal */
export async function* markedAsRestored(
  batches: AsyncIterable<LooseRecord[]>,
): AsyncGenerator<LooseRecord[]> {
  let needsMark = false
  for await (const batch of batches) {
    needsMark ||= batch.some(({ collection }) => collection === 'issuer.definitions')
    const kept = batch.filter(({ collection, id }) => collection !== COLLECTION || id !== ID)
    if (kept.length > 0) yield kept
  }
  if (needsMark) yield [newRestoreMark()]
}
