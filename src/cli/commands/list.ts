import { Option } from 'commander'
import { MemoryLedger } from '../../ledger'
import { Holder } from '../../roles'
import type { Subcommand } from '../command'
import { describeHeld, describeValues } from '../explain/wallet'
import { parseJsonObject } from '../input/json'
import { integerOption, storeOption, type StoreOptions } from '../options'
import { type Outcome, usage } from '../outcome'
import { issuedNotes } from '../records'
import { withIssuer, withStore } from '../session'
import { indent, quoted } from '../terminal/print'

type ListOptions = StoreOptions & { query?: string; limit?: number }

export const listCommand: Subcommand = {
  name: 'list',
  summary: "list a wallet's credentials, or an issuer's definitions or revocable credentials",
  arguments: { '[what]': 'credentials (the default), definitions or issued' },
  options: [
    new Option('--query <json>', 'only credentials that match a wallet query'),
    integerOption('--limit <count>', 'at most this many'),
    storeOption(),
  ],
  example: `anoncreds list --query '{"schema_name":"identity"}'`,
  run(what: string | undefined, options: ListOptions) {
    if (options.limit === 0) throw usage('--limit must be at least 1')
    if (what === undefined || what === 'credentials') return listCredentials(options)
    if (what !== 'definitions' && what !== 'issued')
      throw usage('What to list must be credentials, definitions or issued')
    if (options.query !== undefined) throw usage("--query is for a wallet's credentials only")
    return what === 'issued' ? listIssued(options) : listDefinitions(options)
  },
}

function listCredentials({ query = '{}', limit, ...options }: ListOptions): Promise<Outcome> {
  const search = { query: parseQuery(query), limit }
  return withStore(options, 'existing', async (store) =>
    // Listing resolves nothing.
    listing(await new Holder({ ledger: new MemoryLedger(), store }).list(search), describeHeld),
  )
}

function listDefinitions(options: ListOptions): Promise<Outcome> {
  return withIssuer(options, async ({ issuer }) =>
    listing(
      (await issuer.definitions()).slice(0, options.limit),
      ({ definitionId, schemaId, tag, revocable }) => [
        definitionId,
        ...indent([
          `schema: ${schemaId}`,
          `tag: ${quoted(tag)}, ${revocable ? 'revocable' : 'not revocable'}`,
        ]),
      ],
    ),
  )
}

function listIssued(options: ListOptions): Promise<Outcome> {
  return withIssuer(options, async ({ issuer, store }) => {
    const found = []
    for await (const issued of issuedNotes(store)) {
      const revoked = await issuer.isRevoked({ revocationId: issued.revocationId })
      if (found.push({ ...issued, revoked }) === options.limit) break
    }
    return listing(found, ({ revocationId, issuedAt, revoked, values }) => [
      `${revocationId} issued ${issuedAt}, ${revoked ? 'revoked' : 'not revoked'}`,
      ...indent(describeValues(values)),
    ])
  })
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
