// Options that several commands share, and parsers of options' values.
import { InvalidArgumentError, Option } from 'commander'
import { quote } from '../support/arguments'
import { usage } from './outcome'

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400 }

export interface StoreOptions {
  store?: string
}

export interface NetworkFlags {
  dangerouslyAllowLocalhost?: boolean
}

export interface IssuerOptions extends StoreOptions, NetworkFlags {
  issuer?: string
  ledgerStore?: string
}

export interface LedgerOptions extends NetworkFlags {
  allowIssuer?: string[]
  ledger?: string
}

export function storeOption(): Option {
  return new Option(
    '--store <file>',
    'the encrypted store, or a postgres:// URL (default: ~/.anoncreds/store.db)',
  ).env('ANONCREDS_STORE')
}

export function issuerOption(): Option {
  return new Option('--issuer <did>', 'your did:web or did:webvh DID; the store remembers it')
}

/** What every command of an issuer takes. */
export function issuerOptions(): Option[] {
  const ledgerStore = new Option(
    '--ledger-store <file>',
    'the store that holds what you publish, if that is another; it must have the same secret',
  )
  return [issuerOption(), storeOption(), ledgerStore.env('ANONCREDS_LEDGER_STORE')]
}

export function localhostOption(): Option {
  return new Option(
    '--dangerously-allow-localhost',
    'fetch from this machine, over plain HTTP (or set ANONCREDS_DANGEROUSLY_ALLOW_LOCALHOST=1)',
  )
}

export function ledgerOptions(): Option[] {
  return [
    repeatable('--allow-issuer <did>', 'contact only this did:web or did:webvh issuer'),
    new Option('--ledger <file>', 'take public objects from a JSON file, not the web').conflicts(
      'allowIssuer',
    ),
    localhostOption(),
  ]
}

export function formOption(): Option {
  return new Option('--form <form>', 'the form to write')
    .choices(['legacy', 'w3c-1.1', 'w3c-2.0'])
    .default('legacy')
}

export function expiryOption(description: string): Option {
  return new Option('--expires-in <time>', `${description}; in seconds, or as 10m, 12h, 30d`).argParser(
    parseDuration,
  )
}

/** An option whose values add up to a list. */
export function repeatable(flags: string, description: string): Option {
  const collect = (value: string, earlier: string[] = []) => [...earlier, value]
  return new Option(flags, `${description} (repeatable)`).argParser(collect)
}

export function integerOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text) => {
    if (/^\d{1,15}$/.test(text)) return Number(text)
    throw new InvalidArgumentError('It must be a whole number.')
  })
}

/** Reads the `name=value` pairs of an option, divided at their first or last `=`. */
export function parsePairs(
  pairs: string[] = [],
  flag: string,
  divide: 'first' | 'last' = 'first',
): Record<string, string> {
  const entries = new Map<string, string>()
  for (const pair of pairs) {
    const [, name, value = ''] = (divide === 'first' ? /^([^=]+)=(.*)$/s : /^(.+)=([^=]*)$/s).exec(pair) ?? []
    if (name === undefined) throw usage(`${flag} takes name=value`)
    if (entries.has(name)) throw usage(`${flag} gives ${quote(name)} twice`)
    entries.set(name, value)
  }
  return Object.fromEntries(entries)
}

/** Names given apart, or with commas between them. */
export function splitNames(names: string[] = []): string[] {
  return names.flatMap((list) => list.split(',').map((name) => name.trim())).filter((name) => name !== '')
}

function parseDuration(text: string): number {
  const [, count, unit] = /^([1-9]\d{0,9})([smhd])?$/.exec(text) ?? []
  if (count) return Number(count) * SECONDS[(unit ?? 's') as keyof typeof SECONDS]
  throw new InvalidArgumentError('It must be a number of seconds, or a time such as 10m, 12h or 30d.')
}
