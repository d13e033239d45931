import { setTimeout as sleep } from 'node:timers/promises'
import type { Handle, JobOf } from '../../../binding'
import { native } from '../../support/addon'
import { runInPool } from '../../support/jobs'
import type { Backend, SealedChange, Session, Tables } from '../backend'
import { hasCode } from '../encrypted-store'

const ERASE_WAIT_MS = 2000

/** One connection writes and another reads, so that reads never wait for a lock or a sync. @internal */
export class SqliteBackend implements Backend {
  #reader: Connection | undefined

  private constructor(
    private readonly path: string,
    private readonly timeoutMs: number,
    private readonly writer: Connection,
  ) {}

  static async connect(path: string, create: boolean, timeoutMs: number): Promise<SqliteBackend> {
    return new SqliteBackend(path, timeoutMs, await Connection.open(path, create, timeoutMs))
  }

  async header(): Promise<Buffer | undefined> {
    return (await this.writer.run(native.sqliteHeader)) ?? undefined
  }

  async prepare(header: Buffer): Promise<void> {
    await this.writer.run((handle) => native.sqlitePrepare(handle, header))
    this.#reader = await this.#connect()
  }

  tables(header: Buffer): Tables {
    const reader = this.#reader ?? this.writer
    return {
      select: (selection) => reader.inTurn((until) => reader.session(header, until).select(selection)),
      collections: () => reader.inTurn((until) => reader.session(header, until).collections()),
      write: (changes) => this.writer.inTurn((until) => this.writer.session(header, until).write(changes)),
    }
  }

  async snapshot<T>(header: Buffer, work: (session: Session) => Promise<T>): Promise<T> {
    const connection = await this.#connect()
    try {
      await connection.run((handle) => native.sqliteBegin(handle, header, false))
      return await work(connection.session(header))
    } finally {
      await connection.close()
    }
  }

  exclusively(header: Buffer, work: (session: Session) => Promise<boolean>): Promise<boolean> {
    const { writer } = this
    return writer.inTurn(async (until) => {
      await writer.run((handle) => native.sqliteBegin(handle, header, true), until)
      let commit = false
      try {
        return (commit = await work(writer.session(header)))
      } finally {
        // Never repeated: a commit that fails has been rolled back.
        await writer.run((handle) => native.sqliteEnd(handle, commit), 0)
      }
    })
  }

  async erase(): Promise<void> {
    const erased = this.writer.inTurn(() => this.writer.run(native.sqliteEraseLog, now() + ERASE_WAIT_MS))
    // The change is committed, and must not look as if it failed. A later checkpoint finishes the erasing.
    await erased.catch(() => {})
  }

  async close(): Promise<void> {
    await this.#reader?.close()
    await this.writer.close()
  }

  #connect(): Promise<Connection> {
    return Connection.open(this.path, false, this.timeoutMs)
  }
}

class Connection {
  #lastInLine: Promise<unknown> = Promise.resolve()

  private constructor(
    private readonly handle: Handle,
    private readonly timeoutMs: number,
  ) {}

  static async open(path: string, create: boolean, timeoutMs: number): Promise<Connection> {
    return new Connection(await retry(() => native.sqliteConnect(path, create), now() + timeoutMs), timeoutMs)
  }

  /** Queues work here, where waiting costs no thread. Time in the queue counts towards `until`. */
  inTurn<T>(work: (until: number) => Promise<T>): Promise<T> {
    const until = now() + this.timeoutMs
    const result = this.#lastInLine.then(() => work(until))
    this.#lastInLine = result.catch(() => {})
    return result
  }

  run<T>(job: (handle: Handle) => JobOf<T>, until = now() + this.timeoutMs): Promise<T> {
    return retry(() => job(this.handle), until)
  }

  session(header: Buffer, until?: number): Session {
    const run = <T>(job: (handle: Handle) => JobOf<T>) => this.run(job, until)
    return {
      select: (selection) => run((handle) => native.sqliteSelect(handle, header, selection)),
      collections: () => run((handle) => native.sqliteCollections(handle, header)),
      write: (changes) => run((handle) => native.sqliteWrite(handle, header, changes.map(toNative))),
      count: () => run((handle) => native.sqliteCount(handle, header)),
      check: () => run((handle) => native.sqliteCheck(handle, header)),
      replaceHeader: (replacement) =>
        run((handle) => native.sqliteReplaceHeader(handle, header, replacement)),
    }
  }

  close(): Promise<void> {
    return this.run(native.sqliteClose)
  }
}

/** The addon waits only briefly for a lock, and some of SQLite's locks are never waited for. */
async function retry<T>(job: () => JobOf<T>, until: number): Promise<T> {
  for (;;) {
    try {
      return await runInPool(job())
    } catch (error) {
      if (!hasCode(error, 'STORE_BUSY') || now() >= until) throw error
      await sleep(1 + Math.random() * 10)
    }
  }
}

function toNative(change: SealedChange) {
  return {
    ...change,
    conditional: change.ifRevision !== undefined,
    ifRevision: change.ifRevision ?? undefined,
  }
}

function now(): number {
  return performance.now()
}
