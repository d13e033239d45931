/**
 * `anoncreds-napi` has the roles, the ledgers, the stores and the object classes of AnonCreds.
 *
 * @module main
 */

export { AnonCredsError, type ErrorCode } from './support/errors'
export * from './ledger/did-web'
export * from './ledger/did-webvh'
export * as indy from './objects/indy'
export * from './ledger'
export * from './objects'
export * from './roles'
export * from './store'
export type { Abortable, LongJobOptions } from './support/jobs'
export type { CallEvent, NoticeEvent } from './support/events'
