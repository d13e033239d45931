import type { PresentationRequest, RevocationStatusList } from '../../objects'
import type { Lookup } from '../../objects/lookup'
import { native } from '../../support/addon'
import { quote } from '../../support/arguments'
import { LoadCache } from '../../support/load-cache'
import { nowInSeconds } from '../../support/clock'
import { runNow, throwIfAborted } from '../../support/jobs'
import type { Question } from './questions'
import type { Entry, Wallet } from './wallet'

/** Why a referent cannot be answered. */
export interface Obstacle {
  code: 'CANNOT_PRESENT' | 'CREDENTIAL_REVOKED'
  referent: string
  message: string
}

/** One sub-proof: a credential, what it answers, and the list that it proves non-revocation against. */
export interface Use {
  entry: Entry
  questions: Question[]
  statusList?: RevocationStatusList
}

/** Works out which credentials answer a request. It reads the wallet and the ledger, and sends nothing. @internal */
export class Planner {
  readonly #lists = new LoadCache<RevocationStatusList | undefined>(64)
  readonly #now = nowInSeconds()

  constructor(
    private readonly request: PresentationRequest,
    private readonly wallet: Wallet,
    private readonly lookup: Lookup,
    private readonly signal?: AbortSignal,
  ) {}

  /** Picks for each group a credential that is already in use, or else the newest that fits. */
  async plan(groups: Question[][]): Promise<{ uses: Use[]; obstacles: Obstacle[] }> {
    const uses: Use[] = []
    const deferred: [Question[], Obstacle][] = []
    const isChosen = (group: Question[]) => group.some((question) => question.credentialId !== undefined)
    for (const group of [...groups.filter(isChosen), ...groups.filter((group) => !isChosen(group))]) {
      if (await this.#join(uses, group)) continue
      const { found, obstacle } = await this.search(group, 1)
      if (found[0]) uses.push(found[0])
      else deferred.push([group, obstacle])
    }
    // A restriction on a value may be met by what a later group reveals.
    const obstacles: Obstacle[] = []
    for (const [group, obstacle] of deferred) if (!(await this.#join(uses, group))) obstacles.push(obstacle)
    return { uses, obstacles }
  }

  /** Credentials that can answer a whole group, newest first, and what stopped the nearest that cannot. */
  async search(group: Question[], limit: number): Promise<{ found: Use[]; obstacle: Obstacle }> {
    const found: Use[] = []
    let obstacle: Obstacle | undefined
    const refusals = new Map<string, number>()
    for await (const entry of this.#candidates(group, refusals)) {
      throwIfAborted(this.signal)
      const outcome = await this.#try(entry, group)
      if ('code' in outcome) {
        refusals.set(outcome.referent, (refusals.get(outcome.referent) ?? 0) + 1)
        if (!obstacle || (outcome.code === 'CREDENTIAL_REVOKED' && obstacle.code !== outcome.code))
          obstacle = outcome
      } else if (found.push(outcome) === limit) break
    }
    const [first] = group as [Question]
    const names = [...new Set(group.flatMap((question) => question.names))].map(quote).join(', ')
    return {
      found,
      obstacle:
        obstacle ??
        cannot(first, `the wallet has no credential that has ${names} and meets the restrictions`),
    }
  }

  /** The caller counts in `refusals` how many candidates each referent has stopped. */
  async *#candidates(group: Question[], refusals: Map<string, number>): AsyncGenerator<Entry, void> {
    const chosen = group.find((question) => question.credentialId !== undefined)?.credentialId
    if (chosen !== undefined) return yield* [await this.wallet.get(chosen)]
    for await (const entry of this.wallet.candidates(plansFor(group))) {
      yield entry
      // Searching by range takes dozens of queries, so it waits until a predicate has shown itself to be selective.
      const selective = group.find(({ ranges, referent }) => ranges && refusals.get(referent) === SELECTIVE)
      if (selective) return yield* this.wallet.candidates(plansFor(group, selective.ranges), entry.id)
    }
  }

  async #join(uses: Use[], group: Question[]): Promise<boolean> {
    for (const [position, { entry, questions }] of uses.entries()) {
      const outcome = await this.#try(entry, group, questions)
      if ('code' in outcome) continue
      uses[position] = outcome
      return true
    }
    return false
  }

  /** The credential is known to meet `earlier`, and showing more cannot undo that, so only `added` are tested. */
  async #try(entry: Entry, added: Question[], earlier: Question[] = []): Promise<Use | Obstacle> {
    const questions = [...earlier, ...added]
    const shown = new Set<string>()
    for (const { answer, normalNames } of questions)
      if (answer === 'reveal') for (const name of normalNames) shown.add(name)
    const positions = added.map((question) => question.position)
    const reasons = runNow(
      native.findObstacles(this.request.handle, positions, JSON.stringify(entry.summary), [...shown]),
    )
    for (const [position, question] of questions.entries()) {
      const reason = reasons[position - earlier.length]
      if ((question.credentialId ?? entry.id) !== entry.id)
        return cannot(question, 'it must share a credential with a referent for which another was chosen')
      if (reason) return cannot(question, reason)
      if (question.isPredicate && shown.has(question.normalNames[0] as string)) {
        return cannot(question, 'one sub-proof cannot both reveal an attribute and prove a predicate on it')
      }
    }
    const timed = questions.filter((question) => question.interval ?? question.restrictsRegistry)
    return entry.revocable && timed[0]
      ? this.#withList({ entry, questions }, timed, timed[0])
      : { entry, questions }
  }

