// A presentation request as the official library writes it: absent fields as `null`, restrictions as one query.
import type { PresentationRequestJson } from '../../objects'
import { isRecord } from '../../support/arguments'

type Referents = Record<string, { restrictions?: unknown; non_revoked?: unknown }>

/** @internal */
export function toOfficialRequest(request: PresentationRequestJson): object {
  const rewrite = (referents: Referents = {}) =>
    Object.fromEntries(
      Object.entries(referents).map(([referent, { restrictions, non_revoked, ...rest }]) => [
        referent,
        {
          ...rest,
          restrictions: restrictions === undefined ? null : toQuery(restrictions),
          non_revoked: toInterval(non_revoked),
        },
      ]),
    )
  return {
    ver: '1.0',
    ...request,
    non_revoked: toInterval(request.non_revoked),
    requested_attributes: rewrite(request.requested_attributes),
    requested_predicates: rewrite(request.requested_predicates),
  }
}

function toInterval(interval: unknown): object | null {
  return isRecord(interval) ? { from: null, to: null, ...interval } : null
}

/** A list becomes `$or`, and an object of several terms `$and`. */
function toQuery(restrictions: unknown): unknown {
  if (Array.isArray(restrictions)) return restrictions.length > 0 ? { $or: restrictions.map(toQuery) } : {}
  if (!isRecord(restrictions)) return restrictions
  const terms = Object.entries(restrictions)
    .filter(([, value]) => value !== null)
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([key, value]) => {
      if (key === '$not') return { $not: toQuery(value) }
      return { [key]: Array.isArray(value) ? value.map(toQuery) : value }
    })
  return terms.length > 1 ? { $and: terms } : (terms[0] ?? {})
}
