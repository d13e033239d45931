import { setTimeout as sleep } from 'node:timers/promises'
import type { RevocationStatusList } from '../../objects'
import type { Store, StoreChange } from '../../store'
import { readJson, retryOnConflict } from '../../store/records'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import { AnonCredsError } from '../../support/errors'
import { publishNotice } from '../../support/events'
import { isMisdated, type ListEntry, type ListHistory } from './list-history'
import { packList } from './list-packing'
import { LIST_HEADS, LIST_TIMES, LISTS, listTimeRecord, seriesId } from './records'

const LEAST_LEAD_MS = 20
const MOST_LEAD_MS = 20_000
const MOST_MOVES = 4
/** A clock that shows an earlier time has been reset, and must not be allowed to date history again. */
const EARLIEST_CLOCK = Date.UTC(2026, 0) / 1000

/** A registry's last list, and the revision on which a writer's next commit depends. */
interface Head {
  entry?: ListEntry
  revision: string | null
}

/**
 * Adds lists so that what was in force at any time never changes afterwards. A list is proposed for a second that
 * has not begun. If that commit ends in time the list is confirmed, and otherwise it moves to a later second. @internal
 */
export class ListWriter {
  constructor(
    private readonly store: Store,
    private readonly history: ListHistory,
  ) {}

  async latest(registryId: string): Promise<RevocationStatusList | undefined> {
    const { entry } = await this.#head(registryId)
    return entry && this.history.list(entry)
  }

  /** Resolves once the list is in force, or gives `false` if the last one is not of the time `previous`. */
  async append(registryId: string, list: RevocationStatusList, previous?: number): Promise<boolean> {
    const { entry, revision } = await this.#head(registryId)
    if (entry?.timestamp !== previous) return false
    // Nothing was in force before a first list, so it can begin at once.
    if (!entry) return this.store.commit(await this.#changes(registryId, list, nowInSeconds(), revision))
    if (!(await this.#propose(registryId, list, revision, [], entry.timestamp))) return false
    await this.#head(registryId)
    return true
  }

  /** The head once it is settled and in force. This finishes a dead writer's work, and mends a wrong clock's. */
  #head(registryId: string): Promise<Head> {
    return retryOnConflict(async () => {
      const head = await readJson<number>(this.store, LIST_HEADS, digest(registryId))
      if (!head) return { revision: null }
      const entry = await this.history.last(registryId)
      if (entry?.timestamp !== head.value) return false
      if (isMisdated(entry)) {
        await this.#redate(registryId, entry, head.revision)
        return false
      }
      if (entry.proposed) {
        await this.#confirm(entry)
        return false
      }
      // In short steps, because the clock may be set back meanwhile.
      while (nowInSeconds() < entry.timestamp && !isMisdated(entry))
        await sleep(Math.min(entry.timestamp * 1000 - Date.now(), 1000))
      return !isMisdated(entry) && { entry, revision: head.revision }
    })
  }

  /** Withdraws the lists that have yet to begin, and publishes the last of them from now on. */
  async #redate(registryId: string, last: ListEntry, revision: string): Promise<void> {
    const now = nowInSeconds()
    if (now < EARLIEST_CLOCK)
      throw new AnonCredsError('LEDGER_UNAVAILABLE', "This machine's clock is years behind; set it first")
    const withdrawn = await this.history.laterThan(registryId, now)
    const list = await this.history.list(last)
    const isTaken = (await this.history.before(registryId, now + 1))?.timestamp === now
    // Readers are refused until this commit, so the list can begin at once. A later start would leave a moment in
    // which they get the list before it, without revocations that were acknowledged long ago.
    const isMended = isTaken
      ? await this.#propose(registryId, list, revision, withdrawn, now)
      : await this.store.commit([
          ...(await this.#changes(registryId, list, now, revision)),
          ...withdrawn.map(removalOf),
        ])
    if (isMended) publishNotice({ role: 'issuer', notice: 'list-redated', id: registryId })
  }

  /** Whether the list is now the registry's, at a time after `floor`. */
  async #propose(
    registryId: string,
    list: RevocationStatusList,
    revision: string | null,
    withdrawn: ListEntry[],
    floor: number,
  ): Promise<boolean> {
    for (let [moves, lead] = [0, LEAST_LEAD_MS]; ; moves++) {
      const start = Date.now()
      const timestamp = Math.max(Math.floor((start + lead) / 1000), floor) + 1
      const removals = withdrawn.filter((entry) => entry.timestamp !== timestamp).map(removalOf)
      const changes = await this.#changes(registryId, list, timestamp, revision, true)
      // A move fails only if another writer has confirmed the proposal where it was.
      if (!(await this.store.commit([...changes, ...removals]))) return moves > 0
      const end = Date.now()

      const head = await readJson<number>(this.store, LIST_HEADS, digest(registryId))
      const [entry] = await this.history.laterThan(registryId, timestamp - 1)
      if (head?.value !== timestamp || entry?.timestamp !== timestamp || !entry.proposed) return true
      if (end < timestamp * 1000 || moves === MOST_MOVES) {
        await this.#confirm(entry)
        return true
      }
      ;[revision, withdrawn, floor] = [head.revision, [entry], timestamp]
      lead = Math.min(2 * (end - start), MOST_LEAD_MS)
    }
  }

  #confirm({ id, revision }: ListEntry): Promise<boolean> {
    return this.store.commit([{ ...listTimeRecord(id, {}), ifRevision: revision }])
  }

  async #changes(
    registryId: string,
    list: RevocationStatusList,
    timestamp: number,
    ifRevision: string | null,
    proposed?: true,
  ): Promise<StoreChange[]> {
    const [id, dated] = [seriesId(registryId, timestamp), list.withTimestamp(timestamp)]
    return [
      { collection: LIST_HEADS, id: digest(registryId), value: String(timestamp), ifRevision },
      { collection: LISTS, id, value: await packList(dated) },
      listTimeRecord(id, { proposed }),
    ]
  }
}

function removalOf({ id, revision }: ListEntry): StoreChange {
  return { collection: LIST_TIMES, id, value: null, ifRevision: revision }
}
