import { setTimeout as sleep } from 'node:timers/promises'
import type { RevocationStatusList } from '../../objects'
import type { Store, StoredRecord, StoreQuery } from '../../store'
import { parseRecord, scan } from '../../store/records'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import { AnonCredsError } from '../../support/errors'
import { LoadCache } from '../../support/load-cache'
import { unpackList } from './list-packing'
import { LIST_HEADS, LIST_TIMES, LISTS, type ListTimeRecord, seriesId, seriesUpTo } from './records'

/** How far clocks may differ. A list that is dated further ahead was published by a clock that was wrong. @internal */
export const MOST_SKEW_SECONDS = 30
/** How long a writer has to confirm or move a proposed list, before it is taken to have died. */
const SETTLING_MS = 3000
const CACHED_LISTS = 32

/** When one list begins. @internal */
export interface ListEntry extends ListTimeRecord {
  id: string
  revision: string
  timestamp: number
}

/** Reads registries' lists by time. It shows a list only once its time is settled, and it never writes. @internal */
export class ListHistory {
  readonly #lists = new LoadCache<RevocationStatusList>(CACHED_LISTS)
  readonly #proposals = new LoadCache<boolean>(CACHED_LISTS)

  constructor(private readonly store: Store) {}

  async inForce(registryId: string, at: number): Promise<RevocationStatusList | undefined> {
    const last = await this.#first({ ...seriesUpTo(registryId), descending: true })
    if (!last) return undefined
    if (last.timestamp <= at && !last.proposed) return this.list(last)
    if (isMisdated(last)) await this.after(registryId, at)
    const entry = await this.#settled({ ...seriesUpTo(registryId, at), descending: true })
    return entry && this.list(entry)
  }

  /** The newest entry, whatever its time. */
  last(registryId: string): Promise<ListEntry | undefined> {
    return this.#settled({ ...seriesUpTo(registryId), descending: true })
  }

  before(registryId: string, time: number): Promise<ListEntry | undefined> {
    const { above } = seriesUpTo(registryId)
    return this.#settled({ above, below: seriesId(registryId, time), descending: true })
  }

  async after(registryId: string, time: number): Promise<ListEntry | undefined> {
    const entry = await this.#settled(rangeAfter(registryId, time))
    await this.#refuseMisdated(registryId, entry)
    return entry
  }

  /** Every entry, oldest first. */
  async all(registryId: string): Promise<ListEntry[]> {
    const entries = await this.#scan(seriesUpTo(registryId))
    const last = entries.at(-1)
    if (last && !(await this.#stands(last))) return this.all(registryId)
    await this.#refuseMisdated(registryId, last)
    return entries
  }

  /** The entries after a time, settled or not. */
  laterThan(registryId: string, time: number): Promise<ListEntry[]> {
    return this.#scan(rangeAfter(registryId, time))
  }

  list({ id, revision }: ListEntry): Promise<RevocationStatusList> {
    return this.#lists.get(`${id} ${revision}`, async () => {
      const record = await this.store.get(LISTS, id)
      if (!record) throw new AnonCredsError('STORE_DAMAGED', 'A status list is missing from the store')
      return unpackList(record.value)
    })
  }

  async #first(query: StoreQuery): Promise<ListEntry | undefined> {
    const [record] = await this.store.find(LIST_TIMES, { ...query, limit: 1 })
    return record && entryOf(record)
  }

  async #scan(range: StoreQuery): Promise<ListEntry[]> {
    const entries = []
    for await (const record of scan(this.store, LIST_TIMES, range, 1024)) entries.push(entryOf(record))
    return entries
  }

  async #settled(query: StoreQuery): Promise<ListEntry | undefined> {
    for (;;) {
      const entry = await this.#first(query)
      if (!entry || (await this.#stands(entry))) return entry
    }
  }

  /** Gives `false` once a proposal has changed. One that its writer left stands, since it may hold a revocation. */
  async #stands({ id, revision, proposed }: ListEntry): Promise<boolean> {
    if (!proposed) return true
    return this.#proposals.get(`${id} ${revision}`, async () => {
      for (let [waited, pause] = [0, 4]; waited < SETTLING_MS; pause = Math.min(2 * pause, 200)) {
        await sleep(pause)
        waited += pause
        if ((await this.store.get(LIST_TIMES, id))?.revision !== revision) return false
      }
      return true
    })
  }

  /** Such a list is already published, so the one before it would hide its revocations. */
  async #refuseMisdated(registryId: string, entry: ListEntry | undefined): Promise<void> {
    // A ledger that was loaded from JSON has no head, and its times are the caller's own.
    if (!entry || !isMisdated(entry) || !(await this.store.get(LIST_HEADS, digest(registryId)))) return
    throw new AnonCredsError(
      'LEDGER_UNAVAILABLE',
      "The registry's last list is dated in the future. Check the clocks; its issuer's `flush` dates it again",
    )
  }
}

/** @internal */
export function isMisdated({ timestamp }: { timestamp: number }): boolean {
  return timestamp > nowInSeconds() + MOST_SKEW_SECONDS
}

function rangeAfter(registryId: string, time: number): StoreQuery {
  return { above: seriesId(registryId, time), below: seriesUpTo(registryId).below }
}

function entryOf(record: StoredRecord): ListEntry {
  const { id, revision, value } = record
  const fields = value === '' ? {} : parseRecord<ListTimeRecord>(record)
  return { ...fields, id, revision, timestamp: Number(id.split('/')[1]) }
}
