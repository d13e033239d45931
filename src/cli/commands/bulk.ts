import { Option } from 'commander'
import type { ColumnType, DateOrder } from '../../roles'
import type { Subcommand } from '../command'
import { readBytes } from '../input/text'
import { expiryOption, type IssuerOptions, issuerOptions, parsePairs, repeatable } from '../options'
import { withIssuer } from '../session'
import { asciiJson } from '../terminal/print'
import { withProgress } from '../terminal/progress'

interface BulkOptions extends IssuerOptions {
  expiresIn?: number
  referenceColumn?: string
  encoding?: string
  dateOrder?: DateOrder
  type?: string[]
  allowEmpty?: boolean
}

export const offersCommand: Subcommand = {
  name: 'offers',
  summary: 'write an offer for each row of a CSV file, as one line of JSON each',
  arguments: {
    '<definition-id>': 'one of your definitions',
    '[csv]': 'a table with a column for each attribute, as a spreadsheet saves it',
  },
  options: [
    new Option('--reference-column <name>', "the column of each row's reference (default: reference)"),
    new Option('--encoding <name>', 'for a file in neither UTF-8 nor UTF-16, such as windows-1252'),
    new Option('--date-order <order>', 'how to read 01/02/2024').choices(['day-first', 'month-first']),
    repeatable('--type <name=type>', "read an attribute's column as text, integer or date"),
    new Option('--allow-empty', 'sign an empty cell as empty text'),
    expiryOption('how long they stay open (default: 7d)'),
    ...issuerOptions(),
  ],
  example: 'anoncreds offers "$definition" members.csv > offers.jsonl',
  async run(definitionId: string, file: string | undefined, options: BulkOptions) {
    const { expiresIn, referenceColumn, encoding, dateOrder, allowEmpty } = options
    const types = parsePairs(options.type, '--type', 'last') as Record<string, ColumnType>
    const csv = await readBytes(file ?? '-', (bytes) => bytes)
    const settings = { definitionId, csv, expiresIn, referenceColumn, encoding, dateOrder, types, allowEmpty }
    return withIssuer(options, async ({ issuer }) => {
      const rows = await withProgress('Making offers', ({ signal }) =>
        issuer.offerFromCsv({ ...settings, signal }),
      )
      return { json: rows, text: rows.map(asciiJson), notes: [`Made ${rows.length} offers.`] }
    })
  },
}
