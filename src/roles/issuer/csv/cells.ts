// Turns a column's cells into the text that is signed. A complaint never repeats a cell, which may be personal.
import { dayOfText } from '../../../objects/dates'
import { type DateOrder, isoDate, orderShownBy } from './dates'

/**
 * How a column's cells are read. `text` is signed as it stands, `integer` loses its thousands separators and a
 * fraction of zero, and `date` becomes YYYY-MM-DD, or YYYYMMDD for a name that ends in `_dateint`.
 */
export type ColumnType = 'text' | 'integer' | 'date'

/** A cell's text, or what is wrong with it. */
export type CellReader = (cell: string) => string | { problem: string }

const PLAIN_INTEGER = /^-?\d+$/
/** Groups of three digits, then perhaps a fraction of zero after another mark. */
const GROUPED_INTEGER = /^([-−+]?[1-9]\d{0,2}([,.'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,]00?)?$/
const ZERO_FRACTION = /^([-−+]?\d+)(?:[.,]00?)?$/
const SPREADSHEET_ERROR = /^#(?:N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|#{2,})$/
const ROUNDED_NUMBER = /^-?\d(?:[.,]\d+)?E\+\d+$/i

/** The reader for one column. Without a `type`, it refuses what a spreadsheet has probably reformatted. */
export function cellReader(cells: string[], type: ColumnType | undefined, order?: DateOrder): CellReader {
  if (type === 'text') return unwrap
  const read = readerOf(cells.map(unwrap), type, order)
  return (cell) => {
    if (SPREADSHEET_ERROR.test(cell)) return { problem: "is a spreadsheet's error mark" }
    if (/[^\P{Cc}\t\n]/u.test(cell)) return { problem: 'holds a control character' }
    if (ROUNDED_NUMBER.test(cell))
      return { problem: 'is a number that a spreadsheet has rounded; format the column as text' }
    return read(unwrap(cell))
  }
}

function readerOf(cells: string[], type: ColumnType | undefined, order: DateOrder | undefined): CellReader {
  if (type === 'date') {
    const known = order ?? orderShownBy(cells)
    return (cell) => existing(isoDate(cell, known))
  }
  if (type === 'integer') return (cell) => integerIn(cell) ?? { problem: 'is not a whole number' }
  // Signed as it stands, 1,250 or 28.0 would be text, about which no predicate can be proved.
  const holdsIntegers = cells.every((cell) => cell === '' || integerIn(cell) !== undefined)
  return (cell) =>
    !holdsIntegers || PLAIN_INTEGER.test(cell) || /^\+\d+$/.test(cell)
      ? cell
      : { problem: 'looks like a formatted number; say in `types` whether the column is integer or text' }
}

function integerIn(cell: string): string | undefined {
  // This turns full-width digits into plain ones.
  const text = cell.normalize('NFKC')
  const digits = (ZERO_FRACTION.exec(text) ?? GROUPED_INTEGER.exec(text))?.[1]
  return digits && String(BigInt(digits.replace('−', '-').replace(/[^\d-]/g, '')))
}

function existing(iso: string | { problem: string }): string | { problem: string } {
  const day = typeof iso === 'string' ? dayOfText(iso) : iso
  if (typeof day !== 'number') return day
  return String(day)
    .padStart(8, '0')
    .replace(/^(\d{4})(\d\d)/, '$1-$2-')
}

/** Exports write ="007" to keep a spreadsheet from dropping the zeros. */
function unwrap(cell: string): string {
  return /^="([^"]*)"$/.exec(cell)?.[1] ?? cell
}
