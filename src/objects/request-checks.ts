// The wire ignores what it does not know. In a request of the caller's own, that would drop a check unnoticed.
import { checkArray, checkOptions, invalidArgument, isRecord, quote } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import { JsonBudget } from '../support/json-budget'
import type { FullRequest } from './presentation-request-json'
import { ASK_FIELDS } from './short-request'

type Fields = Record<string, unknown>

const REQUEST_FIELDS = [
  'name',
  'version',
  'requested_attributes',
  'requested_predicates',
  'non_revoked',
  'ver',
  'same_credential',
]
const QUESTION_FIELDS = {
  requested_attributes: ['name', 'names', 'restrictions', 'non_revoked'],
  requested_predicates: ['name', 'p_type', 'p_value', 'restrictions', 'non_revoked'],
}
/** The fields whose loss makes a request easier to answer. */
const GUARDS = [
  'requested_attributes',
  'requested_predicates',
  'restrictions',
  'non_revoked',
  'same_credential',
]
const QUERY_KEYS = [
  'cred_def_id',
  'schema_id',
  'schema_name',
  'schema_version',
  'issuer_did',
  'issuer_id',
  'schema_issuer_did',
  'schema_issuer_id',
  'rev_reg_id',
]
/** The end of the year 9999. A later time is one in milliseconds. */
const LAST_SECOND = 253_402_300_799
const MOST_NESTING = 64

const mistake = (message: string) => new AnonCredsError('INVALID_ARGUMENT', message)

/** Checks the full form of a request that is being built. @internal */
export function checkFullForm(request: FullRequest, taken: string[]): FullRequest {
  const fields = checkOptions(request as Fields, [...REQUEST_FIELDS, ...taken])
  checkInterval(fields.non_revoked)
  for (const [part, known] of Object.entries(QUESTION_FIELDS)) {
    const questions = fields[part] ?? {}
    if (!isRecord(questions)) throw invalidArgument(part, 'an object of referents', questions)
    for (const [referent, question] of Object.entries(questions)) {
      const { non_revoked, restrictions } = checkOptions(question as Fields, known, quote(referent))
      checkInterval(non_revoked)
      if (restrictions !== undefined && restrictions !== null) checkQuery(restrictions, 'restrictions')
    }
  }
  checkArray(request.same_credential ?? [], 'same_credential')
  return request
}

function checkInterval(interval: unknown): void {
  if (interval === undefined || interval === null) return
  for (const [end, time] of Object.entries(checkOptions(interval as Fields, ['from', 'to'], 'non_revoked'))) {
    if (time !== undefined && time !== null && !(typeof time === 'number' && time <= LAST_SECOND))
      throw invalidArgument(`non_revoked.${end}`, 'a time in seconds since 1970, not milliseconds', time)
  }
}

/** Refuses keys that never match, and what JSON would drop: `{ cred_def_id: undefined }` restricts nothing. @internal */
export function checkQuery(query: unknown, name: string, depth = 0): void {
  if (depth > MOST_NESTING) return // The addon refuses it.
  if (Array.isArray(query)) return query.forEach((entry) => checkQuery(entry, name, depth + 1))
  // Any other scalar survives as JSON, for the addon to judge.
  if (['string', 'number', 'boolean'].includes(typeof query)) return
  if (!isRecord(query)) throw invalidArgument(name, 'plain JSON throughout', query)
  for (const [key, value] of Object.entries(query)) {
    if (!key.startsWith('$') && !QUERY_KEYS.includes(key) && !/^attr::.*::(?:value|marker)$/s.test(key))
      throw mistake(
        `\`${name}\` has no key ${quote(key)}; its keys are ${QUERY_KEYS.join(', ')}, attr::NAME::value, attr::NAME::marker`,
      )
    if (value === undefined || value === null) throw mistake(`The restriction ${quote(key)} has no value`)
    checkQuery(value, name, depth + 1)
  }
}

/** Other agents add fields of their own to a wire request, so this refuses only those that look like a lost check. @internal */
export function refuseNearMisses(input: unknown): void {
  if (typeof input === 'string') new JsonBudget().spend(input, 'The request')
  const request: unknown = typeof input === 'string' ? JSON.parse(input) : input
  if (!isRecord(request)) return
  refuseStrays(request, [...REQUEST_FIELDS, 'nonce'])
  for (const [part, known] of Object.entries(QUESTION_FIELDS))
    for (const question of Object.values(request[part] ?? {}))
      if (isRecord(question)) refuseStrays(question, known)
}

function refuseStrays(fields: Fields, known: string[]): void {
  const isLostCheck = (key: string) =>
    !known.includes(key) &&
    ((ASK_FIELDS as readonly string[]).includes(key) ||
      GUARDS.some((guard) => isNear(bare(key), bare(guard), 2)))
  const interval = isRecord(fields.non_revoked) ? fields.non_revoked : {}
  const stray =
    Object.keys(fields).find(isLostCheck) ??
    Object.keys(interval).find((key) => key !== 'from' && key !== 'to')
  if (stray !== undefined)
    throw mistake(
      `The request has ${quote(stray)} where its wire form has no such field, so that check would not be made`,
    )
}

function bare(name: string): string {
  return name.toLowerCase().replace(/[_ -]/g, '')
}

/** Whether so many edits, each of one character, can turn one text into the other. */
function isNear(left: string, right: string, edits: number): boolean {
  if (Math.abs(left.length - right.length) > edits) return false
  if (left === '' || right === '') return true
  const [restOfLeft, restOfRight] = [left.slice(1), right.slice(1)]
  if (left[0] === right[0]) return isNear(restOfLeft, restOfRight, edits)
  return (
    isNear(restOfLeft, restOfRight, edits - 1) ||
    isNear(restOfLeft, right, edits - 1) ||
    isNear(left, restOfRight, edits - 1)
  )
}
