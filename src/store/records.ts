// What users of a store share: JSON values, paging, ordered ids and retries.
import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { AnonCredsError } from '../support/errors'
import type { Store, StoredRecord, StoreQuery } from './store'

const PAGE_SIZE = 64
const CONFLICT_ATTEMPTS = 200

/** A record's value. The parser's own error would quote the text, which may be secret. */
export function parseRecord<T>(record: StoredRecord): T {
  try {
    return JSON.parse(record.value) as T
  } catch {
    throw new AnonCredsError('STORE_DAMAGED', 'A stored record is not JSON')
  }
}

/** Reads a record that holds JSON. */
export async function readJson<T>(
  store: Store,
  collection: string,
  id: string,
): Promise<{ value: T; revision: string } | undefined> {
  const record = await store.get(collection, id)
  return record && { value: parseRecord<T>(record), revision: record.revision }
}

/** Every record that a query matches, fetched a page at a time. */
export async function* scan(
  store: Store,
  collection: string,
  query: Omit<StoreQuery, 'limit'> = {},
  pageSize = PAGE_SIZE,
): AsyncGenerator<StoredRecord> {
  for (let cursor = {}; ;) {
    const page = await store.find(collection, { ...query, ...cursor, limit: pageSize })
    yield* page
    const last = page[pageSize - 1]
    if (!last) return
    cursor = query.descending ? { below: last.id } : { above: last.id }
  }
}

/** Repeats a read and a conditional commit until the attempt gives something other than `false`. */
export async function retryOnConflict<T>(attempt: () => Promise<T | false>): Promise<T> {
  for (let tries = 1; tries <= CONFLICT_ATTEMPTS; tries++) {
    const result = await attempt()
    if (result !== false) return result
    await sleep(Math.random() * Math.min(2 ** tries, 200))
  }
  throw new AnonCredsError('STORE_BUSY', 'Other writers kept changing the same records; try again')
}

let lastIdTime = 0

/** A unique id that sorts after those made before it. */
export function newOrderedId(): string {
  lastIdTime = Math.max(lastIdTime + 1, Date.now() * 1000)
  return lastIdTime.toString(16).padStart(14, '0') + randomBytes(9).toString('hex')
}

/** A non-negative integer as text that sorts in numeric order. */
export function sortable(value: number): string {
  return String(value).padStart(16, '0')
}

/** When an ordered id was made, in milliseconds since 1970. */
export function timeOfOrderedId(id: string): number {
  return Math.floor(Number.parseInt(id.slice(0, 14), 16) / 1000)
}
