import { Option } from 'commander'
import { Token, Verifier } from '../../ontology'
import type { Store } from '../../store'
import type { Subcommand } from '../command'
import { describeValues } from '../explain/wallet'
import { parseJson } from '../input/json'
import { malformed, readInput } from '../input/text'
import { localhostOption, type NetworkFlags, repeatable } from '../options'
import { fromPeer, type Outcome, UnreadableMessage, usage } from '../outcome'
import { networkOf } from '../ledgers'
import { withStore } from '../stores'
import { indent, quoted, timeText } from '../terminal/print'
import { chainOptions, type ChainOptions, openChain } from './chain'

interface VerifyOptions extends ChainOptions, NetworkFlags {
  trust?: string[]
  subject?: string
  requireProof?: boolean
}

const verify: Subcommand = {
  name: 'verify',
  summary: 'check a token against the chain, and report each check',
  arguments: { '[token]': 'a file with the token' },
  options: [
    repeatable('--trust <ont-id>', 'an issuer whose credentials to accept').makeOptionMandatory(),
    new Option('--subject <ont-id>', 'the owner that it must be about'),
    new Option('--require-proof', 'refuse a plain JWT'),
    ...chainOptions(),
    localhostOption(),
  ],
  example: 'anoncreds ontology verify degree.jwt --trust "$university"',
  async run(file: string | undefined, options: VerifyOptions) {
    let token: Token
    try {
      token = await readToken(file)
    } catch (error) {
      if (!(error instanceof UnreadableMessage)) throw error
      const { code, message } = error
      return {
        json: { verified: false, reason: { code, message } },
        text: [`INVALID (${code}): ${message}`],
        invalid: true,
      }
    }
    if (options.node !== undefined) return check(token, options)
    return withStore(options, 'existing', (store) => check(token, options, store))
  },
}

const inspect: Subcommand = {
  name: 'inspect',
  summary: 'say what a token claims, without checking it; it needs no store',
  arguments: { '[token]': 'a file with the token' },
  options: [],
  example: 'anoncreds ontology inspect degree.jwt',
  async run(file: string | undefined) {
    const token = await readToken(file)
    const text = [
      `A well-formed ${token.type}. NOT VERIFIED: this is only what the file says.`,
      ...indent(describeToken(token)),
    ]
    return {
      json: { kind: token.type, checked: false, unverified: fieldsOf(token), explanation: text },
      text,
    }
  },
}

export const verifyingCommands = [verify, inspect]

async function check(token: Token, options: VerifyOptions, store?: Store): Promise<Outcome> {
  const { chain, contract } = openChain(options, store)
  if (contract === undefined && (token.proof || token.revocation.type === 'contract'))
    throw usage('The token rests on an attestation contract. Name the one that you trust with --contract')
  const verifier = new Verifier({
    chain,
    trustedIssuers: options.trust ?? [],
    trustedContracts: contract === undefined ? [] : [contract],
    proof: options.requireProof ? 'required' : 'if-declared',
    network: networkOf(options),
  })
  const { subject } = options
  const result = await verifier.verify(subject === undefined ? { token } : { token, subject })
  const checks = [
    'Checks:',
    ...indent(Object.entries(result.checks).map(([name, status]) => `${name}: ${String(status)}`)),
  ]
  if (!result.verified)
    return {
      json: result,
      text: [`INVALID (${result.reason.code}): ${result.reason.message}`, ...checks],
      invalid: true,
    }
  return {
    json: { verified: true, credential: fieldsOf(result.token), checks: result.checks },
    text: ['VALID.', ...indent(describeToken(result.token)), ...checks],
  }
}

/** A token by itself, wrapped over lines, as a JSON string, or as `issue --json` wrote it. */
function readToken(file = '-'): Promise<Token> {
  const parse = (text: string) => {
    const json = /^\s*["{]/.test(text) ? parseJson(text) : text
    const token = typeof json === 'string' ? json : (json as { token?: unknown }).token
    if (typeof token !== 'string')
      throw malformed('It is JSON, not a token. For AnonCreds, leave out `ontology`')
    return Token.parse(token.replace(/\s/g, ''))
  }
  return fromPeer(readInput(file, parse))
}

function fieldsOf(token: Token) {
  const {
    id,
    issuer,
    keyId,
    algorithm,
    subject,
    context,
    issuedAt,
    notBefore,
    expiresAt,
    claims,
    revocation,
  } = token
  return {
    id,
    issuer,
    keyId,
    algorithm,
    subject,
    context,
    issuedAt,
    notBefore,
    expiresAt,
    claims,
    revocation,
  }
}

function describeToken(token: Token): string[] {
  const { revocation, proof, notBefore, expiresAt } = token
  const place =
    'contract' in revocation ? revocation.contract : 'url' in revocation ? revocation.url : undefined
  return [
    `id: ${quoted(token.id)}`,
    `issuer: ${quoted(token.issuer)}, with the key ${quoted(token.keyId)} (${token.algorithm})`,
    `subject: ${quoted(token.subject)}`,
    `context: ${quoted(token.context)}`,
    `issued: ${timeText(token.issuedAt)}`,
    ...(notBefore === undefined ? [] : [`not before: ${timeText(notBefore)}`]),
    `expires: ${expiresAt === undefined ? 'never' : timeText(expiresAt)}`,
    `means of revocation: ${revocation.type}${place === undefined ? '' : ` ${quoted(place)}`}`,
    `proof: ${proof ? `names block ${proof.blockHeight}` : 'none'}`,
    'claims:',
    ...indent(describeValues(token.claims)),
  ]
}
