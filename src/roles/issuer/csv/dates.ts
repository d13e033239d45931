// Dates as spreadsheets spell them.

/** Which comes first in a date such as 01/02/2024. */
export type DateOrder = 'day-first' | 'month-first'

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)
/** A spreadsheet adds midnight to a plain date. Any other time is left for the check of ISO text. */
const MIDNIGHT = /[T ,]+(?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)?\s?AM)$/i
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d\d)(\d\d))$/
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/
const DAY_THEN_NAME = /^(?:[a-z]+,? )?(\d\d?)(?:st|nd|rd|th|\.)?[ -/]([a-z]{3,9})\.?,?[ -/](\d{4})$/i
const NAME_THEN_DAY = /^(?:[a-z]+,? )?([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/i

/** The order that a column's own dates prove, if they prove exactly one. */
export function orderShownBy(cells: string[]): DateOrder | undefined {
  const parts = cells.flatMap((cell) => {
    const [, first, , second] = YEAR_LAST.exec(withoutTime(cell)) ?? []
    return first ? [[Number(first), Number(second)] as const] : []
  })
  const [dayFirst, monthFirst] = [
    parts.some(([first]) => first > 12),
    parts.some(([, second]) => second > 12),
  ]
  if (dayFirst === monthFirst) return undefined
  return dayFirst ? 'day-first' : 'month-first'
}

/** A date as ISO text, which may still name a day that does not exist, or why it cannot be read for certain. */
export function isoDate(cell: string, order: DateOrder | undefined): string | { problem: string } {
  const text = withoutTime(cell)
  if (/^\d{4}-\d\d-\d\d[T ]/.test(text)) return text
  const yearFirst = YEAR_FIRST.exec(text)
  if (yearFirst) return iso(yearFirst[1], yearFirst[2] ?? yearFirst[4], yearFirst[3] ?? yearFirst[5])

  const [, first, mark, second, year] = YEAR_LAST.exec(text) ?? []
  if (year) {
    // No locale puts the month first between dots.
    const known = order ?? (mark === '.' || Number(first) === Number(second) ? 'day-first' : undefined)
    if (!known) return { problem: 'could have its day or its month first; set `dateOrder`' }
    return known === 'day-first' ? iso(year, second, first) : iso(year, first, second)
  }
  const [before, after] = [DAY_THEN_NAME.exec(text), NAME_THEN_DAY.exec(text)]
  const [day, name, itsYear] = before ? before.slice(1) : [after?.[2], after?.[1], after?.[3]]
  const month = name ? MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1 : 0
  if (month > 0) return iso(itsYear, String(month), day)
  return { problem: 'is not a date with a four-digit year; format the column as YYYY-MM-DD' }
}

function withoutTime(cell: string): string {
  return cell.replace(/\s+/g, ' ').replace(MIDNIGHT, '')
}

function iso(year = '', month = '', day = ''): string {
  return `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
}
