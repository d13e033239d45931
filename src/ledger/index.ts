export type { Ledger, Publisher, PublisherIdentity } from './ledger'
export { type LedgerJson, MemoryLedger } from './store/memory-ledger'
export { StoreLedger } from './store/store-ledger'
