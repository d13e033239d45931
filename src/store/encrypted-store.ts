import { AnonCredsError } from '../support/errors'
import { checkFlag, checkInteger, checkOptions } from '../support/arguments'
import type { LongJobOptions } from '../support/jobs'
import type { Backend, Tables } from './backend'
import { inBatches, type LooseRecord } from './batches'
import { checkChanges, checkQuery, isStorable, type CheckedChange } from './checks'
import { repeatedRecord } from './export-file'
import { checkSecret, Keys, type StoreSecret } from './keys'
import { readEverything, readPage, readPages } from './pages'
import { stepper } from './progress'
import type { Store, StoreChange, StoredRecord, StoreQuery } from './store'

/** What opening any encrypted store takes. */
export type OpenStoreOptions = StoreSecret & {
  /** Whether to create the store if there is none; by default yes. Otherwise that is `NOT_FOUND`. */
  create?: boolean
  /** The longest wait for a lock or a connection. 30 seconds by default. */
  timeoutMs?: number
}

/** @internal */
export interface Unlocked {
  backend: Backend
  keys: Keys
}

/** What `SqliteStore` and `PostgresStore` share: all that touches a key or a plain record. */
export abstract class EncryptedStore implements Store {
  readonly #backend: Backend
  #keys: Keys
  #keyChange: Promise<void> | undefined
  readonly #running = new Set<Promise<unknown>>()
  #closing: Promise<void> | undefined

  /** @internal */
  protected constructor(unlocked: Unlocked) {
    if (!unlocked?.backend)
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        'This store is not made with `new`. Await its static `open`',
      )
    this.#backend = unlocked.backend
    this.#keys = unlocked.keys
  }

  async get(collection: string, id: string): Promise<StoredRecord | undefined> {
    const storable = isStorable(collection, id)
    return this.#run(async (keys) => {
      if (!storable) return undefined
      const only = { low: Buffer.from(id), high: Buffer.from(`${id}\0`), limit: 1, maxBytes: 1 }
      const selection = { ...only, collection, tags: Buffer.alloc(0), descending: false }
      const [record] = await keys.open(collection, await this.#backend.tables(keys.header).select(selection))
      return record
    })
  }

  async find(collection: string, query: StoreQuery = {}): Promise<StoredRecord[]> {
    const checked = checkQuery(collection, query)
    return this.#run(async (keys) => {
      if (!checked) return []
      const { records, rest } = await readPage(this.#backend.tables(keys.header), keys, collection, checked)
      if (!rest) return records
      // Start again, so that all the pages show one moment.
      return this.#backend.snapshot(keys.header, async (session) => {
        const all = []
        for await (const page of readPages(session, keys, collection, checked)) all.push(...page)
        return all
      })
    })
  }

  async commit(changes: readonly StoreChange[]): Promise<boolean> {
    const batches = inBatches(checkChanges(changes))
    return this.#run((keys) =>
      batches.length <= 1
        ? writeAll(this.#backend.tables(keys.header), keys, batches)
        : this.#backend.exclusively(keys.header, (session) => writeAll(session, keys, batches)),
    )
  }

  async collections(): Promise<string[]> {
    return this.#run((keys) => this.#backend.tables(keys.header).collections())
  }

  /**
   * Encrypts every record again under a new data key, locked with a new secret, in one transaction. Others who have
   * the store open get `STORE_KEY_CHANGED` from then on.
   *
   * @example
   * await store.changeKey({ passphrase: newPassphrase })
   */
  async changeKey(options: StoreSecret & LongJobOptions): Promise<void> {
    const secret = checkSecret(checkOptions(options, ['passphrase', 'key', 'signal', 'onProgress']))
    const step = stepper(options)
    await this.#run(async (old) => {
      const keys = await Keys.create(secret)
      let finish = () => {}
      try {
        await this.#backend.exclusively(old.header, async (session) => {
          this.#keyChange = new Promise((resolve) => (finish = resolve))
          for await (const page of readEverything(session, old, step))
            await session.write(await keys.seal(page))
          await session.replaceHeader(keys.header)
          return true
        })
        this.#keys = keys
      } finally {
        finish()
      }
      await this.#backend.erase()
    })
  }

  /** Waits for the calls under way, then releases the database and wipes the key. */
  close(): Promise<void> {
    this.#closing ??= Promise.allSettled(this.#running).then(() => {
      this.#keys.release()
      return this.#backend.close()
    })
    return this.#closing
  }

  /** Hands over every record as of one moment. @internal */
  readSnapshot<T>(
    step: (done: number, total: number) => void,
    use: (batches: AsyncIterable<LooseRecord[]>) => Promise<T>,
  ): Promise<T> {
    return this.#run((keys) =>
      this.#backend.snapshot(keys.header, (session) => use(readEverything(session, keys, step))),
    )
  }

  /** Writes all the records in one transaction, or gives `false` if the store is not empty. @internal */
  fill(batches: AsyncIterable<LooseRecord[]>): Promise<boolean> {
    return this.#run((keys) =>
      this.#backend.exclusively(keys.header, async (session) => {
        if ((await session.collections()).length > 0) return false
        for await (const batch of batches) {
          const changes = batch.map((record) => ({ ...record, ifRevision: null }))
          if (!(await session.write(await keys.seal(changes)))) throw repeatedRecord()
        }
        return true
      }),
    )
  }

  async #run<T>(work: (keys: Keys) => Promise<T>): Promise<T> {
    if (this.#closing) throw new AnonCredsError('STORE_CLOSED', 'The store is closed')
    const running = this.#withCurrentKeys(work)
    this.#running.add(running)
    try {
      return await running
    } finally {
      this.#running.delete(running)
    }
  }

  /** Work that this object's own key change overtook has done nothing yet, and starts again. */
  async #withCurrentKeys<T>(work: (keys: Keys) => Promise<T>): Promise<T> {
    await this.#keyChange
    const keys = this.#keys
    try {
      return await work(keys)
    } catch (error) {
      if (!hasCode(error, 'STORE_KEY_CHANGED')) throw error
      await this.#keyChange
      if (keys === this.#keys) throw error
      return this.#withCurrentKeys(work)
    }
  }
}

