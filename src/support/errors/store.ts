/** Errors of stores and export files. */
export type StoreErrorCode =
  | 'STORE_UNAVAILABLE'
  | 'STORE_BUSY'
  | 'STORE_CLOSED'
  | 'STORE_DAMAGED'
  | 'STORE_WRONG_KEY'
  | 'STORE_KEY_CHANGED'
  | 'STORE_TOO_NEW'
