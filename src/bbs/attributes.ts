// Attributes' names and values: their limits, and the text that is signed for a value.
import { AnonCredsError, type ErrorCode } from '../support/errors'
import { isRecord, isWellFormed, quote } from '../support/arguments'

/** This is a string, a safe integer or a boolean. The kind is signed too, so `28` never passes for `'28'`. */
export type AttributeValue = string | number | boolean

/** This holds values under their attributes' names. */
export type AttributeValues = Readonly<Record<string, AttributeValue>>

/** @internal */
export const MAX_ATTRIBUTES = 256
const MAX_NAME_BYTES = 256
const MAX_VALUES_BYTES = 1 << 20

/** Checks and copies a list of distinct names. `code` tells a caller's mistake from a peer's. @internal */
export function readNames(list: unknown, field: string, code: ErrorCode): readonly string[] {
  if (!Array.isArray(list)) throw new AnonCredsError(code, `\`${field}\` must be an array of names`)
  if (list.length > MAX_ATTRIBUTES)
    throw new AnonCredsError('LIMIT_EXCEEDED', `\`${field}\` may name at most ${MAX_ATTRIBUTES} attributes`)
  const names = new Set<string>()
  for (const name of list as unknown[]) {
    if (typeof name === 'string' && Buffer.byteLength(name) > MAX_NAME_BYTES)
      throw new AnonCredsError(
        'LIMIT_EXCEEDED',
        `An attribute's name may have at most ${MAX_NAME_BYTES} bytes`,
      )
    if (typeof name !== 'string' || name === '' || !isWellFormed(name))
      throw new AnonCredsError(code, `Each name in \`${field}\` must be a non-empty string of valid Unicode`)
    if (names.has(name)) throw new AnonCredsError(code, `\`${field}\` names ${quote(name)} twice`)
    names.add(name)
  }
  return Object.freeze([...names])
}

/** Checks and copies values. @internal */
export function readValues(values: unknown, field: string, code: ErrorCode): AttributeValues {
  if (!isRecord(values)) throw new AnonCredsError(code, `\`${field}\` must be an object`)
  let size = 0
  const entries = readNames(Object.keys(values), field, code).map((name): [string, AttributeValue] => {
    const value = values[name]
    if (typeof value === 'boolean') return [name, value]
    // Adding zero turns -0, which JSON cannot keep, into 0.
    if (typeof value === 'number' && Number.isSafeInteger(value)) return [name, value + 0]
    if (typeof value === 'string' && (size += Buffer.byteLength(value)) > MAX_VALUES_BYTES)
      throw new AnonCredsError('LIMIT_EXCEEDED', `The strings in \`${field}\` may total at most 1 MiB`)
    if (typeof value === 'string' && isWellFormed(value)) return [name, value]
    throw new AnonCredsError(
      code,
      `The value of ${quote(name)} must be a string of valid Unicode, a safe integer or a boolean`,
    )
  })
  return Object.freeze(Object.fromEntries(entries))
}

/** Says how values differ from a list of names, if they do. @internal */
export function describeDifference(names: readonly string[], values: AttributeValues): string | undefined {
  const missing = names.find((name) => !Object.hasOwn(values, name))
  if (missing !== undefined) return `The attribute ${quote(missing)} has no value`
  const expected = new Set(names)
  const extra = Object.keys(values).find((name) => !expected.has(name))
  return extra && `The attribute ${quote(extra)} is not expected`
}

/** The text that is signed for each name's value. The values must have exactly these names. @internal */
export function encodeValues(names: readonly string[], values: AttributeValues, code: ErrorCode): string[] {
  const difference = describeDifference(names, values)
  if (difference) throw new AnonCredsError(code, difference)
  return names.map((name) => `${typeof values[name]}:${values[name]}`)
}
