// The tables and their version. Names are `bytea`, which holds NUL and sorts by bytes in every locale and encoding.
import { createHash } from 'node:crypto'
import { AnonCredsError } from '../../support/errors'
import type { Query } from './connections'

/** Step `n` takes version `n` to `n + 1`. A released step never changes. */
const MIGRATIONS: readonly ((schema: string) => string)[] = [
  (schema) => `
    CREATE TABLE "${schema}".anoncreds_meta (
      singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton), version integer NOT NULL, header bytea NOT NULL
    );
    CREATE TABLE "${schema}".anoncreds_records (
      collection bytea, id bytea, revision text NOT NULL, tags bytea NOT NULL, sealed bytea NOT NULL,
      PRIMARY KEY (collection, id)
    );
    ALTER TABLE "${schema}".anoncreds_records ALTER sealed SET STORAGE EXTERNAL;
    CREATE TABLE "${schema}".anoncreds_tags (tag bytea, id bytea, PRIMARY KEY (tag, id))`,
]

/** The one row of `anoncreds_meta`. @internal */
export interface Meta {
  version: number
  header: Buffer
}

/** The store's version and header, or `undefined` if there is no store. @internal */
export async function readMeta(query: Query, schema: string, steps = MIGRATIONS): Promise<Meta | undefined> {
  const tables = await query(
    `SELECT FROM pg_catalog.pg_tables WHERE schemaname = $1 AND tablename IN ('anoncreds_meta', 'anoncreds_records')`,
    [schema],
  )
  if (tables.length === 0) return undefined
  const [meta] = await query<Meta>(`SELECT version, header FROM "${schema}".anoncreds_meta`)
  return checkMeta(meta, undefined, steps)
}

/** Fails if the format is unknown, or the header is not the expected one. @internal */
export function checkMeta(meta: Meta | undefined, header: Buffer | undefined, steps = MIGRATIONS): Meta {
  if (!meta || meta.version < 1) throw new AnonCredsError('STORE_DAMAGED', "The store's header is missing")
  if (meta.version > steps.length)
    throw new AnonCredsError(
      'STORE_TOO_NEW',
      'The store is in a newer format; upgrade anoncreds-napi to use it',
    )
  if (header && !header.equals(meta.header))
    throw new AnonCredsError(
      'STORE_KEY_CHANGED',
      "The store's key was changed; open it again with the new one",
    )
  return meta
}

/** Within a transaction, creates the store with `header` or brings the one that has it up to date. @internal */
export async function migrate(
  query: Query,
  schema: string,
  header: Buffer,
  steps = MIGRATIONS,
): Promise<void> {
  await query('SELECT pg_advisory_xact_lock($1)', [lockKey(schema)])
  const meta = await readMeta(query, schema, steps)
  if (meta?.version === steps.length) return void checkMeta(meta, header, steps)
  if (meta) {
    await query(`LOCK TABLE "${schema}".anoncreds_meta IN EXCLUSIVE MODE`)
    checkMeta(await readMeta(query, schema, steps), header, steps)
  } else if ((await query('SELECT FROM pg_catalog.pg_namespace WHERE nspname = $1', [schema])).length === 0) {
    // IF NOT EXISTS would need the right to create schemas even when there is one.
    await query(`CREATE SCHEMA "${schema}"`)
  }
  for (const step of steps.slice(meta?.version ?? 0)) await query(step(schema))
  await query(
    `INSERT INTO "${schema}".anoncreds_meta (version, header) VALUES ($1, $2)
     ON CONFLICT (singleton) DO UPDATE SET version = $1`,
    [steps.length, header],
  )
}

/** The key of an advisory lock. Every release that shares a format must give the same. @internal */
export function lockKey(...names: string[]): string {
  const digest = createHash('sha256').update(JSON.stringify(['anoncreds-napi', ...names]))
  return String(digest.digest().readBigInt64BE())
}
