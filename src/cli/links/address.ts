// Where wallets reach a store's links. The command keeps no record of it: it follows from the options or the DID.
import { InvalidArgumentError, Option } from 'commander'
import { DidCommAgent, type DidCommAgentOptions } from '../../didcomm'
import { originOf } from '../../ledger/web/web-did'
import { checkWebDid, networkOf } from '../ledgers'
import type { NetworkFlags } from '../options'

const OWN_MACHINE = ['localhost', '127.0.0.1', '[::1]']

export interface AddressOptions extends NetworkFlags {
  url?: string
}

export function urlOption(): Option {
  return new Option('--url <url>', 'where wallets reach your links (default: /didcomm at your DID)')
    .env('ANONCREDS_URL')
    .argParser((text) => {
      const url = URL.canParse(text) ? new URL(text) : undefined
      const isSafe = url?.protocol === 'https:' || (url?.protocol === 'http:' && isOwnMachine(url))
      if (url && isSafe && url.href === url.origin + url.pathname) return url.href.replace(/\/+$/, '')
      throw new InvalidArgumentError('It must begin with https:// or http://localhost, and have no query.')
    })
}

function isOwnMachine(url: URL): boolean {
  return OWN_MACHINE.includes(url.hostname)
}

/** Beside the DID's own files, so that whatever passes those on to `serve` passes the links on too. */
export function addressOf(issuerId: string): string {
  const did = checkWebDid(issuerId, '--issuer')
  return `${originOf(did, true)}${did.path}/didcomm`
}

export function createAgent(parts: Omit<DidCommAgentOptions, 'network'>, flags: NetworkFlags): DidCommAgent {
  // Only an address on this machine is plain HTTP. Sending to this machine still needs the flag.
  const plain = parts.url.startsWith('http:') && { dangerouslyAllowHttp: true }
  return new DidCommAgent({ ...parts, network: { ...networkOf(flags), ...plain } })
}
