// Clears expired records out of a collection whose ids are hashes.
import { parseRecord } from './records'
import type { Store, StoreChange } from './store'

const SWEEP_SIZE = 8

/** A record's value with the time after which a sweep removes it, in milliseconds since 1970. */
export function withExpiry(value: object, seconds: number): string {
  return JSON.stringify({ ...value, expiresAt: Date.now() + 1000 * seconds })
}

/**
 * Removes the expired records among the few that follow `id`. Each new id is a random place to look, so no index by
 * time is needed. A record without `expiresAt` is given `lifetimeOfUndated` seconds, or without that is kept.
 */
export async function sweepAround(
  store: Store,
  collection: string,
  id: string,
  lifetimeOfUndated?: number,
): Promise<void> {
  const records = await store.find(collection, { above: id, limit: SWEEP_SIZE })
  if (records.length < SWEEP_SIZE)
    records.push(...(await store.find(collection, { below: id, limit: SWEEP_SIZE - records.length })))
  const changes = records.flatMap((record): StoreChange[] => {
    const found = parseRecord<{ expiresAt?: number }>(record)
    const place = { collection, id: record.id, ifRevision: record.revision }
    if (found.expiresAt !== undefined) return found.expiresAt > Date.now() ? [] : [{ ...place, value: null }]
    return lifetimeOfUndated === undefined ? [] : [{ ...place, value: withExpiry(found, lifetimeOfUndated) }]
  })
  // A conflict means that another call got there first, and a later sweep does the rest.
  if (changes.length > 0) await store.commit(changes)
}