  async #withList(use: Use, timed: Question[], first: Question): Promise<Use | Obstacle> {
    const {
      index,
      summary: { registryId },
    } = use.entry
    if (registryId === undefined || index === undefined)
      return cannot(first, 'the credential was issued without a revocation registry')
    const from = Math.max(...timed.map(({ interval }) => interval?.from ?? 0))
    // An open interval may start after our own clock's "now", if the verifier's is ahead.
    const to = Math.min(...timed.map(({ interval }) => interval?.to ?? Math.max(this.#now, from)))
    const listAt = (at: number) =>
      this.#lists.get(`${at} ${registryId}`, () => this.lookup.statusList(registryId, at))
    const statusList = await listAt(to)
    if (!statusList) return cannot(first, "the credential's registry had no status list at the time asked")
    if (from > to && (await listAt(from))?.timestamp !== statusList.timestamp)
      return cannot(first, 'no one status list fits all the intervals')
    if (statusList.isRevoked(index))
      return { ...cannot(first, `the credential ${use.entry.id} is revoked`), code: 'CREDENTIAL_REVOKED' }
    return { ...use, statusList }
  }
}

const MOST_TAGS = 16
const MOST_PLANS = 256
/** How many candidates a predicate must stop before the rest are found by range. */
const SELECTIVE = 24

/** Sets of tags such that each answer to the group has all the tags of one. */
function plansFor(group: Question[], ranges?: string[]): string[][] {
  // Every answer has the tags of each question that has one plan, and of one plan of any other.
  const common = group.flatMap(({ plans }) => (plans.length === 1 ? plans.flat() : []))
  let plans = group.find(({ plans }) => plans.length !== 1)?.plans ?? [[]]
  if (ranges) {
    const narrowed = ranges.length * plans.length > MOST_PLANS ? [[]] : plans
    plans = ranges.flatMap((range) => narrowed.map((tags) => [range, ...tags]))
  }
  return plans.map((tags) => [...new Set([...tags, ...common])].slice(0, MOST_TAGS))
}

function cannot({ referent }: Question, why: string): Obstacle {
  return { code: 'CANNOT_PRESENT', referent, message: `Cannot answer ${quote(referent)}: ${why}` }
}
