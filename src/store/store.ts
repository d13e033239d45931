/**
 * Where private state is kept. A store holds opaque text under ids, and never calls back into its user, so
 * that one can be built on SQL or behind HTTP. Writers agree through conditional, atomic commits.
 */
export interface Store {
  /** One record, or `undefined`. */
  get(collection: string, id: string): Promise<StoredRecord | undefined>
  /** A page of a collection's records, ordered by the UTF-8 bytes of their ids. */
  find(collection: string, query?: StoreQuery): Promise<StoredRecord[]>
  /**
   * Applies all the changes durably, or none. Resolves to `false`, having changed nothing, if a condition fails.
   * Each record may appear once.
   */
  commit(changes: readonly StoreChange[]): Promise<boolean>
  /** The names of the collections that hold a record, sorted. */
  collections(): Promise<string[]>
  /** Releases files and connections. Later calls fail with `STORE_CLOSED`. */
  close(): Promise<void>
}

/** A record as it is read. Values and tags may be secret; collection names and ids are not. */
export interface StoredRecord {
  id: string
  value: string
  tags: string[]
  /** Changes on every write, and never repeats for one id, even after a delete. */
  revision: string
}

/** Which records {@link Store.find} returns. */
export interface StoreQuery {
  /** Only records that have all of these tags. Equality is the only test, so tags can be stored as keyed hashes. */
  tags?: readonly string[]
  /** Only ids above this one. */
  above?: string
  /** Only ids below this one. */
  below?: string
  /** Highest id first. */
  descending?: boolean
  /** At most this many; by default all. */
  limit?: number
}

/** A write to one record. */
export interface StoreChange {
  collection: string
  id: string
  /** The new value, or `null` to delete the record. */
  value: string | null
  /** Replaces the record's tags; none by default. */
  tags?: readonly string[]
  /** The revision that the record must have, or `null` if it must not exist. Left out, the write is unconditional. */
  ifRevision?: string | null
}
