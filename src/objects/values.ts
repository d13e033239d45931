import { AnonCredsError } from '../support/errors'
import { native } from '../support/addon'
import { invalidArgument, isRecord, isWellFormed, quote } from '../support/arguments'
import { runNow } from '../support/jobs'
import { dayOfDate, dayOfText, isDateName, isDateText } from './dates'

/**
 * An attribute's value. Integers of 32 bits can be used in predicates. A boolean is signed as 1 or 0, and a `Date`,
 * for an attribute named `…_dateint`, as its UTC day `YYYYMMDD`. So is ISO text such as `'1998-05-01'` for
 * such an attribute, where any other spelling of a date is refused. Give `{ raw, encoded }` only for a private encoding.
 */
export type AttributeValue = string | number | bigint | boolean | Date | EncodedValue

/** A value as people read it, and the decimal number that is signed. */
export interface EncodedValue {
  raw: string
  encoded: string
}

/**
 * Encodes values as issuing does.
 *
 * @example
 * encodeValues({ age: 28 }) // { age: { raw: '28', encoded: '28' } }
 */
export function encodeValues(values: Record<string, AttributeValue>): Record<string, EncodedValue> {
  if (!isRecord(values)) throw invalidArgument('values', 'an object', values)
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, encodeValue(name, value)]))
}

function encodeValue(name: string, value: AttributeValue): EncodedValue {
  if (isRecord(value) && typeof value.raw === 'string' && typeof value.encoded === 'string') {
    return { raw: checkUnicode(name, value.raw), encoded: value.encoded }
  }
  const raw = toRaw(name, value)
  return { raw, encoded: runNow(native.encodeValue(raw)) }
}

/** The text that stands for a value. @internal */
export function toRaw(name: string, value: unknown): string {
  const refuse = (why: string) => invalidValue(name, why)
  if (isDateText(name, value)) {
    const day = dayOfText(value)
    if (typeof day !== 'number') throw refuse(day.problem)
    return String(day)
  }
  if (typeof value === 'string') return checkUnicode(name, value)
  if (typeof value === 'boolean') return value ? '1' : '0'
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return String(value)
  if (typeof value === 'number')
    throw refuse('is not a safe integer; give it as a string, spelled as it should be signed')
  if (value === null || value === undefined) throw refuse("is missing; give '' to sign an empty one")
  if (Object.prototype.toString.call(value) !== '[object Date]')
    throw refuse('must be a string, an integer, a boolean or a Date')

  if (!isDateName(name)) throw refuse('is a Date, which needs a name that ends in _dateint')
  const day = dayOfDate(value as Date)
  if (day === undefined) throw refuse('is not a date from year 1 to 9999')
  return String(day)
}

function checkUnicode(name: string, text: string): string {
  if (!isWellFormed(text)) throw invalidValue(name, 'is not valid Unicode')
  return text
}

function invalidValue(name: string, why: string): AnonCredsError {
  return new AnonCredsError('INVALID_VALUE', `The value of ${quote(name)} ${why}`)
}
