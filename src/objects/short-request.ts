import { native } from '../support/addon'
import {
  checkArray,
  checkFlag,
  checkInteger,
  checkOptions,
  checkText,
  invalidArgument,
  isRecord,
  quote,
} from '../support/arguments'
import { nowInSeconds } from '../support/clock'
import { AnonCredsError } from '../support/errors'
import type {
  FullRequest,
  NonRevokedInterval,
  PredicateOperator,
  WalletQuery,
} from './presentation-request-json'
import { toRaw } from './values'

/** Whose credentials to accept. It needs `definitionId` or `issuerId`, since anyone can issue under any schema. */
export interface CredentialSource {
  definitionId?: string
  issuerId?: string
  schemaId?: string
}

/** What to ask of one credential. All the answers must come from the same one. */
export interface CredentialAsk {
  /** One source, or a list of which any will do. */
  from: CredentialSource | readonly CredentialSource[]
  /** Attributes to show. Each name is also its referent in the result. */
  reveal?: readonly string[]
  /** Predicates such as `['age', '>=', 18]`, whose referent is `'age >= 18'`. */
  prove?: readonly (readonly [name: string, operator: PredicateOperator, bound: number | Date])[]
  /** `true` for "not revoked now", or a `Date` for "not revoked then". */
  notRevoked?: boolean | Date
}

/** A request in a few words: of one credential, or of several under labels, whose referents then read `label.name`. */
export type ShortRequest = { name?: string; version?: string } & (
  CredentialAsk | { credentials: Record<string, CredentialAsk> }
)

/** @internal */
export const ASK_FIELDS = ['from', 'reveal', 'prove', 'notRevoked'] as const
const OPERATORS = ['>=', '<=', '>', '<']

/** @internal */
export function isShortForm(options: ShortRequest | FullRequest): options is ShortRequest {
  if (!isRecord(options)) return true
  const has = (fields: string[]) => fields.some((field) => field in options)
  return !has(['requested_attributes', 'requested_predicates']) && has([...ASK_FIELDS, 'credentials'])
}

/** @internal */
export function expandShortForm(options: ShortRequest, taken: string[]): FullRequest {
  const fields = isRecord(options) && 'credentials' in options ? ['credentials'] : ASK_FIELDS
  checkOptions(options as Record<string, unknown>, [...fields, 'name', 'version', ...taken])
  const { name, version, ...asked } = options
  if ('credentials' in asked && !isRecord(asked.credentials))
    throw invalidArgument('credentials', 'an object of labels', asked.credentials)
  const parts =
    'credentials' in asked
      ? Object.entries(asked.credentials).map(([label, ask]) =>
          expand(checkOptions(ask, ASK_FIELDS, quote(label)), `${label}.`),
        )
      : [expand(asked, '')]
  const sets = parts.map(({ attributes, predicates }) =>
    [...attributes, ...predicates].map(([referent]) => referent),
  )
  if (new Set(sets.flat()).size < sets.flat().length)
    throw new AnonCredsError('INVALID_ARGUMENT', 'The request asks for the same thing twice')
  return {
    name,
    version,
    requested_attributes: Object.fromEntries(parts.flatMap((part) => part.attributes)),
    requested_predicates: Object.fromEntries(parts.flatMap((part) => part.predicates)),
    // Repeated for the whole request where it can be, as some agents read only that.
    non_revoked: parts.length === 1 ? parts[0]?.interval : undefined,
    same_credential: sets.filter((set) => set.length > 1),
  }
}

function expand(ask: CredentialAsk, prefix: string) {
  const { from, reveal = [], prove = [], notRevoked } = ask
  const common = { restrictions: restrictionsOf(from), non_revoked: intervalOf(notRevoked) }
  const attributes = checkArray(reveal, 'reveal').map(
    (name) => [prefix + checkText(name, 'reveal'), { name, ...common }] as const,
  )
  const revealed = reveal.map((name) => native.normalizeName(name))
  const predicates = checkArray(prove, 'prove').map((predicate) => {
    if (typeof predicate !== 'object' || predicate?.length !== 3)
      throw invalidArgument('prove[]', "[name, operator, bound], as in prove: [['age', '>=', 18]]", predicate)
    const [name, p_type, bound] = predicate
    if (!OPERATORS.includes(p_type))
      throw invalidArgument('prove[][1]', `one of ${OPERATORS.join(' ')}`, p_type)
    if (revealed.includes(native.normalizeName(checkText(name, 'prove[][0]')))) {
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        `${quote(name)} is revealed, so check its value yourself instead of asking for a predicate`,
      )
    }
    const number = typeof bound === 'object' ? Number(toRaw(name, bound)) : bound
    const p_value = checkInteger(number, `the bound of ${quote(name)}`, -(2 ** 31), 2 ** 31 - 1)
    return [`${prefix}${name} ${p_type} ${p_value}`, { name, p_type, p_value, ...common }] as const
  })
  if (attributes.length + predicates.length === 0)
    throw new AnonCredsError('INVALID_ARGUMENT', 'Give something to `reveal` or to `prove`')
  return { attributes, predicates, interval: common.non_revoked }
}

function restrictionsOf(from: CredentialAsk['from']): WalletQuery[] {
  const sources = [from].flat()
  if (sources.length === 0) throw invalidArgument('from', 'at least one source', from)
  return sources.map((source) => {
    checkOptions(source, ['definitionId', 'issuerId', 'schemaId'], 'from')
    if (!('definitionId' in source || 'issuerId' in source)) {
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        '`from` needs `definitionId` or `issuerId`: anyone can issue under any schema',
      )
    }
    // `issuer_did` is the spelling that every deployed agent knows.
    const keys = { definitionId: 'cred_def_id', issuerId: 'issuer_did', schemaId: 'schema_id' }
    return Object.fromEntries(
      Object.entries(source).map(([field, id]) => [
        keys[field as keyof typeof keys],
        checkText(id, `from.${field}`),
      ]),
    )
  })
}

function intervalOf(notRevoked: CredentialAsk['notRevoked']): NonRevokedInterval | undefined {
  const now = nowInSeconds()
  if (Object.prototype.toString.call(notRevoked) !== '[object Date]') {
    return checkFlag(notRevoked, 'notRevoked') ? { from: now, to: now } : undefined
  }
  const at = Math.floor((notRevoked as Date).getTime() / 1000)
  if (!(at >= 0 && at <= now))
    throw new AnonCredsError('INVALID_ARGUMENT', '`notRevoked` must be a date from 1970 until now')
  return { from: at, to: at }
}
