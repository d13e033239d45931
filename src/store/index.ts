export { MemoryStore } from './memory'
export type { Store, StoreChange, StoredRecord, StoreQuery } from './store'
