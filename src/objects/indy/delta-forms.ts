// The ways in which a registry's delta is written: by Indy's library, by ACA-Py, and by the ledger itself.
import { isRecord } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { readStored } from './stored'

/** A delta in any form. Only the ledger's forms have `timestamp` and `registryId`. @internal */
export interface Delta {
  prevAccum: unknown
  accum: string
  issued: unknown
  revoked: unknown
  timestamp: unknown
  registryId?: string
}

/** @internal */
export function readDelta(given: unknown): Delta {
  const inside = (outer: Record<string, unknown>, field: string) =>
    isRecord(outer[field]) ? outer[field] : outer
  const data = inside(inside(readStored(given, 'delta'), 'result'), 'data')
  const value = inside(data, 'value')
  // The ledger gives each end as a whole entry of the registry.
  const [from, to] = [value.accum_from, value.accum_to].map((entry) => (isRecord(entry) ? entry : {}))
  const accumOf = (entry: Record<string, unknown> = {}) => inside(entry, 'value').accum

  const accum = value.accum ?? accumOf(to)
  if (typeof accum !== 'string') throw malformedDelta('it has no `accum`')
  return {
    prevAccum: value.prevAccum ?? value.prev_accum ?? accumOf(from),
    accum,
    issued: value.issued,
    revoked: value.revoked,
    timestamp: to?.txnTime,
    registryId: typeof data.revocRegDefId === 'string' ? data.revocRegDefId : undefined,
  }
}

/** @internal */
export function malformedDelta(why: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', `Not a valid Indy delta: ${why}`)
}
