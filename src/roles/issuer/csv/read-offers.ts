import { isUint8Array } from 'node:util/types'
import type { CredentialOffer } from '../../../objects'
import { isDateName } from '../../../objects/dates'
import { native } from '../../../support/addon'
import { checkFlag, checkText, invalidArgument, isRecord, quote } from '../../../support/arguments'
import { AnonCredsError } from '../../../support/errors'
import { decodeText } from '../../../support/text'
import type { OfferOptions } from '../types'
import { cellReader, type ColumnType } from './cells'
import type { DateOrder } from './dates'
import { badLine, readTable, type Row } from './table'

/** What {@link Issuer.offerFromCsv} takes. */
export interface CsvOfferOptions extends OfferOptions {
  /** The file's bytes or its text, up to 32 MiB. Its header names a column for each attribute; others are ignored. */
  csv: Uint8Array | string
  /** The column that holds each row's reference. By default it is the one named `reference`, if there is one. */
  referenceColumn?: string
  /** The encoding of bytes that are neither UTF-8 nor UTF-16, such as `windows-1252`. */
  encoding?: string
  /** How to read a date such as 01/02/2024, unless its column has a date that can be read in only one way. */
  dateOrder?: DateOrder
  /** How to read some attributes' columns, by name. An attribute whose name ends in `_dateint` is a `date` by default. */
  types?: Record<string, ColumnType>
  /** Whether an empty cell is signed as empty text. By default it is an error. */
  allowEmpty?: boolean
}

/** The offer that was made for one row of a CSV file. */
export interface CsvOffer {
  /** The line of the file on which the row starts, counted from 1. */
  line: number
  /** The row's reference, if the file has a column for it. */
  reference?: string
  /** The values that will be signed, as they were read. */
  values: Record<string, string>
  /** The message to give to that row's holder. */
  offer: CredentialOffer
}

export const CSV_FIELDS = ['csv', 'referenceColumn', 'encoding', 'dateOrder', 'types', 'allowEmpty'] as const
const MOST_BYTES = 32 << 20
const MOST_COMPLAINTS = 10

/** Reads and checks every row. The error names the first few bad ones. */
export function readOffers(attributes: string[], options: CsvOfferOptions): Omit<CsvOffer, 'offer'>[] {
  const { referenceColumn, dateOrder } = options
  if (dateOrder !== undefined && dateOrder !== 'day-first' && dateOrder !== 'month-first')
    throw invalidArgument('dateOrder', "'day-first' or 'month-first'", dateOrder)
  const [types, allowEmpty] = [
    checkTypes(options.types, attributes),
    checkFlag(options.allowEmpty, 'allowEmpty'),
  ]
  const rows = readTable(textOf(options), [
    ...attributes.map((name) => ({
      names: isDateName(name) ? [name, name.slice(0, -'_dateint'.length)] : [name],
    })),
    { names: [checkText(referenceColumn ?? 'reference', 'referenceColumn')], optional: !referenceColumn },
  ])

  const complaints: { line: number; message: string }[] = []
  const readColumn = (name: string, at: number, type: ColumnType | undefined, mayBeEmpty: boolean) => {
    const read = cellReader(
      rows.map(({ cells }) => cells[at] ?? ''),
      type,
      dateOrder,
    )
    return rows.map(({ line, cells }: Row) => {
      const value = cells[at] ? read(cells[at]) : mayBeEmpty ? '' : { problem: 'is empty' }
      if (typeof value === 'string') return value
      complaints.push({ line, message: `The cell for ${quote(name)} ${value.problem}` })
      return ''
    })
  }
  const columns = attributes.map((name, at) => readColumn(name, at, types[at], allowEmpty))
  const hasReferences = rows[0]?.cells[attributes.length] !== undefined
  const references = hasReferences
    ? readColumn(referenceColumn ?? 'reference', attributes.length, 'text', false)
    : []

  const firstLines = new Map<string, number>()
  const offers = rows.map(({ line }, row) => {
    const reference = references[row]
    const first = reference ? firstLines.get(reference) : undefined
    if (first !== undefined) complaints.push({ line, message: `The reference is also that of line ${first}` })
    else if (reference) firstLines.set(reference, line)
    const values = Object.fromEntries(attributes.map((name, at) => [name, columns[at]?.[row] ?? '']))
    return { line, reference, values }
  })
  if (complaints.length === 0) return offers
  const shown = complaints.sort((one, other) => one.line - other.line).slice(0, MOST_COMPLAINTS)
  const more = complaints.length > shown.length ? `. There are ${complaints.length - shown.length} more` : ''
  const text = shown.map(({ line, message }) => badLine(line, message).message).join('. ')
  throw new AnonCredsError('INVALID_VALUE', `${text}${more}. No offer was made`)
}

/** Each attribute's type, in the attributes' order. */
function checkTypes(
  given: Record<string, ColumnType> = {},
  attributes: string[],
): (ColumnType | undefined)[] {
  if (!isRecord(given)) throw invalidArgument('types', 'an object', given)
  const types = attributes.map((name): ColumnType | undefined => (isDateName(name) ? 'date' : undefined))
  for (const [name, type] of Object.entries(given)) {
    const at = attributes.findIndex(
      (attribute) => native.normalizeName(attribute) === native.normalizeName(name),
    )
    if (at < 0)
      throw new AnonCredsError('INVALID_ARGUMENT', `\`types\` names ${quote(name)}, which is no attribute`)
    if (!['text', 'integer', 'date'].includes(type))
      throw invalidArgument('types', 'text, integer or date', type)
    types[at] = type
  }
  return types
}

function textOf({ csv, encoding }: CsvOfferOptions): string {
  if (typeof csv !== 'string' && !isUint8Array(csv)) throw invalidArgument('csv', 'bytes or text', csv)
  if (csv.length > MOST_BYTES)
    throw new AnonCredsError('LIMIT_EXCEEDED', `The file is over the limit of ${MOST_BYTES} bytes`)
  if (typeof csv === 'string') return csv.replace(/^\uFEFF/, '')
  const bytes = Buffer.from(csv.buffer, csv.byteOffset, csv.length)
  if (['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4)))
    throw new AnonCredsError('MALFORMED', 'It is a workbook or an archive. Save the sheet as CSV')
  if (encoding !== undefined) return decodeAs(bytes, checkText(encoding, 'encoding'))
  return decodeText(bytes, 'save it as UTF-8, or set `encoding`, for example to windows-1252')
}

function decodeAs(bytes: Buffer, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true })
    // Given everything at once, some versions of Node read windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_ENCODING_NOT_SUPPORTED')
      throw new AnonCredsError('INVALID_ARGUMENT', `\`encoding\` names no known encoding: ${quote(encoding)}`)
    throw new AnonCredsError('MALFORMED', `It is not text in the encoding ${quote(encoding)}`)
  }
}
