import { randomUUID } from 'node:crypto'
import type { Store, StoreChange, StoredRecord } from '../../store'
import { parseRecord, scan, sortable } from '../../store/records'
import { codeOf } from '../../support/errors'
import { publishNotice } from '../../support/events'

const TASKS = 'didcomm.outbox'
/** The pauses between them double from one second, and so come to about two minutes. */
const MOST_TRIES = 8
const FIRST_PAUSE_MS = 1000
const MOST_AT_ONCE = 32

/** Work that is owed to a wallet. This is a stored format. */
export interface Task {
  exchangeId: string
  /** The message that it answers. */
  messageId: string
  /** What to post. Without it, the task is to sign the credential. */
  send?: { endpoint: string; envelope: string }
  tries: number
}

/** A task that its maker will commit, and then has the first turn at. */
export interface Lease {
  id: string
  task: Task
  change: StoreChange
}

export interface Worker {
  perform(task: Task): Promise<void>
  giveUp(task: Task, error: unknown): Promise<void>
}

/**
 * Tasks that outlive a process. An id starts with the time at which the task is due. Whoever takes one moves it to
 * a later time first, so it comes due again if that process dies.
 */
export class Outbox {
  readonly #inHand = new Set<string>()

  constructor(
    private readonly store: Store,
    private readonly leaseMs: number,
    private readonly worker: Worker,
  ) {}

  lease(task: Task, forMs = this.leaseMs): Lease {
    const id = `${sortable(Date.now() + forMs)}/${randomUUID()}`
    return { id, task, change: { collection: TASKS, id, value: JSON.stringify(task) } }
  }

  removal(id: string): StoreChange {
    return { collection: TASKS, id, value: null }
  }

  /** Makes one try at a task that is committed, by `work` if that is given. */
  async run({ id, task }: Lease, work = () => this.worker.perform(task)): Promise<void> {
    this.#inHand.add(id)
    try {
      const next = await work().then(
        () => [],
        (error: unknown) => this.#afterFailure(task, error),
      )
      await this.store.commit([this.removal(id), ...next])
    } finally {
      this.#inHand.delete(id)
    }
  }

  /** Tries each task that is due, or with `all` each that this process is not working on. */
  async runStored(all: boolean, shouldStop: () => boolean): Promise<void> {
    // Read first, as a task that fails is stored again further on.
    const ids: string[] = []
    for await (const { id } of scan(this.store, TASKS, all ? {} : { below: sortable(Date.now()) }))
      ids.push(id)
    const lane = async () => {
      for (let id = ids.shift(); id && !shouldStop(); id = ids.shift()) {
        const record = this.#inHand.has(id) ? undefined : await this.store.get(TASKS, id)
        if (record) await this.#take(record)
      }
    }
    const lanes = await Promise.allSettled(Array.from({ length: Math.min(ids.length, MOST_AT_ONCE) }, lane))
    for (const outcome of lanes) if (outcome.status === 'rejected') throw outcome.reason
  }

  async #take(record: StoredRecord): Promise<void> {
    const lease = this.lease(parseRecord<Task>(record))
    if (await this.store.commit([{ ...this.removal(record.id), ifRevision: record.revision }, lease.change]))
      await this.run(lease)
  }

  async #afterFailure(task: Task, error: unknown): Promise<StoreChange[]> {
    const [code, tries] = [codeOf(error), task.tries + 1]
    const isLast = tries >= MOST_TRIES || code === 'URL_REFUSED'
    publishNotice({ role: 'agent', notice: isLast ? 'reply-abandoned' : 'reply-postponed', code })
    if (!isLast) return [this.lease({ ...task, tries }, FIRST_PAUSE_MS * 2 ** task.tries).change]
    await this.worker.giveUp(task, error)
    return []
  }
}
