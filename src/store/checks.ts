// The same checks for every store, so that what one accepts can be moved to any other.
import { AnonCredsError } from '../support/errors'
import {
  checkArray,
  checkFlag,
  checkInteger,
  checkOptions,
  checkText,
  invalidArgument,
  isWellFormed,
} from '../support/arguments'
import type { StoreChange, StoreQuery } from './store'

/** For a collection's name and an id together; PostgreSQL's indexes take little more. */
const MAX_NAME_BYTES = 2560
const MAX_RECORD_BYTES = 32 << 20
const MAX_TAGS = 4096

/** @internal */
export type CheckedChange = StoreChange & { tags: readonly string[] }
/** @internal */
export type CheckedQuery = StoreQuery & { tags: readonly string[]; descending: boolean; limit: number }

/** Whether a record could have this name. Ids come from strangers, so one that could not is merely absent. @internal */
export function isStorable(collection: string, id: string): boolean {
  checkText(collection, 'collection')
  if (typeof id !== 'string') throw invalidArgument('id', 'a string', id)
  return byteLength([collection, id]) <= MAX_NAME_BYTES && isWellFormed(id)
}

/** A copy of the query with its defaults, or `undefined` if no record could match it. @internal */
export function checkQuery(collection: string, query: StoreQuery): CheckedQuery | undefined {
  checkText(collection, 'collection')
  const known = ['tags', 'above', 'below', 'descending', 'limit'] as const
  const { above, below, descending, limit = Infinity } = checkOptions(query, known, 'query')
  const checked = {
    tags: checkTags(query.tags),
    above: above === undefined ? undefined : checkUnicode(above, 'above'),
    below: below === undefined ? undefined : checkUnicode(below, 'below'),
    descending: checkFlag(descending, 'descending'),
    limit: limit === Infinity ? limit : checkInteger(limit, 'limit'),
  }
  return limit > 0 && checked.tags.every(isWellFormed) ? checked : undefined
}

/** A copy of the changes, with no tag repeated. @internal */
export function checkChanges(changes: readonly StoreChange[]): CheckedChange[] {
  const checked = Array.from(checkArray(changes, 'changes'), checkChange)
  if (repeatsRecord(checked))
    throw new AnonCredsError('INVALID_ARGUMENT', 'A commit may change each record once')
  return checked
}

/** @internal */
export function repeatsRecord(changes: readonly StoreChange[]): boolean {
  return new Set(changes.map(({ collection, id }) => JSON.stringify([collection, id]))).size < changes.length
}

function checkChange(change: StoreChange): CheckedChange {
  const known = ['collection', 'id', 'value', 'tags', 'ifRevision'] as const
  const { collection, id, value, ifRevision } = checkOptions(change, known, 'change')
  if (!isStorable(collection, checkUnicode(id, 'id')))
    throw new AnonCredsError(
      'LIMIT_EXCEEDED',
      `A record's collection and id are over ${MAX_NAME_BYTES} bytes`,
    )
  const tags = checkTags(change.tags).map((tag) => checkUnicode(tag, 'tags'))
  if (value !== null && byteLength([checkUnicode(value, 'value'), ...tags]) > MAX_RECORD_BYTES)
    throw new AnonCredsError('LIMIT_EXCEEDED', `A record's value and tags are over ${MAX_RECORD_BYTES} bytes`)
  if (ifRevision !== undefined && ifRevision !== null) checkUnicode(ifRevision, 'ifRevision')
  return { collection, id, value, tags: value === null ? [] : tags, ifRevision }
}

function checkTags(tags: readonly string[] = []): string[] {
  const distinct = [...new Set(checkArray(tags, 'tags'))]
  if (distinct.length > MAX_TAGS)
    throw new AnonCredsError('LIMIT_EXCEEDED', `There are over ${MAX_TAGS} tags`)
  for (const tag of distinct) if (typeof tag !== 'string') throw invalidArgument('tags', 'strings', tag)
  return distinct
}

function checkUnicode(text: unknown, name: string): string {
  if (typeof text === 'string' && isWellFormed(text)) return text
  throw invalidArgument(name, 'a string of valid Unicode', text)
}

function byteLength(texts: string[]): number {
  return texts.reduce((bytes, text) => bytes + Buffer.byteLength(text), 0)
}
