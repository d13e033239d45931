import { AnonCredsError } from '../../support/errors'
import {
  type CredentialDefinition,
  type Input,
  type KeyPrivacyProof,
  RevocationRegistryDefinition,
  type RevocationStatusList,
  type Schema,
} from '../../objects'
import type { NetworkOptions } from '../../support/net'
import type { Store } from '../../store'
import { checkArray, checkInteger, checkOptions, checkText, quote } from '../../support/arguments'
import { checkStore } from '../../store/option'
import { nowInSeconds } from '../../support/clock'
import type { Ledger, Publisher, PublisherIdentity } from '../ledger'
import { Fetcher } from './fetcher'
import { createHandler, type RequestHandler, type RequestHandlerOptions } from './handler'
import { Site } from './site'
import { type ObjectId, originOf, type WebDid } from './web-did'
import type { RemoteResolver, WebMethod } from './web-method'

/** What both a `DidWebLedger` and a `DidWebvhLedger` are made with. */
export interface WebLedgerOptions {
  /** For an issuer: its DID, and the store that holds what it publishes. Holders and verifiers leave it out. */
  host?: { issuerId: string; store: Store }
  /** The only DIDs to resolve, schemas' authors included. No other is contacted. By default, any DID is resolved. */
  allowedIssuers?: readonly string[]
  /** How URLs are fetched. Here `timeoutMs` is 10 seconds by default, and plain HTTP is for `localhost` DIDs only. */
  network?: NetworkOptions
  /** The longest that a DID's document or an object is kept; 300 by default. Which list is the newest is never kept. */
  cacheSeconds?: number
  /** The most time for downloading one tails file. Ten minutes by default. */
  tailsTimeoutMs?: number
}

/** @internal */
export const WEB_LEDGER_OPTIONS = [
  'host',
  'allowedIssuers',
  'network',
  'cacheSeconds',
  'tailsTimeoutMs',
] as const

/** What `DidWebLedger` and `DidWebvhLedger` have in common: a ledger on issuers' own web servers. */
export abstract class WebLedger implements Ledger {
  readonly #method: WebMethod
  readonly #site: Site | undefined
  readonly #allowed: Set<string> | undefined
  readonly #fetcher: Fetcher
  readonly #remote: RemoteResolver
  readonly #tailsTimeoutMs: number

  /** @internal */
  protected constructor(method: WebMethod, options: WebLedgerOptions) {
    const { host, allowedIssuers, network = {}, cacheSeconds = 300, tailsTimeoutMs = 600_000 } = options
    this.#method = method
    this.#fetcher = new Fetcher(network)
    this.#remote = method.createResolver(this.#fetcher, checkInteger(cacheSeconds, 'cacheSeconds', 1))
    this.#tailsTimeoutMs = checkInteger(tailsTimeoutMs, 'tailsTimeoutMs', 1, 2 ** 31 - 1)
    if (allowedIssuers !== undefined)
      this.#allowed = new Set(
        checkArray(allowedIssuers, 'allowedIssuers').map((id) => method.checkDid(id, 'allowedIssuers').id),
      )
    if (host === undefined) return
    const { issuerId, store } = checkOptions(host, ['issuerId', 'store'], 'host')
    const did = method.checkDid(issuerId, 'host.issuerId')
    this.#site = method.createSite(
      did,
      originOf(did, this.#fetcher.allowsHttp),
      checkStore(store, 'host.store'),
    )
  }

  /** The schema with this id, or `undefined` if there is none. */
  async getSchema(id: string): Promise<Schema | undefined> {
    const place = this.#locate(id)
    return place instanceof Site ? place.getSchema(id) : place && this.#remote.schema(place)
  }

  /** The credential definition with this id, or `undefined` if there is none. */
  async getDefinition(id: string): Promise<CredentialDefinition | undefined> {
    const place = this.#locate(id)
    return place instanceof Site ? place.getDefinition(id) : place && this.#remote.definition(place)
  }

  /** The privacy proof that is published beside a definition, or `undefined` if there is none. */
  async getKeyPrivacyProof(definitionId: string): Promise<KeyPrivacyProof | undefined> {
    const place = this.#locate(definitionId)
    return place instanceof Site
      ? place.getKeyPrivacyProof(definitionId)
      : place && this.#remote.keyPrivacyProof(place)
  }

  /** The revocation registry with this id, or `undefined` if there is none. */
  async getRegistry(id: string): Promise<RevocationRegistryDefinition | undefined> {
    const place = this.#locate(id)
    return place instanceof Site ? place.getRegistry(id) : place && this.#remote.registry(place)
  }

  /** The list in force at a time; now by default. */
  async getStatusList(registryId: string, at = nowInSeconds()): Promise<RevocationStatusList | undefined> {
    checkInteger(at, 'at')
    const place = this.#locate(registryId)
    return place instanceof Site
      ? place.getStatusList(registryId, at)
      : place && this.#remote.statusList(place, at)
  }

  /** A registry's tails file, as a stream. The caller checks its length and hash. */
  async *getTails(given: Input<RevocationRegistryDefinition>): AsyncGenerator<Uint8Array> {
    const registry = RevocationRegistryDefinition.fromJSON(given)
    if (registry.issuerId === this.#site?.did.id) {
      yield* this.#site.getTails(registry)
      return
    }
    const did = this.#method.parseDid(registry.issuerId)
    const limits = { maxBytes: registry.tailsLength, timeoutMs: this.#tailsTimeoutMs }
    const chunks =
      did && this.#allows(did) && (await this.#fetcher.stream(did, registry.tailsLocation, limits))
    if (!chunks)
      throw new AnonCredsError('NOT_FOUND', `The ledger has no tails file ${quote(registry.tailsHash)}`)
    yield* chunks
  }

  /** The right to publish as the DID in `host`. An `Issuer` calls it for you. */
  async publisher(identity: PublisherIdentity): Promise<Publisher> {
    const { issuerId } = checkOptions(identity, ['issuerId', 'secret'], 'identity')
    if (checkText(issuerId, 'issuerId') === this.#site?.did.id) return this.#site.publisher(identity)
    throw new AnonCredsError(
      'NOT_AUTHORIZED',
      `To publish as ${quote(issuerId)}, give the ledger that id as \`host.issuerId\``,
    )
  }

  /**
   * Serves the DID's document or log, the published objects and the tails, and nothing else in the store.
   *
   * @example
   * express.use(handler)
   * fastify.addHook('onRequest', (request, reply, done) => handler(request.raw, reply.raw, done))
   */
  handler(options: RequestHandlerOptions = {}): RequestHandler {
    return createHandler(this.requireSite(), options)
  }

  /** @internal */
  protected requireSite(): Site {
    if (this.#site) return this.#site
    throw new AnonCredsError('INVALID_ARGUMENT', 'A ledger without `host` has nothing to serve')
  }

  /** An id that is not the method's, or not an allowed issuer's, names nothing on this ledger. */
  #locate(id: string): Site | ObjectId | undefined {
    const parsed = this.#method.parseObjectId(checkText(id, 'id'))
    if (!parsed) return undefined
    if (parsed.did.id === this.#site?.did.id) return this.#site
    return this.#allows(parsed.did) ? parsed : undefined
  }

  #allows(did: WebDid): boolean {
    return this.#allowed?.has(did.id) ?? true
  }
}
