// Every stored value carries the version of its format.
import { AnonCredsError } from '../support/errors'
import { parseRecord } from '../store/records'
import type { Store, StoredRecord } from '../store/store'

const VERSION = 1

/** @internal */
export function toStored(value: object): string {
  return JSON.stringify({ version: VERSION, ...value })
}

/** @internal */
export function fromStored<T>(record: StoredRecord): T {
  const { version, ...value } = parseRecord<{ version?: unknown } | null>(record) ?? {}
  if (version === VERSION) return value as T
  throw new AnonCredsError('STORE_DAMAGED', 'A stored record is in a format that this release does not know')
}

/** A record's value if there is one, and the `ifRevision` under which to write it. @internal */
export async function readStored<T>(
  store: Store,
  collection: string,
  id: string,
): Promise<{ value: T | undefined; revision: string | null }> {
  const record = await store.get(collection, id)
  return { value: record && fromStored<T>(record), revision: record?.revision ?? null }
}
