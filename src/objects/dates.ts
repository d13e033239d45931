// Dates are signed as the integer YYYYMMDD, in attributes whose names end in `_dateint`.
import { native } from '../support/addon'

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/i
const SHORT_NUMBER = /^[+-]?\d(?:[._]?\d{1,3})?$/

/** @internal */
export function isDateName(name: string): boolean {
  return native.normalizeName(name).endsWith('_dateint')
}

/** Whether a value is text that may spell a date, other than as an integer. Words and short numbers do not. @internal */
export function isDateText(name: string, value: unknown): value is string {
  if (typeof value !== 'string' || !/\p{Nd}/u.test(value) || /^[+-]?\d+$/.test(value)) return false
  return !SHORT_NUMBER.test(value.trim()) && isDateName(name)
}

/** A date's UTC day as YYYYMMDD, or `undefined` outside the years 1 to 9999. @internal */
export function dayOfDate(date: Date): number | undefined {
  const year = date.getUTCFullYear()
  return year >= 1 && year <= 9999
    ? year * 10_000 + (date.getUTCMonth() + 1) * 100 + date.getUTCDate()
    : undefined
}

/** The day that ISO text names as YYYYMMDD, or why it names none for certain. @internal */
export function dayOfText(text: string): number | { problem: string } {
  const [, date, time, zone] = ISO_DATE.exec(text.trim()) ?? []
  if (!date) return { problem: 'is not a date that everyone reads alike; write it as YYYY-MM-DD' }
  const day = Number(date.replaceAll('-', ''))
  const dayAt = (rest: string) => dayOfDate(new Date(`${date}T${rest}`))
  // The parser would turn the 30th of February into a day of March.
  if (dayAt(`${time ?? '00:00'}Z`) !== day) return { problem: 'is not a date and time that exists' }
  if (zone && dayAt(time + zone.toUpperCase()) !== day)
    return {
      problem: 'falls on another day in UTC than in its own time zone; give the day alone, as YYYY-MM-DD',
    }
  return day
}
