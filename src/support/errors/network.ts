/** Errors of reaching a ledger or a URL. */
export type NetworkErrorCode = 'LEDGER_UNAVAILABLE' | 'URL_REFUSED' | 'NETWORK_ERROR' | 'NETWORK_TIMEOUT'
