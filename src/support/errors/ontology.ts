/** Errors of Ontology's chains and credentials. */
export type OntologyErrorCode =
  /** The node cannot be reached, timed out or is busy. Try again. */
  | 'CHAIN_UNAVAILABLE'
  /** The node refused a query, or its answer is unusable. */
  | 'CHAIN_ERROR'
  /** The node or the contract refused a transaction, or the transaction had no effect. */
  | 'TRANSACTION_REJECTED'
  /** The transaction was sent, but is in no block yet. Call `resume`. */
  | 'TRANSACTION_UNCONFIRMED'
  /** The owner's or the delegate's countersignature was refused. */
  | 'INVALID_COUNTERSIGNATURE'
  /** The list is malformed or expired, or is not this issuer's list for this URL. */
  | 'INVALID_REVOCATION_LIST'
  /** The list could not be fetched or published. */
  | 'REVOCATION_LIST_UNAVAILABLE'
