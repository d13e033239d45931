import { AnonCredsError } from '../../support/errors'
import { RevocationRegistryDefinition } from '../revocation-registry-definition'
import { RevocationStatusList } from '../revocation-status-list'
import { type Input, read } from '../wire'
import { native } from '../../support/addon'
import { checkInteger, checkOptions, checkText, invalidArgument } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { type Delta, malformedDelta, readDelta } from './delta-forms'
import { unwrap } from './stored'

/** The change in an Indy registry between two accumulators. */
export interface RegistryDeltaJson {
  ver: '1.0'
  value: { prevAccum?: string; accum: string; issued?: number[]; revoked?: number[] }
}

/** What an Indy registry's `issuanceType` can be. */
export type IssuanceType = 'ISSUANCE_BY_DEFAULT' | 'ISSUANCE_ON_DEMAND'

/** What `statusListFromDelta` takes. */
type FromDeltaOptions = {
  /** The delta as Indy's library or ACA-Py writes it, or the ledger's reply to `GET_REVOC_REG_DELTA`, whole or its `data`. */
  delta: RegistryDeltaJson | object | string
  /** When the ledger wrote the delta's last entry, in seconds since 1970. The ledger's own reply says so itself. */
  timestamp?: number
} & (
  | { previous: Input<RevocationStatusList> }
  | { registryId: string; registry: Input<RevocationRegistryDefinition>; issuanceType?: IssuanceType }
)

/**
 * The status list after a delta. A delta from the registry's start takes the `registry`, whose `issuanceType` must
 * be given unless it is in Indy's own JSON. A later delta takes the `previous` list, and must continue from it.
 *
 * @example
 * const first = indy.statusListFromDelta({ registryId, registry, delta, timestamp })
 * const next = indy.statusListFromDelta({ previous: first, delta: laterDelta, timestamp: later })
 */
export function statusListFromDelta(options: FromDeltaOptions): RevocationStatusList {
  const origin = 'previous' in Object(options) ? ['previous'] : ['registryId', 'registry', 'issuanceType']
  checkOptions(options, ['delta', 'timestamp', ...origin] as (keyof FromDeltaOptions)[])
  const delta = readDelta(options.delta)
  const timestamp = checkInteger(options.timestamp ?? delta.timestamp, 'timestamp')
  const list = 'previous' in options ? continued(options.previous, delta, timestamp) : started(options)
  if (delta.registryId && list.revRegDefId && !native.sameId(delta.registryId, list.revRegDefId))
    throw new AnonCredsError('MISMATCH', 'The delta is of another registry')
  const size = list.revocationList.length
  const [issued, revoked] = [indexesOf(delta.issued, 0, size), indexesOf(delta.revoked, 1, size)]
  // Credo's first entry lists every position as issued, even 0, which no credential can have.
  issued.delete(0)
  if ([...issued].some((index) => revoked.has(index)))
    throw malformedDelta('an index is both issued and revoked')
  // The list grows by an entry when the registry's last index first changes.
  for (const [state, indexes] of [issued, revoked].entries())
    for (const index of indexes)
      if (entryOf(list.revocationList, index) !== state) list.revocationList[index] = state
  return read(RevocationStatusList, { ...list, currentAccumulator: delta.accum, timestamp })
}

/**
 * The delta from a `previous` list to this one, or without it from the registry's start.
 *
 * @example
 * const entry = indy.statusListToDelta({ list, previous })
 */
export function statusListToDelta(options: {
  list: Input<RevocationStatusList>
  previous?: Input<RevocationStatusList>
}): RegistryDeltaJson {
  checkOptions(options, ['list', 'previous'])
  const list = read(RevocationStatusList, options.list).toJSON()
  const previous =
    options.previous === undefined ? undefined : read(RevocationStatusList, options.previous).toJSON()
  const entries = list.revocationList
  const isSameRegistry =
    !previous ||
    (Math.abs(previous.revocationList.length - entries.length) <= 1 &&
      native.sameId(previous.revRegDefId ?? '', list.revRegDefId ?? ''))
  if (!isSameRegistry) throw new AnonCredsError('MISMATCH', 'The two lists are of different registries')
  const before = (index: number) => (previous ? entryOf(previous.revocationList, index) : entries[0])
  const longer =
    previous && previous.revocationList.length > entries.length ? previous.revocationList : entries
  const changed = [...longer.keys()].filter((index) => index > 0 && entryOf(entries, index) !== before(index))
  const [issued, revoked] = [0, 1].map((state) =>
    changed.filter((index) => entryOf(entries, index) === state),
  )
  return {
    ver: '1.0',
    value: {
      ...(previous && { prevAccum: accumulatorOf(previous) }),
      accum: accumulatorOf(list),
      ...(issued?.length && { issued }),
      ...(revoked?.length && { revoked }),
    },
  }
}

/** A last index that has no entry is as the registry began. Index 0 never changes, so it tells how that was. */
function entryOf(entries: number[], index: number): number | undefined {
  return entries[index] ?? entries[0]
}

function started(options: Extract<FromDeltaOptions, { registryId: string }>) {
  const { issuerId, size } = read(RevocationRegistryDefinition, options.registry)
  const issuanceType = options.issuanceType ?? unwrap(options.registry, 'registry').issuanceType
  if (issuanceType !== 'ISSUANCE_BY_DEFAULT' && issuanceType !== 'ISSUANCE_ON_DEMAND') {
    throw invalidArgument('issuanceType', "'ISSUANCE_BY_DEFAULT' or 'ISSUANCE_ON_DEMAND'", issuanceType)
  }
  const revocationList = new Array<number>(size).fill(issuanceType === 'ISSUANCE_ON_DEMAND' ? 1 : 0)
  return { revRegDefId: checkText(options.registryId, 'registryId'), issuerId, revocationList }
}

function continued(given: Input<RevocationStatusList>, { prevAccum }: Delta, timestamp: number) {
  const previous = read(RevocationStatusList, given)
  const follows =
    typeof prevAccum === 'string' &&
    runNow(native.statusListHasAccumulator(previous.handle, JSON.stringify({ accum: prevAccum })))
  if (!follows)
    throw new AnonCredsError('MISMATCH', "The delta's `prevAccum` is not the previous list's accumulator")
  if (timestamp < (previous.timestamp ?? 0))
    throw new AnonCredsError('MISMATCH', 'The delta is older than the previous list')
  return previous.toJSON()
}

function indexesOf(given: unknown, first: number, size: number): Set<number> {
  const indexes = given ?? []
  if (!Array.isArray(indexes)) throw malformedDelta('`issued` and `revoked` must be lists')
  if (indexes.every((index) => Number.isInteger(index) && index >= first && index <= size))
    return new Set(indexes as number[])
  throw new AnonCredsError('INVALID_INDEX', `The delta has an index outside this registry's 1 to ${size}`)
}

function accumulatorOf({ currentAccumulator }: { currentAccumulator?: string }): string {
  if (currentAccumulator !== undefined) return currentAccumulator
  throw new AnonCredsError('MALFORMED', 'The status list has no accumulator')
}
