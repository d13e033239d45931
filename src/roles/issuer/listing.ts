import { checkFlag, checkInteger, checkOptions, checkText, invalidArgument } from '../../support/arguments'
import { throwIfAborted } from '../../support/jobs'
import { Locator } from './locator'
import { readableValues } from './offer-values'
import { checkReference } from './offers'
import type { Parts } from './parts'
import type { IssuedCredential, IssuedPage, IssuedQuery } from './types'

const DEFAULT_PAGE = 100
const LARGEST_PAGE = 1000

/** One page of an issuer's records. */
export async function listIssued(parts: Parts, query: IssuedQuery): Promise<IssuedPage> {
  const { definitionId, reference, values, revocable, revoked, after, signal } = checkOptions(query, [
    'definitionId',
    'reference',
    'values',
    'revocable',
    'revoked',
    'after',
    'limit',
    'signal',
  ])
  const limit = checkInteger(query.limit ?? DEFAULT_PAGE, 'limit', 1, LARGEST_PAGE)
  checkFlag(revoked, 'revoked')
  checkFlag(revocable, 'revocable')
  if (after !== undefined && !/^[0-9a-f]{32}$/.test(checkText(after, 'after')))
    throw invalidArgument('after', 'the `next` of an earlier page', after)
  const search = {
    definitionId: definitionId === undefined ? undefined : checkText(definitionId, 'definitionId'),
    reference: reference === undefined ? undefined : checkReference(reference),
    values: values === undefined ? undefined : readableValues(values),
    revocable,
  }

  const locator = new Locator(parts)
  const items: IssuedCredential[] = []
  let last: string | undefined
  for await (const [recordId, { place, ...record }] of parts.records.find(search, after)) {
    throwIfAborted(signal)
    const located = place && (await locator.byPlace(record.definitionId, place))
    const item = { ...record, revoked: located !== undefined && (await locator.isRevoked(located)) }
    if (revoked !== undefined && item.revoked !== revoked) continue
    if (items.length === limit) return { items, next: last }
    items.push(item)
    last = recordId
  }
  return { items }
}
