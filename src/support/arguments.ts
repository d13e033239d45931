// Checks on what callers pass. A message names the kind of value that was received, never the value.
import { AnonCredsError } from '../errors'

/** The error for an argument that is not what `expected` describes. */
export function invalidArgument(name: string, expected: string, received: unknown): AnonCredsError {
  const kind = received === null ? 'null' : Array.isArray(received) ? 'an array' : typeof received
  return new AnonCredsError('INVALID_ARGUMENT', `\`${name}\` must be ${expected} (received ${kind})`)
}

/** Whether a value is an object other than an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Checks a call's options, and refuses unknown ones: a misspelt `notRevoked` must not pass unnoticed. */
export function checkOptions<T extends object>(
  options: T,
  known: readonly (keyof T & string)[],
  name = 'options',
): T {
  if (!isRecord(options)) throw invalidArgument(name, 'an object', options)
  const unknown = Object.keys(options).find((key) => !(known as readonly string[]).includes(key))
  if (unknown === undefined) return options
  throw new AnonCredsError(
    'INVALID_ARGUMENT',
    `\`${name}\` has no field ${quote(unknown)}; its fields are ${known.join(', ')}`,
  )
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
