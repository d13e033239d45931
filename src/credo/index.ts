// For Credo agents. Loading it also registers `/compat`. See docs/guides/credo.md.
export { anoncreds } from '../compat'
export { CredoLedger } from './credo-ledger'
export type { CredoLedgerOptions } from './options'
export { AnonCredsNapiModule } from './anoncreds-napi-module'
export type { CredoRegistry, CredoTailsFileService } from './types'
