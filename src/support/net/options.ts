import { X509Certificate } from 'node:crypto'
import { lookup } from 'node:dns/promises'
import * as tls from 'node:tls'
import { checkFlag, checkInteger, checkOptions, invalidArgument } from '../arguments'
import { addressSet, isPublicAddress } from './addresses'

/** How URLs are fetched. The defaults are safe for URLs that come from strangers. */
export interface NetworkOptions {
  /** The most time for one fetch, with its DNS, redirects and body. 30 seconds by default. */
  timeoutMs?: number
  /** The most redirects for one fetch. 3 by default. */
  maxRedirects?: number
  /** Resolves a host name to IP addresses, in place of the system's resolver. */
  lookup?: (hostname: string) => Promise<readonly string[]>
  /** PEM certificates to trust as well as Node's own. */
  extraCa?: string | readonly string[]
  /** Allows `http:` URLs, whose answers anyone on the path can forge. */
  dangerouslyAllowHttp?: boolean
  /**
   * Lets a URL reach private, loopback and other special addresses: all of them, or only those listed, such as
   * `['10.1.0.0/16', '::1']`.
   */
  dangerouslyAllowPrivateAddresses?: boolean | readonly string[]
}

/** {@link NetworkOptions}, checked and with their defaults. @internal */
export interface NetworkPolicy {
  timeoutMs: number
  maxRedirects: number
  lookup: (hostname: string) => Promise<readonly string[]>
  secureContext: tls.SecureContext | undefined
  allowsHttp: boolean
  allowsAddress: (address: string) => boolean
}

/** @internal */
export function networkPolicy(options: NetworkOptions): NetworkPolicy {
  checkOptions(
    options,
    [
      'timeoutMs',
      'maxRedirects',
      'lookup',
      'extraCa',
      'dangerouslyAllowHttp',
      'dangerouslyAllowPrivateAddresses',
    ],
    'network',
  )
  const { timeoutMs = 30_000, maxRedirects = 3, lookup = systemLookup, extraCa } = options
  if (typeof lookup !== 'function') throw invalidArgument('lookup', 'a function', lookup)
  return {
    timeoutMs: checkTimeout(timeoutMs),
    maxRedirects: checkInteger(maxRedirects, 'maxRedirects', 0, 20),
    lookup,
    secureContext: extraCa === undefined ? undefined : trusting(extraCa),
    allowsHttp: checkFlag(options.dangerouslyAllowHttp, 'dangerouslyAllowHttp'),
    allowsAddress: addressRule(options.dangerouslyAllowPrivateAddresses),
  }
}

/** A longer delay would overflow Node's timers, and fire at once. @internal */
export function checkTimeout(timeoutMs: number): number {
  return checkInteger(timeoutMs, 'timeoutMs', 1, 2 ** 31 - 1)
}

async function systemLookup(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true })).map(({ address }) => address)
}

function addressRule(allowed: boolean | readonly string[] = false): (address: string) => boolean {
  if (typeof allowed === 'boolean') return allowed ? () => true : isPublicAddress
  try {
    const isListed = addressSet(allowed.map(String))
    return (address) => isPublicAddress(address) || isListed(address)
  } catch {
    const expected = 'true, false, or an array of IP addresses and CIDR ranges'
    throw invalidArgument('dangerouslyAllowPrivateAddresses', expected, allowed)
  }
}

function trusting(extraCa: string | readonly string[]): tls.SecureContext {
  const extra = [extraCa].flat()
  try {
    // TLS itself would pass over text that is no certificate.
    for (const pem of extra) new X509Certificate(pem)
  } catch {
    throw invalidArgument('extraCa', 'one or more PEM certificates', extraCa)
  }
  // Newer versions of Node can tell the roots in use, NODE_EXTRA_CA_CERTS included.
  const roots = (tls as { getCACertificates?: () => string[] }).getCACertificates?.() ?? tls.rootCertificates
  return tls.createSecureContext({ ca: [...roots, ...extra] })
}
