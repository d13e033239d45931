/** Errors of reaching a ledger or a URL. */
export type NetworkErrorCode = 'LEDGER_UNAVAILABLE'
