import { AnonCredsError } from '../../support/errors'
import { EncryptedStore, OPEN_FIELDS, unlock, type OpenStoreOptions, type Unlocked } from '../encrypted-store'
import { checkOptions, checkText, isRecord, quote } from '../../support/arguments'
import { PostgresBackend } from './postgres-backend'
import { Connections } from './connections'

/** Options of {@link PostgresStore.open}. */
export type PostgresStoreOptions = OpenStoreOptions & {
  /** A `postgres://` URL, or the settings that `new pg.Pool()` takes, for TLS or the pool's size. */
  connection: string | object
  /** The schema that holds the store's tables; `anoncreds` by default. Each schema is a separate store. */
  schema?: string
}

/**
 * An encrypted store in PostgreSQL, which any number of machines can share. It needs the package `pg`.
 *
 * @example
 * const store = await PostgresStore.open({ connection: process.env.DATABASE_URL, key })
 * const issuer = new Issuer({ id, ledger, store })
 */
export class PostgresStore extends EncryptedStore {
  private constructor(unlocked: Unlocked) {
    super(unlocked)
  }

  /** Opens the store, or creates its schema and tables. A wrong secret or a newer format changes nothing. */
  static async open(options: PostgresStoreOptions): Promise<PostgresStore> {
    const { connection, schema = 'anoncreds' } = checkOptions(options, [
      'connection',
      'schema',
      ...OPEN_FIELDS,
    ])
    const settings = isRecord(connection)
      ? connection
      : { connectionString: checkText(connection, 'connection') }
    // `pg` would ignore a pool or a client given as settings, and connect to its default server instead.
    if (typeof (settings as { query?: unknown }).query === 'function')
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        '`connection` must be a URL or settings, not a pool or a client',
      )
    // `pg` takes other text, such as libpq's `host=… password=…`, for a database's name, which errors repeat.
    const { connectionString } = settings as { connectionString?: string }
    if (connectionString !== undefined && !/^([a-z][a-z0-9+.-]*:)?\//i.test(connectionString))
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        '`connection` must be a URL such as postgres://host/database, or settings',
      )
    // The name becomes part of statements, and PostgreSQL silently shortens a longer one.
    if (!/^(?!pg_)[a-z_][a-z0-9_]{0,62}$/.test(checkText(schema, 'schema')))
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        '`schema` must be up to 63 of a-z, 0-9 and _, starting with neither a digit nor pg_',
      )
    const unlocked = await unlock(options, `the schema ${quote(schema)}`, async ({ timeoutMs }) => {
      return new PostgresBackend(new Connections(settings, timeoutMs), schema)
    })
    return new PostgresStore(unlocked)
  }
}
