import type { PresentationRequest, RevocationStatusList } from '../../objects'
import type { Lookup } from '../../objects/lookup'
import { native } from '../../support/addon'
import { quote } from '../../support/arguments'
import { nowInSeconds } from '../../support/clock'
import { runNow, throwIfAborted } from '../../support/jobs'
import { AskedLists, isTimed } from './asked-lists'
import { type Obstacle, type ObstacleCause, type Refusal, toObstacle } from './obstacle'
import type { Question } from './questions'
import type { Entry, Wallet } from './wallet'

/** One sub-proof: a credential, what it answers, and the list that it proves non-revocation against. */
export interface Use {
  entry: Entry
  questions: Question[]
  statusList?: RevocationStatusList
}

/** Works out which credentials answer a request. It reads the wallet and the ledger, and sends nothing. @internal */
export class Planner {
  readonly #lists: AskedLists
  readonly #now = nowInSeconds()

  constructor(
    private readonly request: PresentationRequest,
    private readonly wallet: Wallet,
    lookup: Lookup,
    private readonly requireProvenKeys: boolean,
    private readonly signal?: AbortSignal,
  ) {
    this.#lists = new AskedLists(lookup, this.#now)
  }

  /** Call it first where the holder has not yet agreed to answer, so that the ledger learns nothing of its values. */
  fetchListsAhead(questions: Question[]): Promise<void> {
    return this.#lists.fetchAhead(questions, this.wallet, this.signal)
  }

