import type { Store, StoreChange } from '../../store'
import { sortable } from '../../store/records'
import { now } from '../expiry'
import { fingerprint } from './stored'

interface Message {
  readonly expiresAt: number
  toJSON(): unknown
}

const SWEPT_AT_ONCE = 32

/**
 * The offers or requests that were made and are not yet answered. A record's id is the message's expiry and a
 * hash of all of it, so a changed message is not found and the expired ones sort first.
 *
 * @internal
 */
export class OpenMessages {
  constructor(
    private readonly store: Store,
    private readonly collection: string,
  ) {}

  /** Records a message, and clears away some that have expired. */
  async open(message: Message): Promise<void> {
    const { store, collection } = this
    const expired = await store.find(collection, { below: sortable(Math.floor(now())), limit: SWEPT_AT_ONCE })
    const removals = expired.map(({ id }): StoreChange => ({ collection, id, value: null }))
    await store.commit([...removals, { collection, id: idOf(message), value: '{}' }])
  }

  /** If the message is open, a function that closes it. Of all who call one, only the first gets `true`. */
  async find(message: Message): Promise<(() => Promise<boolean>) | undefined> {
    const { store, collection } = this
    const record = await store.get(collection, idOf(message))
    return (
      record &&
      (() => store.commit([{ collection, id: record.id, value: null, ifRevision: record.revision }]))
    )
  }
}

function idOf(message: Message): string {
  return `${sortable(message.expiresAt)}-${fingerprint(message)}`
}
