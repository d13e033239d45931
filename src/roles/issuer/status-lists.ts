import { AnonCredsError } from '../../support/errors'
import { RevocationStatusList } from '../../objects'
import { readInPool } from '../../objects/wire'
import type { StoreChange } from '../../store'
import { parseRecord, readJson, retryOnConflict, scan } from '../../store/records'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import { KeyedQueue } from '../../support/keyed-queue'
import type { IssuerContext } from './issuer-context'

/** Each registry's list as the issuer has decided it. The ledger follows. */
const LISTS = 'issuer.lists'
/** How far it has followed. Written with every change of the list, so its revision guards both. */
const PROGRESS = 'issuer.list-progress'

interface Progress {
  registryId: string
  version: number
  published: number
}

/** An issuer's status lists. A change is stored first and published second, so a crash between the two loses nothing. */
export class StatusLists {
  readonly #changing = new KeyedQueue()
  readonly #publishing = new KeyedQueue()

  constructor(private readonly context: IssuerContext) {}

  async current(registryId: string): Promise<RevocationStatusList> {
    const record = await this.context.store.get(LISTS, this.#idOf(registryId))
    return readInPool(RevocationStatusList, record?.value ?? missing())
  }

  /** Stores a changed list, and gives its version. */
  change(
    registryId: string,
    update: (list: RevocationStatusList) => Promise<RevocationStatusList>,
  ): Promise<number> {
    const attempt = async () => {
      const progress = await this.#progress(registryId)
      const list = await update(await this.current(registryId))
      return (
        (await this.context.store.commit(this.changesTo(registryId, list, progress))) &&
        progress.value.version + 1
      )
    }
    return this.#changing.run(registryId, () => retryOnConflict(attempt))
  }

  /** The changes that store a registry's next list, or without `progress` its first. */
  changesTo(
    registryId: string,
    list: RevocationStatusList,
    progress?: { value: Progress; revision: string },
  ): StoreChange[] {
    const { version = 0, published = 0 } = progress?.value ?? {}
    return [
      { collection: LISTS, id: this.#idOf(registryId), value: list.jsonText },
      this.#progressChange({ registryId, version: version + 1, published }, progress?.revision ?? null),
    ]
  }

  /** Resolves once a version, or a later one, is in force. Changes that wait together go out as one list. */
  publish(registryId: string, version: number): Promise<void> {
    const attempt = async () => {
      // The ledger is read before the store, so what replaces its list is never older than it.
      const [read] = await Promise.allSettled([this.context.lookup.statusList(registryId, nowInSeconds())])
      const { value: progress } = await this.#progress(registryId)
      if (progress.published >= version) return
      // Some ledgers cannot tell "no list yet" from a failure, so a first list is offered all the same.
      if (read.status === 'rejected' && progress.version > 1) throw read.reason
      const previous = read.status === 'fulfilled' ? read.value : undefined
      const list = await this.current(registryId)
      if (!(await this.context.publish((publisher) => publisher.publishStatusList(list, previous)))) {
        if (read.status === 'rejected') throw read.reason
        return false
      }
      await this.#changing.run(registryId, () =>
        retryOnConflict(() => this.#markPublished(registryId, progress.version)),
      )
    }
    return this.#publishing.run(registryId, async () => {
      if ((await this.#progress(registryId)).value.published < version) await retryOnConflict(attempt)
    })
  }

  /** Publishes every list that is ahead of the ledger. One that fails does not hold back the others. */
  async publishPending(): Promise<void> {
    const pending: Progress[] = []
    for await (const record of scan(this.context.store, PROGRESS, { tags: [this.context.key] }))
      pending.push(parseRecord(record))
    await allSettledOrThrow(pending.map(({ registryId, version }) => this.publish(registryId, version)))
  }

  async #markPublished(registryId: string, version: number): Promise<boolean> {
    const { value, revision } = await this.#progress(registryId)
    return (
      value.published >= version ||
      this.context.store.commit([this.#progressChange({ ...value, published: version }, revision)])
    )
  }

  async #progress(registryId: string) {
    return (await readJson<Progress>(this.context.store, PROGRESS, this.#idOf(registryId))) ?? missing()
  }

  #progressChange(progress: Progress, ifRevision: string | null): StoreChange {
    const tags = progress.published < progress.version ? [this.context.key] : []
    return {
      collection: PROGRESS,
      id: this.#idOf(progress.registryId),
      value: JSON.stringify(progress),
      tags,
      ifRevision,
    }
  }

  #idOf(registryId: string): string {
    return digest(this.context.key, registryId)
  }
}

/** Waits for all, so that nothing is still running when the first failure is thrown. */
export async function allSettledOrThrow(work: Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(work)
  await Promise.all(work)
}

function missing(): never {
  throw new AnonCredsError('STORE_DAMAGED', "A registry's status list is missing from the issuer's store")
}
