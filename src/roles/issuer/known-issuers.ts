// Which issuers a store holds, for tools that are given nothing but the store.
import type { Store, StoreChange } from '../../store'
import { parseRecord, scan } from '../../store/records'
import { digest } from '../../support/digest'

const IDS = 'issuer.ids'

export function issuerIdRecord(issuerId: string): StoreChange {
  return { collection: IDS, id: digest(issuerId), value: issuerId }
}

/** Version 0.1's command kept its issuer's id in a record of its own. */
export async function idOfOldCommand(store: Store): Promise<string | undefined> {
  return (await store.get('cli.settings', 'issuer-id'))?.value
}

export async function issuerIdsIn(store: Store): Promise<string[]> {
  const ids = new Set([await idOfOldCommand(store)])
  for await (const { value } of scan(store, IDS)) ids.add(value)
  // Version 0.1's library wrote an issuer's id only inside its definitions.
  for await (const record of scan(store, 'issuer.definitions'))
    ids.add(parseRecord<{ definition: { issuerId: string } }>(record).definition.issuerId)
  return [...ids].filter((id) => id !== undefined).sort()
}

/** Records an issuer before it has published anything, unless the store has one. Gives the store's issuers. */
export async function claimStore(store: Store, issuerId: string): Promise<string[]> {
  // One fixed record, so that of two first claims only one succeeds.
  if ((await issuerIdsIn(store)).length === 0)
    await store.commit([{ collection: IDS, id: 'first', value: issuerId, ifRevision: null }])
  return issuerIdsIn(store)
}
