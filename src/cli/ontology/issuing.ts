import { Option } from 'commander'
import {
  ALGORITHMS,
  type Algorithm,
  type Dialect,
  type IssuedCredential,
  Issuer,
  type JsonObject,
} from '../../ontology'
import { nowInSeconds } from '../../support/clock'
import type { Subcommand } from '../command'
import { listing } from '../commands/list'
import { describeValues } from '../explain/wallet'
import { readJsonObject } from '../input/json'
import { expiryOption } from '../options'
import type { Outcome } from '../outcome'
import { withStore } from '../stores'
import { indent, quoted } from '../terminal/print'
import { withProgress } from '../terminal/progress'
import { chainOptions, type ChainOptions, gasOptions, openChain } from './chain'
import { loadIdentity } from './keys'

const DIALECTS: Dialect[] = ['document', 'typescript-sdk', 'java-sdk', 'python-sdk']
const WAITING = 'Waiting for the chain'

type IssuerOptions = ChainOptions & { key?: string }

interface IssueOptions extends IssuerOptions {
  subject: string
  context: string
  expiresIn?: number
  revocationList?: string
  irrevocable?: boolean
  proof: boolean
  algorithm?: Algorithm
  dialect?: Dialect
}

const issue: Subcommand = {
  name: 'issue',
  summary: 'sign a credential, attest it on the chain, and print the token',
  arguments: { '[claims]': 'a JSON object of claims' },
  options: [
    new Option('--subject <ont-id>', "the owner's ONT ID").makeOptionMandatory(),
    new Option('--context <uri>', 'the document that defines the claims').makeOptionMandatory(),
    expiryOption('how long it lasts (default: for ever)'),
    new Option('--revocation-list <url>', 'revoke by a list at this URL, not by the contract').conflicts(
      'irrevocable',
    ),
    new Option('--irrevocable', 'name no means of revocation'),
    new Option('--no-proof', 'write a plain JWT, without a Merkle proof'),
    new Option('--algorithm <scheme>', "the signature scheme (default: the key's usual one)").choices(
      ALGORITHMS,
    ),
    new Option('--dialect <dialect>', 'whose form to write (default: document)').choices(DIALECTS),
    ...issuerOptions(),
    ...gasOptions(),
  ],
  example:
    'anoncreds ontology issue claims.json --subject "$student" --context https://example.com/degree/v1 > degree.jwt',
  async run(file: string | undefined, options: IssueOptions) {
    const {
      subject,
      context,
      expiresIn,
      revocationList: url,
      irrevocable,
      proof,
      algorithm,
      dialect,
    } = options
    const claims = await readJsonObject<JsonObject>(file ?? '-')
    const revocation =
      url === undefined
        ? ({ type: irrevocable ? 'none' : 'contract' } as const)
        : ({ type: 'list', url } as const)
    return withIssuer(options, async (issuer) => {
      const expiresAt = expiresIn && nowInSeconds() + expiresIn
      const token = await withProgress(WAITING, ({ signal }) =>
        issuer.issue({ subject, context, claims, expiresAt, revocation, proof, algorithm, dialect, signal }),
      )
      const notes = irrevocable ? [] : [`To revoke it: anoncreds ontology revoke ${token.id}`]
      return { json: { credentialId: token.id, token }, text: [token.toString()], notes }
    })
  },
}

const revoke: Subcommand = {
  name: 'revoke',
  summary: 'revoke a credential',
  arguments: { '<credential-id>': 'as `issue` and `list` print it' },
  options: [...issuerOptions(), ...gasOptions()],
  example: 'anoncreds ontology revoke "$credential_id"',
  run: (credentialId: string, options: IssuerOptions) =>
    withIssuer(options, async (issuer) => {
      const { state, token } = await withProgress(WAITING, ({ signal }) =>
        issuer.revoke({ credentialId, signal }),
      )
      const listUrl = token.revocation.type === 'list' ? token.revocation.url : undefined
      const reminder = listUrl
        ? [`Now publish a new list: anoncreds ontology revocation-list ${quoted(listUrl)}`]
        : []
      return { json: { credentialId, state, listUrl }, text: [`Revoked ${credentialId}.`, ...reminder] }
    }),
}

const resume: Subcommand = {
  name: 'resume',
  summary: 'finish an issue or a revocation that was interrupted, and print the token',
  arguments: { '<credential-id>': 'as `list` prints it' },
  options: [...issuerOptions(), ...gasOptions()],
  example: 'anoncreds ontology resume "$credential_id" > degree.jwt',
  run: (credentialId: string, options: IssuerOptions) =>
    withIssuer(options, async (issuer) => {
      const { state, token } = await withProgress(WAITING, ({ signal }) =>
        issuer.resume({ credentialId, signal }),
      )
      return { json: { credentialId, state, token }, text: [token.toString()], notes: [`It is ${state}.`] }
    }),
}

const revocationList: Subcommand = {
  name: 'revocation-list',
  summary: 'sign the list of revoked credentials, for you to put at its URL',
  arguments: { '<url>': 'the URL that the credentials name' },
  options: [expiryOption('how long verifiers accept it (default: 1d)'), ...issuerOptions()],
  example: 'anoncreds ontology revocation-list https://example.com/revoked.jwt > site/revoked.jwt',
  run: (url: string, options: IssuerOptions & { expiresIn?: number }) =>
    withIssuer(options, async (issuer) => {
      const list = await issuer.revocationList({ url, expiresIn: options.expiresIn })
      return { json: { list, expiresAt: list.expiresAt }, text: [list.toString()] }
    }),
}

const list: Subcommand = {
  name: 'list',
  summary: 'list the credentials that a key has issued',
  options: issuerOptions(),
  example: 'anoncreds ontology list',
  run: (options: IssuerOptions) =>
    withIssuer(options, async (issuer) => {
      const found = []
      for await (const issued of issuer.credentials()) found.push(summarise(issued))
      found.sort((one, other) => other.issuedAt - one.issuedAt)
      return listing(found, ({ credentialId, state, subject, claims }) => [
        `${credentialId} ${state}, about ${subject}`,
        ...indent(describeValues(claims)),
      ])
    }),
}

export const issuingCommands = [issue, revoke, resume, revocationList, list]

function issuerOptions(): Option[] {
  return [new Option('--key <name>', 'the key to act with, if the store has several'), ...chainOptions()]
}

function withIssuer(options: IssuerOptions, work: (issuer: Issuer) => Promise<Outcome>): Promise<Outcome> {
  return withStore(options, 'existing', async (store) =>
    work(
      new Issuer({ identity: await loadIdentity(store, options.key), store, ...openChain(options, store) }),
    ),
  )
}

function summarise({ state, token: { id, subject, issuedAt, claims } }: IssuedCredential) {
  return { credentialId: id, state, subject, issuedAt, claims }
}
