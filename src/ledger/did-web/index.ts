export type { NetworkOptions } from '../../support/net'
export type { DidDocument } from './did-document'
export type { RequestHandler, RequestHandlerOptions } from '../web/handler'
export { DidWebLedger, type DidWebLedgerOptions } from './did-web-ledger'
