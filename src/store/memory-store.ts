import { AnonCredsError } from '../support/errors'
import { checkChanges, checkQuery, isStorable } from './checks'
import type { Store, StoreChange, StoredRecord, StoreQuery } from './store'

interface Collection {
  records: Map<string, StoredRecord>
  ids: SortedIds
  idsByTag: Map<string, SortedIds>
}

/**
 * A store that lasts as long as the process. It is the roles' default, and suits tests and verifiers.
 *
 * @example
 * const verifier = new Verifier({ ledger, store: new MemoryStore() })
 */
export class MemoryStore implements Store {
  #collections: Map<string, Collection> | undefined = new Map()
  #writes = 0

  constructor() {
    if (arguments.length > 0)
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        'MemoryStore takes no options. For a file, use `SqliteStore.open`',
      )
  }

  async get(collection: string, id: string): Promise<StoredRecord | undefined> {
    const record = this.#record(collection, id)
    return isStorable(collection, id) && record ? copy(record) : undefined
  }

  async find(name: string, query: StoreQuery = {}): Promise<StoredRecord[]> {
    return this.findNow(name, query)
  }

  /** @internal */
  findNow(name: string, query: StoreQuery = {}): StoredRecord[] {
    const collection = this.#open().get(name)
    const checked = checkQuery(name, query)
    if (!collection || !checked) return []
    const { tags, limit } = checked
    const rarest = tags
      .map((tag) => collection.idsByTag.get(tag) ?? new SortedIds())
      .reduce((best, ids) => (ids.size < best.size ? ids : best), collection.ids)
    const found: StoredRecord[] = []
    for (const id of rarest.range(query)) {
      if (found.length >= limit) break
      const record = collection.records.get(id)
      if (record && tags.every((tag) => record.tags.includes(tag))) found.push(copy(record))
    }
    return found
  }

  async commit(changes: readonly StoreChange[]): Promise<boolean> {
    return this.commitNow(changes)
  }

  /** @internal */
  commitNow(changes: readonly StoreChange[]): boolean {
    this.#open()
    const holds = ({ collection, id, ifRevision }: StoreChange) =>
      ifRevision === undefined || ifRevision === (this.#record(collection, id)?.revision ?? null)
    const checked = checkChanges(changes)
    if (!checked.every(holds)) return false
    for (const change of checked) this.#apply(change)
    return true
  }

  async collections(): Promise<string[]> {
    return this.collectionsNow()
  }

  /** @internal */
  collectionsNow(): string[] {
    return [...this.#open()]
      .flatMap(([name, { records }]) => (records.size > 0 ? name : []))
      .sort(compareUtf8)
  }

  async close(): Promise<void> {
    this.#collections = undefined
  }

  #apply({ collection: name, id, value, tags = [] }: StoreChange): void {
    const collection: Collection = this.#open().get(name) ?? {
      records: new Map(),
      ids: new SortedIds(),
      idsByTag: new Map(),
    }
    this.#open().set(name, collection)
    const { records, ids, idsByTag } = collection
    for (const tag of records.get(id)?.tags ?? []) {
      if (idsByTag.get(tag)?.delete(id).size === 0) idsByTag.delete(tag)
    }
    if (value === null) {
      records.delete(id)
      ids.delete(id)
      return
    }
    records.set(id, { id, value, tags: [...tags], revision: String(++this.#writes) })
    ids.add(id)
    for (const tag of tags) idsByTag.set(tag, (idsByTag.get(tag) ?? new SortedIds()).add(id))
  }

  #record(collection: string, id: string): StoredRecord | undefined {
    return this.#open().get(collection)?.records.get(id)
  }

  #open(): Map<string, Collection> {
    if (!this.#collections) throw new AnonCredsError('STORE_CLOSED', 'The store is closed')
    return this.#collections
  }
}

class SortedIds {
  readonly #ids: string[] = []

  get size(): number {
    return this.#ids.length
  }

  add(id: string): this {
    const position = this.#firstAtLeast(id)
    if (this.#ids[position] !== id) this.#ids.splice(position, 0, id)
    return this
  }

  delete(id: string): this {
    const position = this.#firstAtLeast(id)
    if (this.#ids[position] === id) this.#ids.splice(position, 1)
    return this
  }

  *range({ above, below, descending }: StoreQuery): Generator<string> {
    let start = above === undefined ? 0 : this.#firstAtLeast(above)
    if (above !== undefined && this.#ids[start] === above) start++
    let end = below === undefined ? this.size : this.#firstAtLeast(below)
    while (start < end) yield this.#ids[descending ? --end : start++] as string
  }

  #firstAtLeast(id: string): number {
    let [low, high] = [0, this.size]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (compareUtf8(this.#ids[middle] as string, id) < 0) low = middle + 1
      else high = middle
    }
    return low
  }
}

/** Code point order, which is UTF-8's; JavaScript's own comparison differs beyond U+FFFF. */
function compareUtf8(left: string, right: string): number {
  let position = 0
  while (position < left.length && left[position] === right[position]) position++
  return (left.codePointAt(position) ?? -1) - (right.codePointAt(position) ?? -1)
}

function copy(record: StoredRecord): StoredRecord {
  return { ...record, tags: [...record.tags] }
}
