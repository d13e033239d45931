// Reading and decrypting records, a bounded page at a time.
import { AnonCredsError } from '../support/errors'
import type { Session, Tables } from './backend'
import { BATCH_BYTES, BATCH_RECORDS } from './batches'
import type { CheckedQuery } from './checks'
import type { Keys } from './keys'
import type { StoredRecord } from './store'

/** No UTF-8 text holds this byte, so it is above every id. */
const ABOVE_ALL = Buffer.from([0xff])

/** The first page of a query, and the query for the rest if there may be more. @internal */
export async function readPage(
  tables: Tables,
  keys: Keys,
  collection: string,
  query: CheckedQuery,
): Promise<{ records: StoredRecord[]; rest: CheckedQuery | undefined }> {
  const { tags, above, below, descending, limit } = query
  const rows = await tables.select({
    collection,
    tags: await keys.hashTags(collection, tags),
    low: Buffer.from(above === undefined ? '' : `${above}\0`),
    high: below === undefined ? ABOVE_ALL : Buffer.from(below),
    descending,
    limit: Math.min(limit, BATCH_RECORDS),
    maxBytes: BATCH_BYTES,
  })
  const records = await keys.open(collection, rows)
  // The index is not authenticated, but the tags inside each record are.
  if (!records.every((record) => tags.every((tag) => record.tags.includes(tag))))
    throw new AnonCredsError('STORE_DAMAGED', "The store's index of tags disagrees with a record")

  const bytes = rows.reduce((total, { sealed }) => total + sealed.length, 0)
  const isCut = rows.length < limit && (rows.length === BATCH_RECORDS || bytes >= BATCH_BYTES)
  const cursor = { [descending ? 'below' : 'above']: rows.at(-1)?.id }
  return { records, rest: isCut ? { ...query, ...cursor, limit: limit - rows.length } : undefined }
}

/** Every page of a query. @internal */
export async function* readPages(
  tables: Tables,
  keys: Keys,
  collection: string,
  query: CheckedQuery | undefined,
): AsyncGenerator<StoredRecord[]> {
  while (query) {
    const { records, rest } = await readPage(tables, keys, collection, query)
    if (records.length > 0) yield records
    query = rest
  }
}

/** Every record of a store, after a check that none is hidden by damage. @internal */
export async function* readEverything(
  session: Session,
  keys: Keys,
  step: (done: number, total: number) => void,
): AsyncGenerator<(StoredRecord & { collection: string })[]> {
  await session.check()
  const total = await session.count()
  const everything = { tags: [], descending: false, limit: Infinity }
  let done = 0
  for (const collection of await session.collections()) {
    for await (const records of readPages(session, keys, collection, everything)) {
      step(done, total)
      yield records.map((record) => ({ ...record, collection }))
      done += records.length
    }
  }
  if (done !== total)
    throw new AnonCredsError('STORE_DAMAGED', "The store's index does not list every record")
  step(done, total)
}
