import { AnonCredsError } from '../../support/errors'
import type { Ledger, Publisher, PublisherIdentity } from '..'
import {
  type CredentialDefinition,
  type Input,
  RevocationRegistryDefinition,
  type RevocationStatusList,
  type Schema,
} from '../../objects'
import type { NetworkOptions } from '../../support/net'
import type { Store } from '../../store'
import {
  checkArray,
  checkInteger,
  checkOptions,
  checkText,
  invalidArgument,
  quote,
} from '../../support/arguments'
import { checkStore } from '../../store/option'
import { nowInSeconds } from '../../support/clock'
import type { DidDocument } from './did-document'
import { Fetcher } from './fetcher'
import { createHandler, type RequestHandler, type RequestHandlerOptions } from './handler'
import { type ObjectId, originOf, parseDid, parseObjectId, type WebDid } from './ids'
import { WebResolver } from './web-resolver'
import { Site } from './site'

/** What a {@link DidWebLedger} is made with. */
export interface DidWebLedgerOptions {
  /** For an issuer: its DID, and the store that holds what it publishes. Holders and verifiers leave it out. */
  host?: { issuerId: string; store: Store }
  /** The only DIDs to resolve, schemas' authors included. No other is contacted. By default, any. */
  allowedIssuers?: readonly string[]
  /** How URLs are fetched. Here `timeoutMs` is 10 seconds by default, and plain HTTP is for `localhost` DIDs only. */
  network?: NetworkOptions
  /** The longest that a DID document or an object is kept. 300 by default. A registry's newest list never is. */
  cacheSeconds?: number
  /** The most time for downloading one tails file. Ten minutes by default. */
  tailsTimeoutMs?: number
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
export class DidWebLedger implements Ledger {
  readonly #site: Site | undefined
  readonly #allowed: Set<string> | undefined
  readonly #fetcher: Fetcher
  readonly #web: WebResolver
  readonly #tailsTimeoutMs: number

  constructor(options: DidWebLedgerOptions = {}) {
    checkOptions(options, ['host', 'allowedIssuers', 'network', 'cacheSeconds', 'tailsTimeoutMs'])
    const { host, allowedIssuers, network = {}, cacheSeconds = 300, tailsTimeoutMs = 600_000 } = options
    this.#fetcher = new Fetcher(network)
    this.#web = new WebResolver(this.#fetcher, checkInteger(cacheSeconds, 'cacheSeconds', 1))
    this.#tailsTimeoutMs = checkInteger(tailsTimeoutMs, 'tailsTimeoutMs', 1, 2 ** 31 - 1)
    if (allowedIssuers !== undefined)
      this.#allowed = new Set(
        checkArray(allowedIssuers, 'allowedIssuers').map((id) => checkDid(id, 'allowedIssuers').id),
      )
    if (host === undefined) return
    const { issuerId, store } = checkOptions(host, ['issuerId', 'store'], 'host')
    const did = checkDid(issuerId, 'host.issuerId')
    checkStore(store, 'host.store')
    this.#site = new Site(did, originOf(did, this.#fetcher.allowsHttp), store)
  }

  async getSchema(id: string): Promise<Schema | undefined> {
    const place = this.#locate(id)
    return place instanceof Site ? place.getSchema(id) : place && this.#web.schema(place)
  }

  async getDefinition(id: string): Promise<CredentialDefinition | undefined> {
    const place = this.#locate(id)
    return place instanceof Site ? place.getDefinition(id) : place && this.#web.definition(place)
  }

  async getRegistry(id: string): Promise<RevocationRegistryDefinition | undefined> {
    const place = this.#locate(id)
    return place instanceof Site ? place.getRegistry(id) : place && this.#web.registry(place)
  }

  /** The list in force at a time; now by default. */
  async getStatusList(registryId: string, at = nowInSeconds()): Promise<RevocationStatusList | undefined> {
    checkInteger(at, 'at')
    const place = this.#locate(registryId)
    return place instanceof Site
      ? place.getStatusList(registryId, at)
      : place && this.#web.statusList(place, at)
  }

  async *getTails(given: Input<RevocationRegistryDefinition>): AsyncGenerator<Uint8Array> {
    const registry = RevocationRegistryDefinition.fromJSON(given)
    if (registry.issuerId === this.#site?.did.id) {
      yield* this.#site.getTails(registry)
      return
    }
    const did = parseDid(registry.issuerId)
    const limits = { maxBytes: registry.tailsLength, timeoutMs: this.#tailsTimeoutMs }
    const chunks =
      did && this.#allows(did) && (await this.#fetcher.stream(did, registry.tailsLocation, limits))
    if (!chunks)
      throw new AnonCredsError('NOT_FOUND', `The ledger has no tails file ${quote(registry.tailsHash)}`)
    yield* chunks
  }

  async publisher(identity: PublisherIdentity): Promise<Publisher> {
    const { issuerId } = checkOptions(identity, ['issuerId', 'secret'], 'identity')
    if (checkText(issuerId, 'issuerId') === this.#site?.did.id) return this.#site.publisher(identity)
    throw new AnonCredsError(
      'NOT_AUTHORIZED',
      `To publish as ${quote(issuerId)}, give the ledger that id as \`host.issuerId\``,
    )
  }

  /**
   * Serves the DID document, the published objects and the tails, and nothing else in the store. It only reads.
   *
   * @example
   * express.use(handler)
   * fastify.addHook('onRequest', (request, reply, done) => handler(request.raw, reply.raw, done))
   */
  handler(options: RequestHandlerOptions = {}): RequestHandler {
    return createHandler(this.#requireSite(), options)
  }

  /** The DID document that the handler serves. If you serve your own, copy its `service` entry. */
  didDocument(): DidDocument {
    return this.#requireSite().document
  }

  /** An id that is not the method's, or not an allowed issuer's, names nothing on this ledger. */
  #locate(id: string): Site | ObjectId | undefined {
    const parsed = parseObjectId(checkText(id, 'id'))
    if (!parsed) return undefined
    if (parsed.did.id === this.#site?.did.id) return this.#site
    return this.#allows(parsed.did) ? parsed : undefined
  }

  #allows(did: WebDid): boolean {
    return this.#allowed?.has(did.id) ?? true
  }

  #requireSite(): Site {
    if (this.#site) return this.#site
    throw new AnonCredsError('INVALID_ARGUMENT', 'A ledger without `host` has nothing to serve')
  }
}

/** Checks a DID from the caller's own settings. @internal */
export function checkDid(id: string, name: string): WebDid {
  const did = parseDid(checkText(id, name))
  // In did:web:localhost:8080 the number is a path, though a port is what anyone means.
  if (did && !/^did:web:localhost:\d+(?::|$)/i.test(id)) return did
  throw invalidArgument(name, 'a did:web DID, such as did:web:city.example or did:web:localhost%3A8080', id)
}
