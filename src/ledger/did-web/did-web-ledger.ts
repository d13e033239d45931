import { checkOptions } from '../../support/arguments'
import { WEB_LEDGER_OPTIONS, WebLedger, type WebLedgerOptions } from '../web/web-ledger'
import type { WebMethod } from '../web/web-method'
import type { DidDocument } from './did-document'
import { DidWebResolver } from './did-web-resolver'
import { DidWebSite } from './did-web-site'
import { checkDid, parseDid, parseObjectId } from './ids'

/** What a {@link DidWebLedger} is made with. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Users may extend or augment an interface.
export interface DidWebLedgerOptions extends WebLedgerOptions {}

const METHOD: WebMethod = {
  parseDid,
  checkDid,
  parseObjectId,
  createSite: (did, origin, store) => new DidWebSite(did, origin, store),
  createResolver: (fetcher, cacheSeconds) => new DidWebResolver(fetcher, cacheSeconds),
}

/**
 * A ledger on issuers' own web servers, by the did:web AnonCreds method.
 *
 * @example
 * const ledger = new DidWebLedger({ host: { issuerId: 'did:web:city.example', store } })
 * https.createServer(tls, ledger.handler()).listen(443)
 * @example
 * const verifier = new Verifier({ ledger: new DidWebLedger({ allowedIssuers: ['did:web:city.example'] }) })
 */
export class DidWebLedger extends WebLedger {
  constructor(options: DidWebLedgerOptions = {}) {
    super(METHOD, checkOptions(options, WEB_LEDGER_OPTIONS))
  }

  /** The DID document that the handler serves. If you serve your own, copy its `service` entry. */
  didDocument(): DidDocument {
    return (this.requireSite() as DidWebSite).document
  }
}
