import { isDeepStrictEqual } from 'node:util'
import { isMisdated } from '../../ledger/store/list-history'
import type {
  CredentialDefinition,
  RevocationRegistryDefinition,
  RevocationRegistryPrivate,
} from '../../objects'
import { RevocationStatusList } from '../../objects'
import type { StoreChange } from '../../store'
import { retryOnConflict } from '../../store/records'
import { newRestoreMark } from '../../store/restore-mark'
import { AnonCredsError } from '../../support/errors'
import { KeyedQueue } from '../../support/keyed-queue'
import { LoadCache } from '../../support/load-cache'
import type { IssuerContext } from './issuer-context'
import { ListRecords, type StoredProgress } from './list-records'
import { reconcile } from './reconcile'

/** How long a call that can do without the ledger waits for a first look at it. */
const FIRST_LOOK_MS = 1000
/** Equal to no restore mark, so that whatever the ledger holds counts as the work of a lost history. */
const LOST_MARK = 'lost'

/** A published registry with its keys. */
export interface OwnRegistry {
  id: string
  keys: {
    definition: CredentialDefinition
    registry: RevocationRegistryDefinition
    privateKey: RevocationRegistryPrivate
  }
}

/** The issuer's list, once it has taken in the ledger's. */
interface Reading extends StoredProgress {
  list: RevocationStatusList
  onLedger: RevocationStatusList | undefined
}

/**
 * An issuer's status lists. A revocation is stored first and published second, so a crash between the two loses
 * nothing. A reinstatement goes the other way round, so that no backup holds one that a restore would repeat.
 */
export class StatusLists {
  readonly #records: ListRecords
  readonly #changing = new KeyedQueue()
  readonly #publishing = new KeyedQueue()
  readonly #nextRounds = new Map<string, Promise<void>>()
  readonly #looks = new LoadCache<true>(1024)

  constructor(private readonly context: IssuerContext) {
    this.#records = new ListRecords(context)
  }

  /** The issuer's list. The first call for a registry looks briefly at the ledger, which may know more. */
  async current(registry: OwnRegistry, mark: string): Promise<RevocationStatusList> {
    await this.#looks.get(`${mark} ${registry.id}`, () => this.#look(registry))
    return this.#records.list(registry.id)
  }

  /** The changes that store a registry's first list. */
  async opening({ id: registryId, keys }: OwnRegistry, wasLost: boolean): Promise<StoreChange[]> {
    const mark = wasLost ? LOST_MARK : await this.context.restoreMark()
    const progress = { registryId, listed: false, pending: [], reinstating: [], mark }
    const list = await RevocationStatusList.create({ registryId, ...keys })
    return this.#records.changes({ progress, revision: null }, list)
  }

  /** Resolves once the ledger has some list of the registry. */
  async ensureListed(registry: OwnRegistry): Promise<void> {
    if (!(await this.#records.progress(registry.id)).progress.listed) await this.publish(registry)
  }

  /** Stores revocations, without the ledger. */
  async revoke({ id, keys }: OwnRegistry, indexes: number[]): Promise<void> {
    const attempt = async () => {
      const { progress, revision } = await this.#records.progress(id)
      const list = await this.#records.list(id)
      const revoke = indexes.filter((index) => !list.isRevoked(index))
      // Those that are revoked already become pending too, so that the ledger is checked for them.
      const pending = [...new Set([...progress.pending, ...indexes])]
      const changed = revoke.length > 0 ? await list.update({ ...keys, revoke }) : undefined
      return this.#store({ progress: { ...progress, pending }, revision }, changed)
    }
    await this.#changing.run(id, () => retryOnConflict(attempt))
  }

  /** Resolves once everything that is stored by now is in force. Calls that wait together share one list. */
  publish(registry: OwnRegistry): Promise<void> {
    const { id } = registry
    const round =
      this.#nextRounds.get(id) ??
      this.#publishing.run(id, () => {
        this.#nextRounds.delete(id)
        return this.#publishPending(registry)
      })
    this.#nextRounds.set(id, round)
    return round
  }

