import type { RevocationStatusList } from '../../objects'
import { nowInSeconds } from '../../support/clock'
import { currentPeriod } from '../web/period-cache'
import { RecentMap } from '../web/recent-map'
import { CACHED_LISTS, wentBack } from '../web/resolved-objects'
import { SharedFetches } from '../web/shared-fetches'
import type { ObjectId } from '../web/web-did'

const REMEMBERED_REGISTRIES = 10_000

/** A list, with when it began and, once it has been replaced, when it ended. @internal */
export interface DatedList {
  list: RevocationStatusList
  from: number
  until: number | undefined
}

type FetchList = (at: number) => Promise<DatedList | undefined>

/** What came of asking for one time. */
interface Answer {
  asked: number
  outcome: PromiseSettledResult<DatedList | undefined>
}

/**
 * Finds the list in force at a time with few fetches. A did:web server is asked about one time, but its answer holds
 * for the list's whole life, so one fetch serves callers who ask about different times.
 * @internal
 */
export class ListFinder {
  readonly #fetches = new SharedFetches<Answer, number>()
  /** When each registry's newest known list began. */
  readonly #newest = new RecentMap<number>(REMEMBERED_REGISTRIES)
  /** The newest list is never among these: the next moment may replace it. */
  #replaced: (DatedList & { registryId: string; period: number })[] = []

  constructor(private readonly cacheSeconds: number) {}

  async find(id: ObjectId, at: number, fetch: FetchList): Promise<RevocationStatusList | undefined> {
    // Most callers want the newest list, so the first round asks for the latest time. Later rounds halve the rest.
    for (let side = at > nowInSeconds() ? 'ahead' : ''; ;) {
      const known = this.#known(id.id, at)
      if (known) return known
      const share = side === '' ? 1 : 0.5
      const { asked, outcome } = await this.#fetches.run(`${side} ${id.id}`, at, async (times) => {
        const time = times.sort((a, b) => a - b)[Math.floor((times.length - 1) * share)] ?? at
        const [outcome] = await Promise.allSettled([this.#fetchAndKeep(id, time, fetch)])
        return { asked: time, outcome }
      })
      if (outcome.status === 'fulfilled') {
        const found = outcome.value
        if (asked === at || (found && found.from <= at && at < (found.until ?? asked))) return found?.list
      } else if (asked === at || side === '') {
        // In later rounds a stranger may have chosen the time, so its failure is not the others'.
        throw outcome.reason
      }
      side += at < asked ? '<' : '>'
    }
  }

  #known(registryId: string, at: number): RevocationStatusList | undefined {
    const period = currentPeriod(this.cacheSeconds)
    return this.#replaced.find(
      (one) =>
        one.period === period && one.registryId === registryId && one.from <= at && at < (one.until ?? 0),
    )?.list
  }

  async #fetchAndKeep({ id, did }: ObjectId, at: number, fetch: FetchList): Promise<DatedList | undefined> {
    // Read first, as a later fetch may overtake this one.
    const [seen, period] = [this.#newest.get(id) ?? 0, currentPeriod(this.cacheSeconds)]
    const found = await fetch(at)
    if (!found) return undefined
    if (found.from < seen && seen <= at) throw wentBack(did)
    this.#newest.set(id, Math.max(found.from, this.#newest.get(id) ?? 0))
    if (found.until !== undefined)
      this.#replaced = [{ ...found, registryId: id, period }, ...this.#replaced].slice(0, CACHED_LISTS)
    return found
  }
}
