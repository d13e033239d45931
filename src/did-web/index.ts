export type { NetworkOptions } from '../net'
export type { DidDocument } from './did-document'
export type { RequestHandler, RequestHandlerOptions } from './handler'
export { DidWebLedger, type DidWebLedgerOptions } from './ledger'