  /** Picks for each group a credential that is already in use, or else the newest that fits. */
  async plan(groups: Question[][]): Promise<{ uses: Use[]; obstacles: Obstacle[] }> {
    const uses: Use[] = []
    const deferred: [Question[], Refusal | undefined][] = []
    const isChosen = (group: Question[]) => group.some((question) => question.credentialId !== undefined)
    for (const group of [...groups.filter(isChosen), ...groups.filter((group) => !isChosen(group))]) {
      if (await this.#join(uses, group)) continue
      const { found, refusal } = await this.search(group, 1)
      if (found[0]) uses.push(found[0])
      else deferred.push([group, refusal])
    }
    // A restriction on a value may be met by what a later group reveals.
    const obstacles: Obstacle[] = []
    for (const [group, refusal] of deferred) {
      if (await this.#join(uses, group)) continue
      obstacles.push(
        toObstacle(refusal ?? (await this.#explainAbsence(group, obstacles.length < MOST_EXPLAINED))),
      )
    }
    return { uses, obstacles }
  }

  /** Credentials that can answer a whole group, newest first, and what stopped the nearest that the index offered. */
  async search(group: Question[], limit: number): Promise<{ found: Use[]; refusal?: Refusal }> {
    const found: Use[] = []
    let refusal: Refusal | undefined
    const refusals = new Map<string, number>()
    for await (const entry of this.#candidates(group, refusals)) {
      throwIfAborted(this.signal)
      const outcome = await this.#try(entry, group)
      if ('cause' in outcome) {
        refusals.set(outcome.referent, (refusals.get(outcome.referent) ?? 0) + 1)
        refusal = nearer(refusal, outcome)
      } else if (found.push(outcome) === limit) break
    }
    return { found, refusal }
  }

  /** The index offered nothing, so this looks at credentials that lack one of its tags, and then at those that have any. */
  async #explainAbsence(group: Question[], lookFurther: boolean): Promise<Refusal> {
    const names = [...new Set(group.flatMap((question) => question.names))].map(quote).join(', ')
    const message = `the wallet has no credential that has ${names} and meets the restrictions`
    for (const plans of lookFurther ? looserPlans(plansFor(group)) : []) {
      let [nearest, seen] = [undefined as Refusal | undefined, 0]
      for await (const entry of this.wallet.candidates(plans)) {
        throwIfAborted(this.signal)
        const outcome = await this.#try(entry, group)
        if ('cause' in outcome) nearest = nearer(nearest, outcome)
        if (++seen === MOST_NEAR_MISSES) break
      }
      if (nearest) return { ...nearest, message: `${message} (in the nearest case, ${nearest.message})` }
    }
    return {
      referent: (group[0] as Question).referent,
      cause: { kind: 'no-credential' },
      message,
      faults: Infinity,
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
      if ('cause' in outcome) continue
      uses[position] = outcome
      return true
    }
    return false
  }

  /** The credential is known to meet `earlier`, and showing more cannot undo that, so only `added` are tested. */
  async #try(entry: Entry, added: Question[], earlier: Question[] = []): Promise<Use | Refusal> {
    const questions = [...earlier, ...added]
    const shown = new Set<string>()
    for (const { answer, normalNames } of questions)
      if (answer === 'reveal') for (const name of normalNames) shown.add(name)
    const positions = added.map((question) => question.position)
    const job = native.findObstacles(this.request.handle, positions, JSON.stringify(entry.summary), [
      ...shown,
    ])
    const reasons = JSON.parse(runNow(job)) as (Omit<Refusal, 'referent'> | null)[]
    const faults = reasons.reduce((sum, reason) => sum + (reason?.faults ?? 0), 0)
    for (const [position, question] of questions.entries()) {
      const reason = reasons[position - earlier.length]
      if ((question.credentialId ?? entry.id) !== entry.id) {
        const why = 'it must share a credential with a referent for which another was chosen'
        return cannot(entry, question, { kind: 'conflicting-choice' }, why)
      }
      if (reason) return { ...cannot(entry, question, reason.cause, reason.message), faults }
      if (question.isPredicate && shown.has(question.normalNames[0] as string)) {
        const why = 'one sub-proof cannot both reveal an attribute and prove a predicate on it'
        return cannot(
          entry,
          question,
          { kind: 'revealed-and-proven', attribute: question.names[0] as string },
          why,
        )
      }
    }
    if (this.requireProvenKeys && !entry.keyProven) {
      const why = "the issuer's key is not proven unable to mark the holder"
      return cannot(entry, added[0] as Question, { kind: 'unproven-key' }, why)
    }
    const timed = questions.filter(isTimed)
    return entry.revocable && timed[0]
      ? this.#withList({ entry, questions }, timed, timed[0])
      : { entry, questions }
  }

  async #withList(use: Use, timed: Question[], first: Question): Promise<Use | Refusal> {
    const {
      index,
      summary: { registryId },
    } = use.entry
    const refuse = (kind: 'no-registry' | 'no-status-list' | 'revoked', why: string) =>
      cannot(use.entry, first, { kind }, why)
    if (registryId === undefined || index === undefined)
      return refuse('no-registry', 'the credential was issued without a revocation registry')
    const from = Math.max(...timed.map(({ interval }) => interval?.from ?? 0))
    // An open interval may start after our own clock's "now", if the verifier's is ahead.
    const to = Math.min(...timed.map(({ interval }) => interval?.to ?? Math.max(this.#now, from)))
    const statusList = await this.#lists.at(registryId, to)
    if (!statusList)
      return refuse('no-status-list', "the credential's registry had no status list at the time asked")
    if (from > to && (await this.#lists.at(registryId, from))?.timestamp !== statusList.timestamp)
      return refuse('no-status-list', 'no one status list fits all the intervals')
    if (statusList.isRevoked(index)) return refuse('revoked', `the credential ${use.entry.id} is revoked`)
    return { ...use, statusList }
  }
}

const MOST_TAGS = 16
const MOST_PLANS = 256
/** How many candidates a predicate must stop before the rest are found by range. */
const SELECTIVE = 24
/** These bound the work of explaining a request that cannot be answered. */
const MOST_EXPLAINED = 8
const MOST_LOOSER_PLANS = 32
const MOST_NEAR_MISSES = 48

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

/** Two wider searches: for all of a plan's tags but one, and for any one tag. */
function looserPlans(plans: string[][]): string[][][] {
  const allButOne = plans.flatMap((tags) => tags.map((left) => tags.filter((tag) => tag !== left)))
  const anyOne = [...new Set(plans.flat())].map((tag) => [tag])
  return [allButOne.filter((tags) => tags.length > 1), anyOne].map((looser) =>
    looser.slice(0, MOST_LOOSER_PLANS),
  )
}

/** A credential that is only revoked is the nearest of all. Of two alike, the earlier one stays. */
function nearer(earlier: Refusal | undefined, later: Refusal): Refusal {
  const distance = ({ cause, faults }: Refusal) => (cause.kind === 'revoked' ? 0 : faults)
  return earlier && distance(earlier) <= distance(later) ? earlier : later
}

function cannot({ id }: Entry, { referent }: Question, cause: ObstacleCause, message: string): Refusal {
  return { referent, cause, message, faults: 1, credentialId: id }
}
