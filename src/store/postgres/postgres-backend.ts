import type { Backend, SealedChange, Session, Tables } from '../backend'
import { type Connections, type Query, STANDBY_COLUMN } from './connections'
import { Reads } from './reads'
import { lockKey, migrate, readMeta } from './schema'
import { applyChanges } from './writes'

/**
 * Writers lock `anoncreds_meta` first, shared or exclusively, and then their records in one order, so they cannot
 * deadlock. Readers lock nothing. @internal
 */
export class PostgresBackend implements Backend {
  constructor(
    private readonly connections: Connections,
    private readonly schema: string,
  ) {}

  async header(): Promise<Buffer | undefined> {
    await this.connections.read(`SELECT ${STANDBY_COLUMN}`)
    return (await readMeta(this.connections.read, this.schema))?.header
  }

  prepare(header: Buffer): Promise<void> {
    return this.connections.transaction('write', (query) => migrate(query, this.schema, header))
  }

  tables(header: Buffer): Tables {
    const reads = new Reads(this.connections.read, this.schema, header)
    return {
      select: (selection) => reads.select(selection),
      collections: () => reads.collections(),
      write: (changes) => this.#write(header, changes),
    }
  }

  snapshot<T>(header: Buffer, work: (session: Session) => Promise<T>): Promise<T> {
    return this.connections.transaction('read', async (query) => work(await this.#session(query, header)))
  }

  exclusively(header: Buffer, work: (session: Session) => Promise<boolean>): Promise<boolean> {
    return this.connections.transaction('write', async (query) => {
      await query(`LOCK TABLE "${this.schema}".anoncreds_meta IN EXCLUSIVE MODE`)
      return work(await this.#session(query, header))
    })
  }

  /** Old rows go when the server vacuums. */
  async erase(): Promise<void> {}

  close(): Promise<void> {
    return this.connections.close()
  }

  #write(header: Buffer, changes: SealedChange[]): Promise<boolean> {
    // Advisory locks, because a row lock cannot hold a record that does not exist. The keys are integers of ours.
    const keys = changes.map(({ collection, id }) => lockKey(this.schema, collection, id)).sort()
    return this.connections.transaction('write', async (query) => {
      await query(`
        LOCK TABLE "${this.schema}".anoncreds_meta IN ROW SHARE MODE;
        SELECT pg_advisory_xact_lock(key) FROM unnest('{${keys.join()}}'::bigint[]) key`)
      return (await this.#session(query, header)).write(changes)
    })
  }

  async #session(query: Query, header: Buffer): Promise<Session> {
    const reads = new Reads(query, this.schema, header)
    await reads.checkHeader()
    return {
      select: (selection) => reads.select(selection),
      collections: () => reads.collections(),
      write: (changes) => applyChanges(query, this.schema, changes),
      count: () => reads.count(),
      // The pages are the server's to check.
      check: async () => {},
      replaceHeader: async (replacement) => {
        await query(`UPDATE "${this.schema}".anoncreds_meta SET header = $1`, [replacement])
      },
    }
  }
}