  /** Resolves once the indexes are unrevoked on the ledger. */
  reinstate(registry: OwnRegistry, indexes: number[]): Promise<void> {
    const attempt = async () => {
      const { progress, revision, list, onLedger } = await this.#read(registry)
      const issue = indexes.filter((index) => list.isRevoked(index))
      if (issue.length === 0) return undefined
      // Pending, an index would be revoked again by whoever publishes next.
      if (issue.some((index) => progress.pending.includes(index))) return this.#send(list, onLedger)
      const reinstating = [...new Set([...progress.reinstating, ...issue])]
      if (!(await this.#store({ progress: { ...progress, reinstating }, revision }))) return false
      return this.#send(await list.update({ ...registry.keys, issue }), onLedger)
    }
    return this.#publishing.run(registry.id, () => retryOnConflict(attempt))
  }

  /** The ids of the registries whose lists may differ from the ledger's, or be dated by a clock that was wrong. */
  async unsettled(): Promise<Set<string>> {
    const [ids, now] = [new Set<string>(), await this.context.restoreMark()]
    for await (const { registryId, pending, reinstating, seenAt, mark } of this.#records.allProgress()) {
      const isOpen = pending.length > 0 || reinstating.length > 0 || mark !== now
      if (isOpen || seenAt === undefined || isMisdated({ timestamp: seenAt })) ids.add(registryId)
    }
    return ids
  }

  async #publishPending(registry: OwnRegistry): Promise<void> {
    let wanted: Set<number> | undefined
    await retryOnConflict(async () => {
      const reading = await this.#read(registry).catch((error: unknown) => this.#sendFirst(registry, error))
      if (!reading) return false
      const { progress, list, onLedger } = reading
      const mine = (wanted ??= new Set(progress.pending))
      return onLedger && !progress.pending.some((index) => mine.has(index))
        ? undefined
        : this.#send(list, onLedger)
    })
  }

  /** Some ledgers cannot tell "no list yet" from a failure, so a first list is offered all the same. */
  async #sendFirst({ id }: OwnRegistry, failure: unknown): Promise<undefined> {
    if ((await this.#records.progress(id)).progress.listed) throw failure
    const list = await this.#records.list(id)
    if (!(await this.context.publish((publisher) => publisher.publishStatusList(list, undefined))))
      throw failure
    await retryOnConflict(async () => {
      const { progress, revision } = await this.#records.progress(id)
      return this.#store({ progress: { ...progress, listed: true }, revision })
    })
    return undefined
  }

  /** Always `false`: whether the ledger took the list or another writer's, the next reading tells what is left to do. */
  async #send(list: RevocationStatusList, previous: RevocationStatusList | undefined): Promise<false> {
    await this.context.publish((publisher) => publisher.publishStatusList(list, previous))
    return false
  }

  async #look(registry: OwnRegistry): Promise<true> {
    const reading = this.#read(registry)
    reading.catch((error: unknown) => this.context.notice('ledger-not-checked', registry.id, error))
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, FIRST_LOOK_MS)
      void Promise.allSettled([this.context.calls.track(reading)]).then(() => resolve(clearTimeout(timer)))
    })
    return true
  }

  /** Reads the ledger's list, and takes it into the issuer's. */
  #read(registry: OwnRegistry): Promise<Reading> {
    return retryOnConflict(async () => {
      const { seenAt } = (await this.#records.progress(registry.id)).progress
      const onLedger = await this.context.latestList(registry.id)
      return this.#changing.run(registry.id, () => this.#takeIn(registry, onLedger, seenAt))
    })
  }

  async #takeIn(
    { id, keys }: OwnRegistry,
    onLedger: RevocationStatusList | undefined,
    seenAt: number | undefined,
  ): Promise<Reading | false> {
    const { progress, revision } = await this.#records.progress(id)
    // Another reader has been here meanwhile, so the list in hand may be older than what the store knows.
    if (progress.seenAt !== seenAt) return false
    const list = await this.#records.list(id)
    if (!onLedger) return { progress, revision, list, onLedger }
    if (!onLedger.fitsSize(keys.registry.size))
      throw new AnonCredsError('MISMATCH', "The ledger's status list and its registry differ in size")

    const ledger = { revoked: revokedIn(onLedger), timestamp: onLedger.timestamp ?? 0 }
    const next = reconcile(progress, revokedIn(list), ledger, await this.context.restoreMark())
    const { revoke, issue, isAhead } = next
    const changed =
      revoke.length + issue.length > 0 ? await list.update({ ...keys, revoke, issue }) : undefined
    if (!changed && isDeepStrictEqual(next.progress, progress)) return { progress, revision, list, onLedger }

    const marks = isAhead ? [newRestoreMark()] : []
    const stored = { ...next.progress, mark: marks[0]?.value ?? next.progress.mark }
    if (!(await this.#store({ progress: stored, revision }, changed, marks))) return false
    if (isAhead) this.context.notice('restore-detected', id)
    // A commit does not give the new revision, which a reinstatement needs.
    const after = await this.#records.progress(id)
    if (after.progress.seenAt !== stored.seenAt) return false
    return { ...after, list: await this.#records.list(id), onLedger }
  }

  async #store(
    progress: StoredProgress,
    list?: RevocationStatusList,
    more: StoreChange[] = [],
  ): Promise<boolean> {
    return this.context.store.commit([...(await this.#records.changes(progress, list)), ...more])
  }
}

/** Index 0 is never given to a credential, and ledgers differ in what they show there. */
function revokedIn(list: RevocationStatusList): Set<number> {
  const [entries, revoked] = [list.toJSON().revocationList, new Set<number>()]
  for (let index = entries.indexOf(1, 1); index > 0; index = entries.indexOf(1, index + 1)) revoked.add(index)
  return revoked
}
