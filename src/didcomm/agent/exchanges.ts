import type { Store, StoreChange, StoredRecord } from '../../store'
import { parseRecord, retryOnConflict } from '../../store/records'
import { AnonCredsError } from '../../support/errors'
import { KeyedQueue } from '../../support/keyed-queue'
import { type Exchange, hasEnded, idPrefix } from './exchange'

const EXCHANGES = 'didcomm.exchanges'
/** An empty record for each exchange that has not ended, so that counting them reads little. */
const OPEN = 'didcomm.open'
const SWEEP_SIZE = 64
const RECOUNT_MS = 1000
/** Each process uses at most this share of the free room before it counts again. */
const SHARE_OF_ROOM = 1 / 8

/** What a step makes of an exchange. `also` is committed with it, or not at all. */
export interface Update {
  exchange: Exchange
  also?: StoreChange[]
}

/** The exchanges in a store. */
export class Exchanges {
  readonly #turns = new KeyedQueue()
  readonly #watchers = new Map<string, Set<() => void>>()
  #allowance = 0
  #fullUntil = 0

  constructor(
    private readonly store: Store,
    private readonly maxOpen: number,
  ) {}

  /** Takes the room for one more exchange, or throws. */
  admit(): Promise<void> {
    return this.#turns.run('', async () => {
      if (this.#allowance === 0 && performance.now() >= this.#fullUntil) {
        const open = await this.store.find(OPEN, { above: idPrefix(Date.now()), limit: this.maxOpen })
        this.#allowance = Math.ceil((this.maxOpen - open.length) * SHARE_OF_ROOM)
        if (this.#allowance === 0) this.#fullUntil = performance.now() + RECOUNT_MS
      }
      if (this.#allowance === 0)
        throw new AnonCredsError(
          'LIMIT_EXCEEDED',
          `${this.maxOpen} exchanges are open, which is \`maxOpenExchanges\``,
        )
      this.#allowance--
    })
  }

  async add(exchange: Exchange): Promise<void> {
    await this.store.commit([changeOf(exchange), { collection: OPEN, id: exchange.id, value: '' }])
  }

  async get(id: string): Promise<Exchange | undefined> {
    const record = await this.store.get(EXCHANGES, id)
    return record && parseRecord<Exchange>(record)
  }

  /** The exchange with this link, or with this key of ours. */
  async find(by: 'link' | 'key', value: string): Promise<StoredRecord | undefined> {
    return (await this.store.find(EXCHANGES, { tags: [`${by}:${value}`], limit: 1 }))[0]
  }

  /**
   * Runs a step and commits what it gives, again if another writer came first. A step that gives nothing changes
   * nothing, and is not run for an exchange that is gone.
   */
  update<T extends Update>(
    id: string,
    step: (exchange: Exchange) => Promise<T | undefined> | T | undefined,
  ): Promise<T | undefined> {
    const attempt = async () => {
      const record = await this.store.get(EXCHANGES, id)
      const update = record && (await step(parseRecord<Exchange>(record)))
      if (!record || !update) return undefined
      const { exchange, also = [] } = update
      const closing = hasEnded(exchange) ? [{ collection: OPEN, id, value: null }] : []
      const change = { ...changeOf(exchange), ifRevision: record.revision }
      if (!(await this.store.commit([change, ...closing, ...also]))) return false
      this.#changed(id, closing.length > 0)
      return update
    }
    return this.#turns.run(id, () => retryOnConflict(attempt))
  }

  async remove(ids: string[]): Promise<void> {
    await this.store.commit(
      ids.flatMap((id) => [EXCHANGES, OPEN].map((collection) => ({ collection, id, value: null }))),
    )
    for (const id of ids) this.#changed(id, true)
  }

  /** Deletes some exchanges whose links expired before a time, and tells whether there may be more. */
  async sweep(before: number): Promise<boolean> {
    const stale = await this.store.find(EXCHANGES, { below: idPrefix(before), limit: SWEEP_SIZE })
    if (stale.length > 0) await this.remove(stale.map(({ id }) => id))
    return stale.length === SWEEP_SIZE
  }

  /** Calls back whenever this process changes an exchange, until the function that it gives is called. */
  onChange(id: string, listener: () => void): () => void {
    const listeners = this.#watchers.get(id) ?? new Set()
    this.#watchers.set(id, listeners.add(listener))
    return () => void (listeners.delete(listener) && listeners.size === 0 && this.#watchers.delete(id))
  }

  #changed(id: string, madeRoom: boolean): void {
    if (madeRoom) this.#fullUntil = 0
    for (const listener of this.#watchers.get(id) ?? []) listener()
  }
}

function changeOf(exchange: Exchange): StoreChange {
  const { id, link, key, connection } = exchange
  const tags = [`link:${link}`, `key:${key.name}`, ...(connection ? [`key:${connection.key.name}`] : [])]
  return { collection: EXCHANGES, id, value: JSON.stringify(exchange), tags }
}