/** The fields of {@link OpenStoreOptions}. @internal */
export const OPEN_FIELDS = ['passphrase', 'key', 'create', 'timeoutMs'] as const

/** Opens or creates a store. Nothing is written before the format and the secret are found good. @internal */
export async function unlock(
  options: OpenStoreOptions,
  name: string,
  connect: (settings: { create: boolean; timeoutMs: number }) => Promise<Backend>,
): Promise<Unlocked> {
  const secret = checkSecret(options)
  const create = checkFlag(options.create, 'create', true)
  const timeoutMs = checkInteger(options.timeoutMs ?? 30_000, 'timeoutMs', 1, 86_400_000)
  const backend = await connect({ create, timeoutMs })
  const attempt = async () => {
    const header = await backend.header()
    if (!header && !create) throw noStore(name)
    const keys = await (header ? Keys.unlock(header, secret) : Keys.create(secret))
    await backend.prepare(keys.header)
    return { backend, keys }
  }
  try {
    return await attempt().catch((error: unknown) => {
      // Another process created the store first.
      if (hasCode(error, 'STORE_KEY_CHANGED')) return attempt()
      throw error
    })
  } catch (error) {
    await backend.close()
    throw error
  }
}

/** @internal */
export function noStore(name: string): AnonCredsError {
  return new AnonCredsError('NOT_FOUND', `There is no store at ${name}`)
}

/** @internal */
export function hasCode(error: unknown, code: string): boolean {
  return (error as { code?: unknown } | undefined)?.code === code
}

async function writeAll(tables: Tables, keys: Keys, batches: CheckedChange[][]): Promise<boolean> {
  for (const batch of batches) if (!(await tables.write(await keys.seal(batch)))) return false
  return true
}
