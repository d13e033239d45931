/** Errors of stores and export files. */
export type StoreErrorCode =
  /** The disk or the server failed or refused. The message says how. */
  | 'STORE_UNAVAILABLE'
  /** Other writers held the store for too long. Try again. */
  | 'STORE_BUSY'
  /** The store's `close` was called. */
  | 'STORE_CLOSED'
  /** The file or a record fails a check, or the file is not a store or an export. */
  | 'STORE_DAMAGED'
  /** The passphrase or key does not open this store or export file. */
  | 'STORE_WRONG_KEY'
  /** Another process changed the key. Open the store again with the new one. */
  | 'STORE_KEY_CHANGED'
  /** A later release wrote this format. The store was left untouched. */
  | 'STORE_TOO_NEW'
