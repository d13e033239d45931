// Checks on what callers pass. A message names the kind of value that was received, never the value.
import { AnonCredsError } from './errors'

/** Objects whose content is not in their fields. Read as a record, each would be an empty one. */
const OPAQUE_KINDS: Record<string, string> = {
  '[object Map]': 'a Map',
  '[object Set]': 'a Set',
  '[object Date]': 'a Date',
  '[object ArrayBuffer]': 'bytes',
  '[object Uint8Array]': 'bytes',
}

function isPromise(value: unknown): boolean {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function'
}

/** What to call a value that is not a record. */
function kindOf(value: unknown): string | undefined {
  if (typeof value !== 'object') return typeof value
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'an array'
  if (isPromise(value)) return 'a promise; is an `await` missing?'
  return OPAQUE_KINDS[Object.prototype.toString.call(value)]
}

/** The error for an argument that is not what `expected` describes. */
export function invalidArgument(name: string, expected: string, received: unknown): AnonCredsError {
  const kind = kindOf(received) ?? 'object'
  return new AnonCredsError('INVALID_ARGUMENT', `\`${name}\` must be ${expected} (received ${kind})`)
}

/** Whether a value is an object of fields: not an array, a promise, a Map, a Set, a Date or bytes. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return kindOf(value) === undefined
}

/** Checks a call's options, and refuses unknown ones: a misspelt `notRevoked` must not pass unnoticed. */
export function checkOptions<T extends object>(
  options: T,
  known: readonly (keyof T & string)[],
  name = 'options',
): T {
  if (!isRecord(options) || isBareInstance(options))
    throw invalidArgument(name, `an object such as { ${known.join(', ')} }`, options)
  const unknown = Object.keys(options).find((key) => !(known as readonly string[]).includes(key))
  if (unknown === undefined) return options
  throw new AnonCredsError(
    'INVALID_ARGUMENT',
    `\`${name}\` has no field ${quote(unknown)}; its fields are ${known.join(', ')}`,
  )
}

/** A store passed in place of `{ store }` has no fields to refuse, and would mean "all the defaults". */
function isBareInstance(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null
  return prototype !== null && Object.getPrototypeOf(prototype) !== null && Object.keys(value).length === 0
}

/** No peer can send a promise, so one in place of a message is the caller's mistake. */
export function refusePromise(value: unknown, name: string): void {
  if (isPromise(value)) throw invalidArgument(name, 'the message itself', value)
}

/** Checks that a verifier was given a peer's message, whatever is in it. */
export function checkReceived<T extends object>(options: T, name: keyof T & string): void {
  if (!(name in options)) throw invalidArgument(name, 'given', undefined)
  refusePromise(options[name], name)
}

/** Checks for a string that is not empty and that survives conversion to UTF-8. */
export function checkText(value: unknown, name: string): string {
  if (typeof value === 'string' && value !== '' && isWellFormed(value)) return value
  throw invalidArgument(name, 'a non-empty string of valid Unicode', value)
}

/** Whether a string has no lone surrogate, which UTF-8 would silently replace. */
export function isWellFormed(text: string): boolean {
  return !/\p{Surrogate}/u.test(text)
}

/** Checks for an integer within inclusive bounds. */
export function checkInteger(value: unknown, name: string, min = 0, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value
  throw invalidArgument(name, `an integer from ${min} to ${max}`, value)
}

/** Checks an optional switch. Only a real boolean counts: the string "false" must not turn one on. */
export function checkFlag(value: unknown, name: string, fallback = false): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? fallback
  throw invalidArgument(name, 'true or false', value)
}

/** Checks for an array. */
export function checkArray<T>(value: readonly T[], name: string): readonly T[] {
  if (Array.isArray(value)) return value as readonly T[]
  throw invalidArgument(name, 'an array', value)
}

/** Quotes a name or an id for a message: shortened, with control and direction characters escaped. */
export function quote(text: string): string {
  const escape = (character: string) => `\\u{${character.codePointAt(0)?.toString(16)}}`
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text).replace(
    /[\p{C}\p{Zl}\p{Zp}]/gu,
    escape,
  )
}
