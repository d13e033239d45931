export type { Ledger, Publisher, PublisherIdentity } from './ledger'
export { type LedgerJson, MemoryLedger } from './memory-ledger'
export { StoreLedger } from './store-ledger'
