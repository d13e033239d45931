// What the command keeps in a store, beside the roles' records. This is a stored format.
import type { Store } from '../store'
import { parseRecord, scan } from '../store/records'

const SETTINGS = 'cli.settings'
const ISSUER_ID = 'issuer-id'
const ISSUED = 'cli.issued'

/** A revocable credential that was issued, so that its revocation id can be found again. */
export interface IssuedNote {
  revocationId: string
  definitionId: string
  issuedAt: string
  values: Record<string, string>
}

export async function readIssuerId(store: Store): Promise<string | undefined> {
  return (await store.get(SETTINGS, ISSUER_ID))?.value
}

/** Gives the id that the store then has, which is the first that it was ever given. */
export async function rememberIssuerId(store: Store, issuerId: string): Promise<string | undefined> {
  await store.commit([{ collection: SETTINGS, id: ISSUER_ID, value: issuerId, ifRevision: null }])
  return readIssuerId(store)
}

export async function noteIssued(store: Store, issued: IssuedNote): Promise<void> {
  await store.commit([{ collection: ISSUED, id: issued.revocationId, value: JSON.stringify(issued) }])
}

/** Newest first. */
export async function* issuedNotes(store: Store): AsyncGenerator<IssuedNote> {
  for await (const record of scan(store, ISSUED, { descending: true })) yield parseRecord<IssuedNote>(record)
}
