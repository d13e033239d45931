// The ledgers that commands work with: did:web and did:webvh, as one.
import { CombinedLedger, type Ledger, StoreLedger, type WebLedger } from '../ledger'
import { DidWebLedger, type NetworkOptions } from '../ledger/did-web'
import * as web from '../ledger/did-web/ids'
import { DidWebvhLedger } from '../ledger/did-webvh'
import * as webvh from '../ledger/did-webvh/ids'
import type { WebDid } from '../ledger/web/web-did'
import type { Store } from '../store'
import type { LedgerOptions, NetworkFlags } from './options'

export function isWebvh(id: string): boolean {
  return id.startsWith('did:webvh:')
}

/** Checks a DID of either method that a flag gave. */
export function checkWebDid(id: string, flag: string): WebDid {
  return (isWebvh(id) ? webvh : web).checkDid(id, flag)
}

export function networkOf({ dangerouslyAllowLocalhost }: NetworkFlags): NetworkOptions {
  if (!dangerouslyAllowLocalhost && process.env.ANONCREDS_DANGEROUSLY_ALLOW_LOCALHOST !== '1') return {}
  return { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.0/8', '::1'] }
}

/** `ledger` resolves both methods, and reads the store's own issuer from the store. `site` serves that issuer. */
export function webLedgers(
  options: LedgerOptions,
  store: Store | undefined,
  issuerId: string | undefined,
): { ledger: Ledger; site: WebLedger } {
  // A localhost issuer's URLs are plain HTTP whatever the flags, as they are published for good. Fetching from
  // localhost still needs the flag, for its address.
  const network = { ...networkOf(options), dangerouslyAllowHttp: true }
  // An issuer that the library made may have an id of any kind, and a ledger in its store.
  const isOnWeb = issuerId !== undefined && /^did:web(?:vh)?:/i.test(issuerId)
  const settings = (isOfMethod: (id: string) => boolean) => ({
    host: store && isOnWeb && isOfMethod(issuerId) ? { issuerId, store } : undefined,
    allowedIssuers: options.allowIssuer?.filter(isOfMethod),
    network,
  })
  const methods = {
    web: new DidWebLedger(settings((id) => !isWebvh(id))),
    webvh: new DidWebvhLedger({ ...settings(isWebvh), historyStore: store }),
  }
  const fallback = store && issuerId !== undefined && !isOnWeb ? new StoreLedger({ store }) : undefined
  return {
    ledger: new CombinedLedger({ methods, fallback }),
    site: isWebvh(issuerId ?? '') ? methods.webvh : methods.web,
  }
}
