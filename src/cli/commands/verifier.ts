import { Option } from 'commander'
import { MemoryLedger } from '../../ledger'
import {
  type FullRequest,
  type PredicateOperator,
  PresentationRequest,
  type ShortRequest,
} from '../../objects'
import { rejected } from '../../objects/verification-result'
import { Verifier } from '../../roles'
import { quote } from '../../support/arguments'
import type { Subcommand } from '../command'
import { verdictOutcome } from '../explain/verdict'
import { readJsonObject } from '../input/json'
import { readMessage } from '../input/messages'
import { askByLink, type AskLinkOptions, askLinkOptions, wantsLink } from '../links/inviting'
import {
  expiryOption,
  ledgerOptions,
  type LedgerOptions,
  repeatable,
  splitNames,
  storeOption,
  type StoreOptions,
} from '../options'
import { fromPeer, UnreadableMessage, usage } from '../outcome'
import { tightRevocationOption } from '../policy'
import { openLedger } from '../session'
import { withStore } from '../stores'

interface Question {
  definition?: string[]
  issuer?: string[]
  schema?: string
  reveal?: string[]
  prove?: string[]
  notRevoked?: boolean
  name?: string
}

const QUESTION_FLAGS = ['definition', 'issuer', 'schema', 'reveal', 'prove', 'notRevoked', 'name'] as const

const ask: Subcommand = {
  name: 'ask',
  summary: 'write a presentation request, or a link to one, which can be answered once',
  arguments: { '[file]': 'what to ask, as JSON in the short or the full form, in place of the options' },
  options: [
    repeatable('--definition <id>', 'accept credentials of this definition'),
    repeatable('--issuer <did>', 'accept credentials of this issuer'),
    new Option('--schema <id>', 'accept only credentials of this schema'),
    repeatable('--reveal <name>', 'an attribute to show'),
    repeatable('--prove <predicate>', "a fact to prove without showing the value, such as 'age>=18'"),
    new Option('--not-revoked', 'ask for proof that it is not revoked now'),
    new Option('--name <text>', 'a title that the holder sees'),
    expiryOption('how long it stays open (default: 10m)'),
    storeOption(),
    ...askLinkOptions(),
  ],
  example: `anoncreds ask --definition "$definition" --reveal name --prove 'age>=18' --not-revoked > question.json`,
  async run(file: string | undefined, options: AskLinkOptions & Question) {
    const isLink = wantsLink(options)
    const hasFlags = QUESTION_FLAGS.some((flag) => options[flag] !== undefined)
    if (hasFlags && file !== undefined) throw usage('Say what to ask in a file or with options, not both')
    const asked = hasFlags ? checkAsked(fromFlags(options)) : await readJsonObject(file ?? '-', checkAsked)
    if (isLink) return askByLink(asked, options)
    return withStore(options, 'create', async (store) => {
      // Asking resolves nothing.
      const verifier = new Verifier({ ledger: new MemoryLedger(), store })
      return { json: await verifier.request({ ...asked, expiresIn: options.expiresIn }) }
    })
  },
}

const verify: Subcommand = {
  name: 'verify',
  summary: 'check a presentation, and say what it proves',
  arguments: { '[presentation]': "the holder's presentation" },
  options: [
    new Option('--request <file>', 'your request, as `ask` wrote it').makeOptionMandatory(),
    new Option(
      '--reject-withheld',
      'call a presentation invalid if it withholds an attribute that was asked for',
    ),
    tightRevocationOption(),
    storeOption(),
    ...ledgerOptions(),
  ],
  example: 'anoncreds verify presentation.json --request question.json --reject-withheld',
  async run(
    file: string | undefined,
    options: StoreOptions &
      LedgerOptions & { request: string; rejectWithheld?: boolean; requireTightRevocation?: boolean },
  ) {
    const request = await readMessage(options.request, 'presentation request')
    let presentation: unknown
    try {
      presentation = await fromPeer(readMessage(file ?? '-', 'presentation'))
    } catch (error) {
      if (!(error instanceof UnreadableMessage)) throw error
      return verdictOutcome(
        rejected(error.code === 'MALFORMED' ? 'MALFORMED_PRESENTATION' : 'LIMIT_EXCEEDED', error.message),
      )
    }
    return withStore(options, 'existing', async (store) => {
      const verifier = new Verifier({
        ledger: await openLedger(options, store),
        store,
        rejectWithheldAttributes: options.rejectWithheld,
        requireTightRevocation: options.requireTightRevocation,
      })
      return verdictOutcome(await verifier.verify({ request, presentation }))
    })
  },
}

export const verifierCommands = [ask, verify]

/** Tried before a store is opened or created, and so that a complaint can name the file. */
function checkAsked(asked: ShortRequest | FullRequest): ShortRequest | FullRequest {
  PresentationRequest.create(asked)
  return asked
}

function fromFlags({
  definition = [],
  issuer = [],
  schema,
  reveal,
  prove = [],
  notRevoked,
  name,
}: Question): ShortRequest {
  const sources = [
    ...definition.map((definitionId) => ({ definitionId })),
    ...issuer.map((issuerId) => ({ issuerId })),
  ]
  if (sources.length === 0) throw usage('Say whose credentials to accept, with --definition or --issuer')
  if (definition.length > 0 && issuer.length > 0)
    throw usage('Give --definition or --issuer, not both: a definition already names its issuer')
  if (!reveal && prove.length === 0) throw usage('Give something to --reveal or to --prove')
  const from = sources.map((source) => (schema === undefined ? source : { ...source, schemaId: schema }))
  return { name, from, reveal: splitNames(reveal), prove: prove.map(parsePredicate), notRevoked }
}

function parsePredicate(text: string): [string, PredicateOperator, number | `${string}-${string}`] {
  const [, name, operator, integer, date] =
    /^([^<>=]+)([<>]=?)\s*(?:(-?\d+)|(\d{4}-\d\d-\d\d))\s*$/.exec(text) ?? []
  if (name)
    return [
      name.trim(),
      operator as PredicateOperator,
      (date as `${string}-${string}` | undefined) ?? Number(integer),
    ]
  throw usage(
    `${quote(text)} is not a name, one of >= > <= <, and an integer or a date. Put it in quotes, as in --prove 'age>=18'`,
  )
}
