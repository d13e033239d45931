// Opens the store that a command names: an SQLite file, or a schema of a PostgreSQL database.
import { existsSync } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import { SqliteStore, type StoreSecret } from '../store'
import type { EncryptedStore } from '../store/encrypted-store'
import { withFileErrors } from '../store/files'
import { quote } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import type { StoreOptions } from './options'
import { usage } from './outcome'
import { getPassphrase } from './terminal/passphrase'
import { note } from './terminal/print'

/** Only a command that starts something may create a store. For any other, a missing one is a mistyped path. */
export type Opening = 'existing' | 'create'

export function isDatabase({ store = '' }: StoreOptions): boolean {
  return /^postgres(?:ql)?:\/\//i.test(store)
}

/** A store's file, or for messages its database's address, without the password or any setting. */
export function storePath(options: StoreOptions): string {
  if (options.store === '') throw usage('The path of the store is empty')
  if (!isDatabase(options)) return options.store ?? join(homedir(), '.anoncreds', 'store.db')
  const { host, pathname } = databaseUrl(options)
  return `postgres://${host}${pathname}`
}

/** Whether there is surely no store yet. A database cannot tell before it is opened. */
export function isMissing(options: StoreOptions): boolean {
  return !isDatabase(options) && !existsSync(storePath(options))
}

export async function withStore<T>(
  options: StoreOptions,
  opening: Opening,
  work: (store: EncryptedStore) => Promise<T>,
): Promise<T> {
  const store = await (isDatabase(options) ? openDatabase : openFile)(options, opening)
  try {
    return await work(store)
  } finally {
    await store.close()
  }
}

async function openFile(options: StoreOptions, opening: Opening): Promise<EncryptedStore> {
  const [path, isNew] = [storePath(options), isMissing(options)]
  if (isNew && opening === 'existing')
    throw new AnonCredsError(
      'NOT_FOUND',
      `There is no store at ${quote(path)}. Name yours with --store or ANONCREDS_STORE`,
    )
  const secret = await storeSecret(path, isNew)
  if (options.store === undefined)
    await withFileErrors(path, () => mkdir(dirname(path), { recursive: true, mode: 0o700 }))
  const store = await SqliteStore.open({ path, ...secret, create: opening === 'create' })
  if (isNew) note(`Created the store ${quote(path)}.`)
  return store
}

async function openDatabase(options: StoreOptions, opening: Opening): Promise<EncryptedStore> {
  const [url, { PostgresStore }] = [databaseUrl(options), await loadPostgres()]
  const schema = url.searchParams.get('schema') ?? undefined
  url.searchParams.delete('schema')
  // A passphrase that may be a new store's is asked for twice.
  const secret = await storeSecret(storePath(options), opening === 'create')
  return PostgresStore.open({ connection: url.href, schema, ...secret, create: opening === 'create' })
}

/** Loaded late, because `pg` is optional. */
async function loadPostgres() {
  try {
    require.resolve('pg')
  } catch {
    throw usage('A PostgreSQL store needs the package pg: run `npm install pg`')
  }
  return import('../store/postgres/index.js')
}

function databaseUrl({ store = '' }: StoreOptions): URL {
  try {
    return new URL(store)
  } catch {
    throw usage('The store is not a URL such as postgres://user@host/database?schema=issuer')
  }
}

async function storeSecret(name: string, isNew: boolean): Promise<StoreSecret> {
  const { ANONCREDS_KEY: key, ANONCREDS_PASSPHRASE: passphrase } = process.env
  if (!key) return { passphrase: await getPassphrase('ANONCREDS_PASSPHRASE', quote(name), isNew) }
  if (passphrase) throw usage('Set ANONCREDS_KEY or ANONCREDS_PASSPHRASE, not both')
  if (!/^[0-9a-f]{64}$/i.test(key)) throw usage('ANONCREDS_KEY must be 32 random bytes, as 64 hex digits')
  return { key: Buffer.from(key, 'hex') }
}
