/**
 * `anoncreds-napi/credo` has a module and a ledger for Credo agents. Loading it also registers `/compat`.
 *
 * @module credo
 */

export { anoncreds } from '../compat'
export { CredoLedger } from './credo-ledger'
export type { CredoLedgerOptions } from './options'
export { AnonCredsNapiModule } from './anoncreds-napi-module'
export type { CredoRegistry, CredoTailsFileService } from './types'
