import { randomUUID } from 'node:crypto'
import type { Store, StoreChange } from '../store'
import { parseRecord, sortable } from '../store/records'
import { checkInteger } from '../support/arguments'

/** Expired tickets stay this long, so that a late answer is told "expired" rather than "unknown". */
const GRACE_MS = 24 * 3600 * 1000
const SWEEP_SIZE = 8
const FULL_SWEEP_SIZE = 128
const LONGEST_SECONDS = 10 * 366 * 24 * 3600

/** An offer or a request that has gone out and has not been answered. */
export interface Ticket<T> {
  value: T
  /** In milliseconds since 1970. */
  expiry: number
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
    const opening = this.opening([key], value, expiryAfter(expiresIn))
    await this.store.commit([opening, ...(await this.sweeping())])
  }

  /** The change that opens a ticket, which any of the keys finds. */
  opening(keys: string[], value: T, expiry: number): StoreChange {
    const id = `${sortable(expiry)}/${randomUUID()}`
    return { collection: this.collection, id, value: JSON.stringify(value), tags: keys }
  }

  /** The changes that remove a few long expired tickets. */
  async sweeping(limit = SWEEP_SIZE): Promise<StoreChange[]> {
    const { store, collection } = this
    const stale = await store.find(collection, { below: sortable(Date.now() - GRACE_MS), limit })
    return stale.map(({ id }) => ({ collection, id, value: null }))
  }

  /** Removes every long expired ticket, or as many as it can before `stop` says so. */
  async sweep(stop: () => boolean): Promise<void> {
    while (!stop()) {
      const removals = await this.sweeping(FULL_SWEEP_SIZE)
      if (removals.length > 0) await this.store.commit(removals)
      if (removals.length < FULL_SWEEP_SIZE) return
    }
  }

  async find(key: string): Promise<Ticket<T> | undefined> {
    return (await this.findAll(key, 1))[0]
  }

  async findAll(key: string, limit?: number): Promise<Ticket<T>[]> {
    const { store, collection } = this
    return (await store.find(collection, { tags: [key], limit })).map((record) => {
      const { id, tags, revision: ifRevision } = record
      const expiry = Number.parseInt(id, 10)
      return {
        value: parseRecord<T>(record),
        expiry,
        expired: Date.now() >= expiry,
        change: (value) => ({
          collection,
          id,
          value: value === null ? null : JSON.stringify(value),
          tags,
          ifRevision,
        }),
      }
    })
  }
}

/** Checks a caller's `expiresIn`, and gives the time at which it ends. */
export function expiryAfter(expiresIn: number): number {
  return Date.now() + 1000 * checkInteger(expiresIn, 'expiresIn', 1, LONGEST_SECONDS)
}
