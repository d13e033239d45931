// For Credo agents. Loading it also registers `/compat`. See docs/credo.md.
export { anoncreds } from '../compat'
export { CredoLedger, type CredoLedgerOptions } from './credo-ledger'
export { AnonCredsNapiModule } from './anoncreds-napi-module'
export type { CredoRegistry, CredoTailsFileService } from './types'
