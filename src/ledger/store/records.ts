// How a ledger lies in a store. This is a stored format.
import type { RevocationStatusList } from '../../objects'
import { digest } from '../../support/digest'
import type { StoreChange } from '../../store'
import { sortable } from '../../store/records'

export const PUBLISHERS = 'ledger.publishers'
export const SCHEMAS = 'ledger.schemas'
export const DEFINITIONS = 'ledger.definitions'
/** Each under its definition's id. */
export const KEY_PRIVACY_PROOFS = 'ledger.key-privacy-proofs'
export const REGISTRIES = 'ledger.registries'
/** Every list, under its registry and timestamp. */
export const LISTS = 'ledger.lists'
/** The same ids without the bulk, to find the list in force at a time. */
export const LIST_TIMES = 'ledger.list-times'
/** Each registry's last timestamp, which writers compare and set. */
export const LIST_HEADS = 'ledger.list-heads'
export const TAILS = 'ledger.tails'
export const TAILS_CHUNK_BYTES = 768 << 10

/** The id of one of a series: a registry's lists, or a tails file's chunks. */
export function seriesId(owner: string, position: number): string {
  return `${digest(owner)}/${sortable(position)}`
}

/** The range of a series' ids up to and including a position. */
export function seriesUpTo(
  owner: string,
  position = Number.MAX_SAFE_INTEGER,
): { above: string; below: string } {
  return { above: `${digest(owner)}/`, below: `${seriesId(owner, position)}0` }
}

/** What is kept with a list's time. Version 0.1 kept an empty text. */
export interface ListTimeRecord {
  /** Set until the writer knows that its commit ended before that time. */
  proposed?: true
}

export function listTimeRecord(id: string, fields: ListTimeRecord): StoreChange {
  return { collection: LIST_TIMES, id, value: JSON.stringify(fields) }
}

export function listRecords(
  registryId: string,
  timestamp: number,
  list: RevocationStatusList,
): StoreChange[] {
  const id = seriesId(registryId, timestamp)
  return [{ collection: LISTS, id, value: list.jsonText }, listTimeRecord(id, {})]
}

export function tailsRecord(hash: string, position: number, bytes: Uint8Array): StoreChange {
  return { collection: TAILS, id: seriesId(hash, position), value: Buffer.from(bytes).toString('base64') }
}
