export { type CreateDidOptions, DidWebvhLedger, type DidWebvhLedgerOptions } from './did-webvh-ledger'
