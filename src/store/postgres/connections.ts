import { DatabaseError, Pool, type PoolClient, type PoolConfig } from 'pg'
import { AnonCredsError } from '../../support/errors'
import { quote } from '../../support/arguments'

/** Runs one statement and gives its rows. @internal */
export type Query = <Row = unknown>(text: string, values?: unknown[]) => Promise<Row[]>

/**
 * A column that fails its statement on a standby, which reads without any error though its lag can hide a revocation.
 * Each read asks anew, because a failover or a pooler can change the server between any two. @internal
 */
export const STANDBY_COLUMN = 'pg_is_in_recovery() AS standby'

/** How long a server or a client may be silent before the other gives up on it. */
const SILENCE_MS = 60_000
const BUSY_STATES = ['55P03', '40P01', '40001']
/** The pool's error has no code. */
const POOL_IS_FULL = 'timeout exceeded when trying to connect'
const DAMAGED_STATES = ['XX001', 'XX002', '42P01', '42703', '23505']

/** A pool that outlives dropped connections, and whose errors are coded. @internal */
export class Connections {
  readonly #pool: Pool
  readonly #settings: string

  constructor(settings: PoolConfig, timeoutMs: number) {
    this.#pool = new Pool({
      fallback_application_name: 'anoncreds-napi',
      connectionTimeoutMillis: timeoutMs,
      query_timeout: timeoutMs + SILENCE_MS,
      keepAlive: true,
      allowExitOnIdle: true,
      ...settings,
    })
    // An `error` event that nobody hears ends the process. The next query on that connection reports it.
    this.#pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))
    // Set for each transaction, since a pooler such as PgBouncer keeps no session.
    this.#settings = `
      SET LOCAL lock_timeout = ${timeoutMs};
      SET LOCAL idle_in_transaction_session_timeout = ${SILENCE_MS};
      SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`
  }

  /** Runs one statement that changes nothing. */
  readonly read: Query = async <Row>(text: string, values?: unknown[]) => {
    const { client, rows } = await this.#start<Row>(text, values)
    // The connection is dropped, so that the next call finds a new primary behind the same name.
    const standby = isFromStandby(rows)
    client.release(standby)
    if (standby) throw standbyRefused()
    return rows
  }

  /** Runs work in a transaction, which is committed unless the work gives `false` or throws. */
  async transaction<T>(mode: 'read' | 'write', work: (query: Query) => Promise<T>): Promise<T> {
    // A writer must see what was committed while it waited for its locks, whatever the server's default.
    const level = mode === 'read' ? 'REPEATABLE READ READ ONLY' : 'READ COMMITTED'
    const { client } = await this.#start(`BEGIN ISOLATION LEVEL ${level}; ${this.#settings}`)
    const query: Query = (text, values) => send(client, text, values)
    try {
      const result = await work(query)
      await client.query(result === false ? 'ROLLBACK' : 'COMMIT').catch((error: unknown) => {
        throw translate(error, mode === 'write' ? '; the change may or may not have been committed' : '')
      })
      client.release()
      return result
    } catch (error) {
      // Closing the connection rolls back, whatever state it is in.
      client.release(true)
      throw error
    }
  }

  close(): Promise<void> {
    return this.#pool.end()
  }

  /** Takes a connection and runs a harmless first statement, passing over connections that died while idle. */
  async #start<Row>(text: string, values?: unknown[]): Promise<{ client: PoolClient; rows: Row[] }> {
    for (let spares = this.#pool.totalCount; ; spares--) {
      let client: PoolClient | undefined
      try {
        client = await this.#pool.connect()
        return { client, rows: (await client.query(text, values)).rows as Row[] }
      } catch (error) {
        client?.release(true)
        if (!client || spares === 0 || !isDisconnection(error)) throw translate(error)
      }
    }
  }
}

async function send<Row>(client: PoolClient, text: string, values?: unknown[]): Promise<Row[]> {
  const { rows } = await client.query(text, values).catch((error: unknown) => {
    throw translate(error)
  })
  if (isFromStandby(rows)) throw standbyRefused()
  return rows as Row[]
}

/** Several statements in one text give no `rows`. */
function isFromStandby(rows: unknown[] | undefined): boolean {
  return (rows?.[0] as { standby?: boolean } | undefined)?.standby === true
}

function standbyRefused(): AnonCredsError {
  return new AnonCredsError('STORE_UNAVAILABLE', 'The PostgreSQL server is a standby; connect to the primary')
}

function isDisconnection(error: unknown): boolean {
  if (error instanceof DatabaseError) return /^(08|57P)/.test(error.code ?? '')
  const { code, message } = error as NodeJS.ErrnoException
  return code === 'ECONNRESET' || code === 'EPIPE' || /terminated|not queryable/.test(message)
}

/** The driver's error is not kept as a cause, because it can hold the URL and its password. */
function translate(error: unknown, consequence = ''): AnonCredsError {
  const { code = '', message } = error as NodeJS.ErrnoException
  if (BUSY_STATES.includes(code))
    return new AnonCredsError('STORE_BUSY', 'Another writer kept the store locked; try again')
  if (message === POOL_IS_FULL)
    return new AnonCredsError('STORE_BUSY', 'Every connection to the store stayed in use; try again')
  const detail = error instanceof DatabaseError ? `${code} ${quote(message)}` : code || quote(message)
  if (DAMAGED_STATES.includes(code))
    return new AnonCredsError('STORE_DAMAGED', `The store's tables are damaged (${detail})`)
  return new AnonCredsError('STORE_UNAVAILABLE', `PostgreSQL cannot be used (${detail})${consequence}`)
}
