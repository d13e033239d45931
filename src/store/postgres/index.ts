/**
 * `anoncreds-napi/postgres` has the PostgreSQL store. It needs the package `pg`.
 *
 * @module postgres
 */

export { PostgresStore, type PostgresStoreOptions } from './postgres-store'
