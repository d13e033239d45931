import { Option } from 'commander'
import { MemoryLedger } from '../../ledger'
import { Holder, type IssuedCredential } from '../../roles'
import type { Subcommand } from '../command'
import { describeHeld, describeValues } from '../explain/wallet'
import { parseJsonObject } from '../input/json'
import { integerOption, type IssuerOptions, issuerOptions, parsePairs, repeatable } from '../options'
import { type Outcome, usage } from '../outcome'
import { withIssuer } from '../session'
import { withStore } from '../stores'
import { indent, quoted } from '../terminal/print'

interface ListOptions extends IssuerOptions {
  query?: string
  limit?: number
  reference?: string
  definition?: string
  where?: string[]
  revoked?: boolean
  all?: boolean
  after?: string
}

const ISSUED_FLAGS = ['reference', 'definition', 'where', 'revoked', 'all', 'after'] as const
const PAGE_SIZE = 1000
const LISTS = new Map([
  ['credentials', listCredentials],
  ['schemas', listSchemas],
  ['definitions', listDefinitions],
  ['issued', listIssued],
])

export const listCommand: Subcommand = {
  name: 'list',
  summary: "list a wallet's credentials, or an issuer's schemas, definitions or issued credentials",
  arguments: { '[what]': 'credentials (the default), schemas, definitions or issued' },
  options: [
    new Option('--query <json>', 'only credentials that match a wallet query'),
    integerOption('--limit <count>', 'at most this many'),
    ...issuerOptions(),
    ...[
      new Option('--reference <text>', 'only those with this reference'),
      new Option('--definition <id>', 'only those of this definition'),
      repeatable('--where <name=value>', 'only those with this kept value'),
      new Option('--revoked', 'only those that are revoked'),
      new Option('--all', 'also those that cannot be revoked, as with --reference and --definition'),
      new Option('--after <mark>', 'carry on where --limit stopped'),
    ].map((option) => option.helpGroup('Issued credentials:')),
  ],
  example: `anoncreds list --query '{"schema_name":"identity"}'`,
  run(what: string = 'credentials', options: ListOptions) {
    const list = LISTS.get(what)
    if (options.limit === 0) throw usage('--limit must be at least 1')
    if (!list) throw usage('What to list must be credentials, schemas, definitions or issued')
    if (what !== 'credentials' && options.query !== undefined)
      throw usage("--query is for a wallet's credentials only")
    const stray = ISSUED_FLAGS.find((flag) => options[flag] !== undefined)
    if (what !== 'issued' && stray) throw usage(`--${stray} is for issued credentials only`)
    return list(options)
  },
}

function listCredentials({ query = '{}', limit, ...options }: ListOptions): Promise<Outcome> {
  const search = { query: parseQuery(query), limit }
  return withStore(options, 'existing', async (store) =>
    // Listing resolves nothing.
    listing(await new Holder({ ledger: new MemoryLedger(), store }).list(search), describeHeld),
  )
}

function listSchemas(options: ListOptions): Promise<Outcome> {
  return withIssuer(options, async ({ issuer }) =>
    listing((await issuer.schemas()).slice(0, options.limit), ({ schemaId, name, version, attributes }) => [
      schemaId,
      ...indent([`${quoted(name)} ${quoted(version)}: ${attributes.map(quoted).join(', ')}`]),
    ]),
  )
}

function listDefinitions(options: ListOptions): Promise<Outcome> {
  return withIssuer(options, async ({ issuer }) =>
    listing(
      (await issuer.definitions()).slice(0, options.limit),
      ({ definitionId, schemaId, tag, revocable, retired }) => [
        definitionId,
        ...indent([
          `schema: ${schemaId}`,
          `tag: ${quoted(tag)}, ${revocable ? 'revocable' : 'not revocable'}${retired ? ', retired' : ''}`,
        ]),
      ],
    ),
  )
}

function listIssued(options: ListOptions): Promise<Outcome> {
  const { reference, definition: definitionId, revoked, limit = Infinity } = options
  const revocable = (options.all ?? reference ?? definitionId) === undefined || undefined
  const search = { reference, definitionId, revoked, revocable, values: parsePairs(options.where, '--where') }
  return withIssuer(options, async ({ issuer }) => {
    const found: IssuedCredential[] = []
    let { after } = options
    do {
      const page = await issuer.listIssued({
        ...search,
        after,
        limit: Math.min(limit - found.length, PAGE_SIZE),
      })
      found.push(...page.items)
      after = page.next
    } while (after !== undefined && found.length < limit)
    const outcome = listing(found, describeIssued)
    return after === undefined ? outcome : { ...outcome, notes: [`For more, add --after ${after}`] }
  })
}

function describeIssued({
  revocationId,
  issuedAt,
  revoked,
  reference,
  values = {},
}: IssuedCredential): string[] {
  const state = revocationId === undefined ? 'not revocable' : revoked ? 'revoked' : 'not revoked'
  return [
    `${revocationId ?? '-'} issued ${issuedAt}, ${state}`,
    ...indent([
      ...(reference === undefined ? [] : [`reference: ${quoted(reference)}`]),
      ...describeValues(values),
    ]),
  ]
}

export function listing<T>(items: T[], describe: (item: T) => string[]): Outcome {
  return { json: items, text: items.flatMap(describe), notes: items.length === 0 ? ['There are none.'] : [] }
}

function parseQuery(text: string): Record<string, unknown> {
  try {
    return parseJsonObject(text)
  } catch (error) {
    throw usage(`--query: ${(error as Error).message}`)
  }
}
