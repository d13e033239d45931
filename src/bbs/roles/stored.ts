// What the three roles share in their use of a store.
import { createHash } from 'node:crypto'
import { AnonCredsError } from '../../support/errors'
import type { StoredRecord } from '../../store'
import { parseRecord } from '../../store/records'

/** Opens a record. What `read` refuses is the store's fault, not the caller's. @internal */
export function readStored<T>(record: StoredRecord, read: (json: unknown) => T): T {
  const json = parseRecord(record)
  try {
    return read(json)
  } catch (cause) {
    throw new AnonCredsError('STORE_DAMAGED', 'A stored BBS+ record cannot be read', { cause })
  }
}

/** Identifies a message. Its `toJSON` fixes the order of the fields. @internal */
export function fingerprint(message: { toJSON(): unknown }): string {
  return createHash('sha256').update(JSON.stringify(message)).digest('hex')
}
