/** Errors of issuing, holding and presenting. */
export type AnonCredsErrorCode =
  | 'MISMATCH'
  | 'WEAK_KEY'
  | 'INVALID_OFFER'
  | 'INVALID_REQUEST'
  | 'INVALID_CREDENTIAL'
  | 'INVALID_VALUE'
  | 'INVALID_INDEX'
  | 'INVALID_TAILS'
  | 'INVALID_WITNESS'
  | 'CREDENTIAL_REVOKED'
  | 'CANNOT_PRESENT'
  | 'OFFER_NOT_OPEN'
