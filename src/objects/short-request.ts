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
  RequestedAttributeJson,
  WalletQuery,
} from './presentation-request-json'
import { isDateText } from './dates'
import { toRaw } from './values'

/** Whose credentials to accept. It needs `definitionId` or `issuerId`, since anyone can issue under any schema. */
export interface CredentialSource {
  /** Accepts credentials of this definition. */
  definitionId?: string
  /** Accepts credentials from this issuer. */
  issuerId?: string
  /** Accepts only credentials of this schema. */
  schemaId?: string
}

/** What to ask of one credential. All the answers must come from the same one. */
export interface CredentialAsk {
  /** One source, or a list of which any will do. */
  from: CredentialSource | readonly CredentialSource[]
  /** Attributes to show. Each name is also its referent in the result. */
  reveal?: readonly string[]
  /** Predicates such as `['age', '>=', 18]`, whose referent is `'age >= 18'`. For a `_dateint` attribute the bound may be a `Date` or ISO text. */
  prove?: readonly (readonly [
    name: string,
    operator: PredicateOperator,
    bound: number | Date | `${string}-${string}`,
  ])[]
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
  const referents = parts.flatMap((part) => part.referents)
  if (new Set(referents).size < referents.length)
    throw new AnonCredsError('INVALID_ARGUMENT', 'The request asks for the same thing twice')
  return {
    name,
    version,
    requested_attributes: Object.fromEntries(parts.flatMap((part) => part.attributes)),
    requested_predicates: Object.fromEntries(parts.flatMap((part) => part.predicates)),
    // Repeated for the whole request where it can be, as some agents read only that.
    non_revoked: parts.length === 1 ? parts[0]?.interval : undefined,
  }
}

/**
 * The standard has no field that ties answers to one credential, and agents refuse unknown fields. So several
 * attributes go as one `names` group, and each further referent names the first. The addon reads both marks.
 */
function expand({ from, reveal = [], prove = [], notRevoked }: CredentialAsk, label: string) {
  const common = { restrictions: restrictionsOf(from), non_revoked: intervalOf(notRevoked) }
  const names = checkArray(reveal, 'reveal').map((name) => checkText(name, 'reveal'))
  const tests = checkArray(prove, 'prove').map((predicate) => predicateOf(predicate, names))
  const referents = [
    ...names,
    ...tests.map(({ name, p_type, p_value }) => `${name} ${p_type} ${p_value}`),
  ].map((referent) => label + referent)
  if (referents.length === 0)
    throw new AnonCredsError('INVALID_ARGUMENT', 'Give something to `reveal` or to `prove`')

  const attributes: [string, RequestedAttributeJson][] =
    names.length > 1
      ? [[`${label}[attributes of one credential]`, { names, ...common }]]
      : names.map((name) => [label + name, { name, ...common }])
  const predicates = tests.map((test, index) => {
    const position = names.length + index
    const tie = position === 0 ? '' : ` [same credential as ${referents[0]}]`
    return [`${referents[position]}${tie}`, { ...test, ...common }] as const
  })
  return { referents, attributes, predicates, interval: common.non_revoked }
}

function predicateOf(predicate: NonNullable<CredentialAsk['prove']>[number], revealed: string[]) {
  if (typeof predicate !== 'object' || predicate?.length !== 3)
    throw invalidArgument('prove[]', "[name, operator, bound], as in prove: [['age', '>=', 18]]", predicate)
  const [name, p_type, bound] = predicate
  if (!OPERATORS.includes(p_type))
    throw invalidArgument('prove[][1]', `one of ${OPERATORS.join(' ')}`, p_type)
  const normalName = native.normalizeName(checkText(name, 'prove[][0]'))
  if (revealed.some((other) => native.normalizeName(other) === normalName)) {
    throw new AnonCredsError(
      'INVALID_ARGUMENT',
      `${quote(name)} is revealed, so check its value yourself instead of asking for a predicate`,
    )
  }
  const isDate = typeof bound === 'object' || isDateText(name, bound)
  const number = isDate ? Number(toRaw(name, bound)) : bound
  return {
    name,
    p_type,
    p_value: checkInteger(number, `the bound of ${quote(name)}`, -(2 ** 31), 2 ** 31 - 1),
  }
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
