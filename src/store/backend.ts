// What an encrypted store needs from a database, which sees only sealed rows and hashed tags.

/** Which rows to read. @internal */
export interface Selection {
  collection: string
  /** Hashes of the tags that each must have, end to end. */
  tags: Buffer
  /** Ids from `low` and below `high`, as UTF-8. */
  low: Buffer
  high: Buffer
  descending: boolean
  limit: number
  /** The row that brings the sealed bytes to this many is the last. */
  maxBytes: number
}

/** @internal */
export interface SealedRow {
  id: string
  revision: string
  sealed: Buffer
}

/** @internal */
export interface SealedChange {
  collection: string
  id: string
  ifRevision: string | null | undefined
  revision: string
  tags: Buffer
  /** `undefined` deletes the record. */
  sealed: Buffer | undefined
}

/** A database under one header. Once that is replaced, each call fails with `STORE_KEY_CHANGED`. @internal */
export interface Tables {
  select(selection: Selection): Promise<SealedRow[]>
  collections(): Promise<string[]>
  write(changes: SealedChange[]): Promise<boolean>
}

/** The tables within one transaction. @internal */
export interface Session extends Tables {
  count(): Promise<number>
  /** Looks for damage that would hide a record rather than fail its decryption. */
  check(): Promise<void>
  replaceHeader(header: Buffer): Promise<void>
}

/** @internal */
export interface Backend {
  /** The header, or `undefined` if there is no store yet. Changes nothing, and refuses a newer format. */
  header(): Promise<Buffer | undefined>
  /** Creates the store with this header, or migrates the one that has it. */
  prepare(header: Buffer): Promise<void>
  /** Each call on these is a transaction of its own. */
  tables(header: Buffer): Tables
  /** Reads the store as it is at one moment. The header is checked before `work` starts. */
  snapshot<T>(header: Buffer, work: (session: Session) => Promise<T>): Promise<T>
  /** Writes with other writers shut out, and commits if `work` gives `true`. The header is checked first. */
  exclusively(header: Buffer, work: (session: Session) => Promise<boolean>): Promise<boolean>
  /** Erases replaced bytes, as far as the database can. */
  erase(): Promise<void>
  close(): Promise<void>
}
