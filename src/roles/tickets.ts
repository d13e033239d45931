import { randomUUID } from 'node:crypto'
import type { Store, StoreChange } from '../store'
import { parseRecord, sortable } from '../store/records'
import { checkInteger } from '../support/arguments'

/** Expired tickets stay this long, so that a late answer is told "expired" rather than "unknown". */
const GRACE_MS = 24 * 3600 * 1000
const SWEEP_SIZE = 8
const LONGEST_SECONDS = 10 * 366 * 24 * 3600

/** An offer or a request that has gone out and has not been answered. */
export interface Ticket<T> {
  value: T
  expired: boolean
  /** A change that replaces its value, or with `null` uses it up, if nobody else has changed it. */
  change(value: T | null): StoreChange
}

/** Things that may be answered once, until they expire. Ids start with the expiry, so old ones are cheap to find. */
export class Tickets<T> {
  constructor(
    private readonly store: Store,
    private readonly collection: string,
  ) {}

  async open(key: string, value: T, expiresIn: number): Promise<void> {
    const { store, collection } = this
    const expiry = Date.now() + 1000 * checkInteger(expiresIn, 'expiresIn', 1, LONGEST_SECONDS)
    const stale = await store.find(collection, { below: sortable(Date.now() - GRACE_MS), limit: SWEEP_SIZE })
    await store.commit([
      { collection, id: `${sortable(expiry)}/${randomUUID()}`, value: JSON.stringify(value), tags: [key] },
      ...stale.map(({ id }) => ({ collection, id, value: null })),
    ])
  }

  async find(key: string): Promise<Ticket<T> | undefined> {
    const { store, collection } = this
    const [record] = await store.find(collection, { tags: [key], limit: 1 })
    if (!record) return undefined
    const { id, revision: ifRevision } = record
    return {
      value: parseRecord<T>(record),
      expired: Date.now() >= Number.parseInt(id, 10),
      change: (value) => ({
        collection,
        id,
        value: value === null ? null : JSON.stringify(value),
        tags: [key],
        ifRevision,
      }),
    }
  }
}
