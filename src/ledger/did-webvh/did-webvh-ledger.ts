import { types } from 'node:util'
import type { Store } from '../../store'
import { checkStore } from '../../store/option'
import { checkOptions, invalidArgument } from '../../support/arguments'
import { WEB_LEDGER_OPTIONS, WebLedger, type WebLedgerOptions } from '../web/web-ledger'
import type { WebMethod } from '../web/web-method'
import { DidWebvhResolver } from './did-webvh-resolver'
import { DidWebvhSite } from './did-webvh-site'
import { checkDid, checkLocation, parseDid, parseObjectId } from './ids'
import { ensureDid } from './own-did'

const ROTATION_KEY_BYTES = 32

/** What a {@link DidWebvhLedger} is made with. */
export interface DidWebvhLedgerOptions extends WebLedgerOptions {
  /**
   * Where to remember how far each log and each registry has been seen, so that a server which goes back is refused
   * after a restart too, and by every process on the store. Without it, only this ledger remembers.
   */
  historyStore?: Store
}

/** What {@link DidWebvhLedger.createDid} takes. */
export interface CreateDidOptions {
  /**
   * Where the DID will be served, such as `city.example/permits/main`. Deployed agents expect a domain name without a
   * port, followed by two path segments.
   */
  location: string
  /** The store that will hold the DID's log and its private keys. Give the same one as `host.store`. */
  store: Store
  /**
   * 32 random bytes that you keep away from the store. Only they can then change the DID, so whoever copies the store
   * cannot take it over. Without this option, the store holds all that a rotation needs.
   */
  rotationKey?: Uint8Array
}

/**
 * A ledger on issuers' own web servers, by the did:webvh AnonCreds method, which phone wallets resolve. A DID has a
 * signed log of its keys, and those keys sign each object, so the web server alone can forge nothing.
 *
 * @example
 * const issuerId = await DidWebvhLedger.createDid({ location: 'city.example/permits/main', store })
 * const ledger = new DidWebvhLedger({ host: { issuerId, store } })
 * https.createServer(tls, ledger.handler()).listen(443)
 * @example
 * const verifier = new Verifier({ ledger: new DidWebvhLedger({ allowedIssuers: [issuerId], historyStore: store }) })
 */
export class DidWebvhLedger extends WebLedger {
  constructor(options: DidWebvhLedgerOptions = {}) {
    const { historyStore } = checkOptions(options, [...WEB_LEDGER_OPTIONS, 'historyStore'])
    super(
      methodWith(historyStore === undefined ? undefined : checkStore(historyStore, 'historyStore')),
      options,
    )
  }

  /** Creates a DID in a store, and gives it. Called again for that location, it gives the same DID, so it can run at every start. */
  static async createDid(options: CreateDidOptions): Promise<string> {
    const { location, store, rotationKey } = checkOptions(options, ['location', 'store', 'rotationKey'])
    return ensureDid(checkStore(store), checkLocation(location), checkRotationKey(rotationKey))
  }

  /**
   * Replaces the hosted DID's keys, and gives the `versionId` of the log's new entry. The DID, its objects' ids and its
   * credentials stay as they are. Back the store up afterwards: a resolver that has seen the entry refuses a log without it.
   *
   * @example
   * await ledger.rotateKeys({ rotationKey })
   */
  async rotateKeys(options: Pick<CreateDidOptions, 'rotationKey'> = {}): Promise<string> {
    return this.#site().rotate(checkRotationKey(checkOptions(options, ['rotationKey']).rotationKey))
  }

  /** The hosted DID's log, as the handler serves it at `did.jsonl`. It holds no secret. */
  async didLog(): Promise<string> {
    return (await this.#site().own()).log
  }

  #site(): DidWebvhSite {
    return this.requireSite() as DidWebvhSite
  }
}

function methodWith(historyStore: Store | undefined): WebMethod {
  return {
    parseDid,
    checkDid,
    parseObjectId,
    createSite: (did, origin, store) => new DidWebvhSite(did, origin, store),
    createResolver: (fetcher, cacheSeconds) => new DidWebvhResolver(fetcher, cacheSeconds, historyStore),
  }
}

function checkRotationKey(key: Uint8Array | undefined): Uint8Array | undefined {
  if (key === undefined || (types.isUint8Array(key) && key.length === ROTATION_KEY_BYTES)) return key
  throw invalidArgument('rotationKey', `${ROTATION_KEY_BYTES} random bytes`, key)
}
