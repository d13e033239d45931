import type { RevocationStatusList } from '../../objects'
import type { Lookup } from '../../objects/lookup'
import { AnonCredsError } from '../../support/errors'
import { throwIfAborted } from '../../support/jobs'
import { LoadCache } from '../../support/load-cache'
import type { Question } from './questions'
import type { Wallet } from './wallet'

/** Each moment that a request names costs a fetch, and a list in memory, for each registry. */
const MOST_TIMES = 64
/** How many credentials are read for one referent, so that a large wallet is not read whole. */
const MOST_CANDIDATES = 256

type Loading = Promise<RevocationStatusList | undefined>

/** The status lists that one request needs. @internal */
export class AskedLists {
  readonly #onDemand = new LoadCache<RevocationStatusList | undefined>(MOST_TIMES)
  /** Failures stay here too, since a second try would show which list was needed. */
  readonly #ahead = new Map<string, Loading>()

  constructor(
    private readonly lookup: Lookup,
    private readonly now: number,
  ) {}

  at(registryId: string, time: number): Loading {
    const key = `${time} ${registryId}`
    return this.#ahead.get(key) ?? this.#onDemand.get(key, () => this.lookup.statusList(registryId, time))
  }

  /**
   * Fetches every list that the questions could need, whatever the credentials' values are. A ledger sees which times
   * it is asked about, so fetching only for the questions that a credential meets would tell it their answers.
   */
  async fetchAhead(questions: Question[], wallet: Wallet, signal: AbortSignal | undefined): Promise<void> {
    const timed = questions.filter(isTimed)
    if (this.#timesOf(timed).length > MOST_TIMES)
      throw new AnonCredsError('LIMIT_EXCEEDED', `The request's intervals name more than ${MOST_TIMES} times`)

    const searches = new Map<string, Set<string>>()
    const byRegistry = new Map<string, Question[]>()
    for (const question of timed) {
      const plans = plansWithoutValues(question)
      const search = JSON.stringify(plans)
      const registryIds = searches.get(search) ?? (await registriesOf(wallet, plans, signal))
      searches.set(search, registryIds)
      for (const id of registryIds) byRegistry.set(id, [...(byRegistry.get(id) ?? []), question])
    }
    for (const [registryId, asked] of byRegistry)
      for (const time of this.#timesOf(asked))
        this.#ahead.set(`${time} ${registryId}`, this.lookup.statusList(registryId, time))
    await Promise.allSettled(this.#ahead.values())
  }

  /** Each interval's end, and each start that another's end comes before. */
  #timesOf(questions: Question[]): number[] {
    const ends = questions.map(({ interval }) => interval?.to ?? this.now)
    const firstEnd = Math.min(...ends)
    const starts = questions.map(({ interval }) => interval?.from ?? 0).filter((from) => from > firstEnd)
    return [...new Set([...ends, ...starts])]
  }
}

/** Whether a revocable credential needs a status list to answer it. @internal */
export function isTimed(question: Question): boolean {
  return Boolean(question.interval ?? question.restrictsRegistry)
}

function plansWithoutValues({ plans }: Question): string[][] {
  const wider = plans.map((tags) => tags.filter((tag) => !tag.startsWith('value:')))
  return [...new Map(wider.map((tags) => [JSON.stringify(tags), tags])).values()]
}

async function registriesOf(
  wallet: Wallet,
  plans: string[][],
  signal: AbortSignal | undefined,
): Promise<Set<string>> {
  const registryIds = new Set<string>()
  let seen = 0
  for await (const { summary } of wallet.candidates(plans)) {
    throwIfAborted(signal)
    if (summary.registryId !== undefined) registryIds.add(summary.registryId)
    if (++seen === MOST_CANDIDATES) break
  }
  return registryIds
}
