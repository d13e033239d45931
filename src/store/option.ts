import { invalidArgument, isRecord } from '../support/arguments'
import type { Store } from './store'

/** Checks a caller's `store` option. @internal */
export function checkStore(store: Store, name = 'store'): Store {
  if (isRecord(store) && typeof store.commit === 'function') return store
  throw invalidArgument(name, 'a Store', store)
}
