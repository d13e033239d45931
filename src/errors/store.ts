/** Errors of stores and export files. */
export type StoreErrorCode = 'STORE_UNAVAILABLE' | 'STORE_BUSY' | 'STORE_CLOSED' | 'STORE_DAMAGED'
