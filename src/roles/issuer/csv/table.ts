// Finds the table in a CSV file as spreadsheets save it: any common separator, under any title.
import { CsvError, parse } from 'csv-parse/sync'
import { quote } from '../../../support/arguments'
import { AnonCredsError } from '../../../support/errors'

const SEPARATORS = [',', ';', '\t', '|']
/** How far down the header is looked for. */
const MOST_TITLE_LINES = 50
const LINE = /[^\r\n]*(?:\r\n|\r|\n|$)/y
const LINE_BREAKS = /\r\n|\r|\n/g

/** A column that the file must have, by any of its names. */
export interface WantedColumn {
  names: string[]
  /** A file may be without it. */
  optional?: boolean
}

/** One row: where it starts in the file, and a cell for each wanted column that the file has. */
export interface Row {
  line: number
  cells: (string | undefined)[]
}

interface Header {
  line: number
  separator: string
  titles: string[]
  /** Where the rows begin in the text. */
  end: number
}

/** The rows below the first line that names the wanted columns. Other columns and empty rows are left out. */
export function readTable(text: string, wanted: WantedColumn[]): Row[] {
  const header = findHeader(text, wanted)
  const positions = wanted.map((column) => {
    const [position, second] = positionsOf(column, header.titles)
    if (second === undefined) return position
    throw badLine(header.line, `There are two columns for ${quote(column.names[0] ?? '')}`)
  })
  const width = header.titles.findLastIndex((title) => title !== '') + 1
  const rows: Row[] = []
  for (const { line, cells } of parseRows(text.slice(header.end), header)) {
    // Files that were joined, or printed in pages, repeat the header.
    const isHeader = positions.every((at) => at === undefined || keyOf(cells[at] ?? '') === header.titles[at])
    if (isHeader || cells.every((cell) => cell === '')) continue
    if (cells.slice(width).some((cell) => cell !== ''))
      throw badLine(
        line,
        `The row has more cells than the header; quote any value that holds ${quote(header.separator)}`,
      )
    rows.push({ line, cells: positions.map((at) => (at === undefined ? undefined : (cells[at] ?? ''))) })
  }
  if (rows.length === 0) throw badLine(header.line, 'There are no rows below the header')
  return rows
}

export function badLine(line: number, message: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', `Line ${line}: ${message}`)
}

function findHeader(text: string, wanted: WantedColumn[]): Header {
  const required = wanted.filter(({ optional }) => !optional)
  let best = { line: 1, missing: required }
  for (let [line, end] = [1, 0]; line <= MOST_TITLE_LINES && end < text.length; line++) {
    LINE.lastIndex = end
    const content = LINE.exec(text)?.[0] ?? ''
    end += content.length
    const found = SEPARATORS.map((separator) => ({ separator, titles: titlesIn(content, separator) }))
    // With one wanted column, every separator may fit, and the right one finds the most titles.
    for (const { separator, titles } of found.sort((one, other) => other.titles.length - one.titles.length)) {
      const missing = required.filter((column) => positionsOf(column, titles).length === 0)
      if (missing.length === 0) return { line, separator, titles, end }
      if (missing.length < best.missing.length) best = { line, missing }
    }
  }
  const names = best.missing.map(({ names }) => quote(names[0] ?? '')).join(', ')
  throw badLine(best.line, `The header has no column for ${names}`)
}

function titlesIn(line: string, separator: string): string[] {
  try {
    return (parse(line, settings(separator))[0] ?? []).map(keyOf)
  } catch {
    // A title may hold any quotes.
    return []
  }
}

function parseRows(text: string, header: Header): { line: number; cells: string[] }[] {
  const rows: { line: number; cells: string[] }[] = []
  let line = header.line + 1
  try {
    parse(text, {
      ...settings(header.separator),
      raw: true,
      on_record: (found) => {
        const { raw, record: cells } = found as unknown as { raw: string; record: string[] }
        const breaks = cells.join().match(LINE_BREAKS)?.length ?? 0
        // Read leniently, a quote that is never closed would swallow rows up to the next one.
        if (breaks > 0) parse(raw, { ...settings(header.separator), relax_quotes: false })
        rows.push({ line, cells: cells.map((cell) => cell.replace(LINE_BREAKS, '\n').trim()) })
        line += 1 + breaks
        return null
      },
    })
  } catch (error) {
    // The parser's own message would quote the cell.
    if (error instanceof CsvError) throw badLine(line, 'A quote is not closed')
    throw error
  }
  return rows
}

function settings(separator: string) {
  return {
    delimiter: separator,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    // People type a space after the separator, also before a quote.
    ltrim: separator !== '\t',
    rtrim: separator !== '\t',
  }
}

function positionsOf({ names }: WantedColumn, titles: string[]): number[] {
  const matches = names.map((name) => titles.flatMap((title, at) => (title === keyOf(name) ? at : [])))
  return matches.find((found) => found.length > 0) ?? []
}

/** "First name", "first_name" and "FirstName" are one column. */
function keyOf(title: string): string {
  return title
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\p{Cf}-]/gu, '')
}
