/** Errors of reaching a ledger or a URL. */
export type NetworkErrorCode =
  /** The ledger failed, so nothing could be checked. `cause` holds the ledger's own error. */
  | 'LEDGER_UNAVAILABLE'
  /** The network settings do not allow this URL or address. */
  | 'URL_REFUSED'
  /** A connection or an HTTP request failed. */
  | 'NETWORK_ERROR'
  /** The other side took too long to answer. */
  | 'NETWORK_TIMEOUT'
