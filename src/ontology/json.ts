import { AnonCredsError } from '../support/errors'
import { checkInteger, invalidArgument, isRecord } from '../support/arguments'
import { JsonBudget } from '../support/json-budget'
import { fromUtf8, malformed } from './bytes'

const MAX_DEPTH = 32
/** Room for a full revocation list of default ids, whose entries have four each. */
const MAX_PARTS = 520_000
/** The last second of the year 9999. Milliseconds given by mistake are above it. @internal */
export const MAX_TIME = 253_402_300_799

/** This is any JSON value. */
export type Json = null | boolean | number | string | readonly Json[] | JsonObject

/** This is a JSON object, such as a credential's claims. */
export interface JsonObject {
  /** Each field holds any JSON value. */
  readonly [name: string]: Json
}

/** Parses a JSON object, frozen throughout. @internal */
export function parseObject(bytes: Uint8Array, what: string): JsonObject {
  const text = fromUtf8(bytes, what)
  new JsonBudget(MAX_PARTS).spend(text, what)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    throw malformed(`${what} is not JSON`)
  }
  if (!isRecord(value)) throw malformed(`${what} is not a JSON object`)
  walk(value, what, Object.freeze)
  return value as JsonObject
}

/** Refuses claims that JSON would silently drop or change, since they are about to be signed. @internal */
export function checkClaims(claims: JsonObject): JsonObject {
  if (!isRecord(claims)) throw invalidArgument('claims', 'an object', claims)
  walk(claims, '`claims`', (value) => {
    const isScalar = value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value)
    // By depth of prototype, so that objects from another realm count as plain too.
    const isPlain = isRecord(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null
    if (!isScalar && !isPlain && !Array.isArray(value))
      throw invalidArgument('claims', 'plain JSON throughout', value)
  })
  return claims
}

/** @internal */
export function currentTime(): number {
  return Math.floor(Date.now() / 1000)
}

/** @internal */
export function checkTime(value: unknown, name: string): number {
  return checkInteger(value, name, 0, MAX_TIME)
}

/** The time that is `expiresIn` seconds away. @internal */
export function timeAfter(expiresIn: unknown): number {
  return currentTime() + checkInteger(expiresIn, 'expiresIn', 1, 2 ** 32)
}

function walk(value: unknown, what: string, visit: (value: unknown) => unknown, depth = 0): void {
  if (depth > MAX_DEPTH)
    throw new AnonCredsError('LIMIT_EXCEEDED', `${what} is nested over ${MAX_DEPTH} deep`)
  visit(value)
  if (typeof value !== 'object' || value === null) return
  for (const child of Array.isArray(value) ? value : Object.values(value)) walk(child, what, visit, depth + 1)
}
