import { AnonCredsError } from '../support/errors'
import {
  type CredentialDefinition,
  type Input,
  type KeyPrivacyProof,
  RevocationRegistryDefinition,
  type RevocationStatusList,
  type Schema,
} from '../objects'
import { Lookup } from '../objects/lookup'
import { checkInteger, checkOptions, checkText, invalidArgument, isRecord, quote } from '../support/arguments'
import { nowInSeconds } from '../support/clock'
import { BASE58_DIGIT } from '../support/multibase'
import type { Ledger, Publisher, PublisherIdentity } from './ledger'

const UNQUALIFIED_INDY_ID = new RegExp(`^${BASE58_DIGIT}{21,22}(?::|$)`)

/** What a {@link CombinedLedger} is made with. */
export interface CombinedLedgerOptions {
  /** A ledger for each DID method, by its name, such as `web`, `webvh` or `indy`. Indy's unqualified ids count as `indy`. */
  methods: Readonly<Record<string, Ledger>>
  /** The ledger for every other id. Without one, such an id names nothing. */
  fallback?: Ledger
}

/**
 * Several ledgers as one. Each id goes to the ledger of its DID method and to no other, and a ledger cannot speak for
 * an issuer that belongs to another.
 *
 * @example
 * const ledger = new CombinedLedger({ methods: { web: new DidWebLedger(), webvh: new DidWebvhLedger() } })
 */
export class CombinedLedger implements Ledger {
  readonly #methods: Map<string, Ledger>
  readonly #fallback: Ledger | undefined

  constructor(options: CombinedLedgerOptions) {
    const { methods, fallback } = checkOptions(options, ['methods', 'fallback'])
    const given: unknown = methods
    if (!isRecord(given) || Object.keys(given).some((name) => !/^[a-z0-9]+$/.test(name)))
      throw invalidArgument('methods', "ledgers by their methods' names, such as { web, webvh }", given)
    this.#methods = new Map(Object.entries(methods))
    this.#fallback = fallback
    // It throws for anything but a ledger.
    for (const ledger of [...this.#methods.values(), ...(fallback === undefined ? [] : [fallback])])
      new Lookup(ledger)
  }

  /** The schema with this id, or `undefined` if there is none. */
  getSchema(id: string): Promise<Schema | undefined> {
    return this.#resolve(id, (lookup) => lookup.schema(id))
  }

  /** The credential definition with this id, or `undefined` if there is none. */
  getDefinition(id: string): Promise<CredentialDefinition | undefined> {
    return this.#resolve(id, (lookup) => lookup.definition(id))
  }

  /** The privacy proof that is published beside a definition, or `undefined` if there is none. */
  async getKeyPrivacyProof(definitionId: string): Promise<KeyPrivacyProof | undefined> {
    const ledger = this.#ledgerOf(checkText(definitionId, 'definitionId'))
    return ledger && new Lookup(ledger).keyPrivacyProof(definitionId)
  }

  /** The revocation registry with this id, or `undefined` if there is none. */
  getRegistry(id: string): Promise<RevocationRegistryDefinition | undefined> {
    return this.#resolve(id, (lookup) => lookup.registry(id))
  }

  /** The list in force at a time; now by default. */
  getStatusList(registryId: string, at = nowInSeconds()): Promise<RevocationStatusList | undefined> {
    return this.#resolve(registryId, (lookup) => lookup.statusList(registryId, checkInteger(at, 'at')))
  }

  /** A registry's tails file, as a stream, from the ledger of its issuer. */
  async *getTails(given: Input<RevocationRegistryDefinition>): AsyncGenerator<Uint8Array> {
    const registry = RevocationRegistryDefinition.fromJSON(given)
    yield* this.#require(registry.issuerId, 'NOT_FOUND').getTails(registry)
  }

  /** The right to publish on the ledger of the issuer's method. An `Issuer` calls it for you. */
  async publisher(identity: PublisherIdentity): Promise<Publisher> {
    const { issuerId } = checkOptions(identity, ['issuerId', 'secret'], 'identity')
    return this.#require(checkText(issuerId, 'issuerId'), 'NOT_AUTHORIZED').publisher(identity)
  }

  async #resolve<T extends { issuerId: string }>(
    id: string,
    get: (lookup: Lookup) => Promise<T | undefined>,
  ): Promise<T | undefined> {
    const ledger = this.#ledgerOf(checkText(id, 'id'))
    const found = ledger && (await get(new Lookup(ledger)))
    return found && this.#ledgerOf(found.issuerId) === ledger ? found : undefined
  }

  #require(issuerId: string, code: 'NOT_FOUND' | 'NOT_AUTHORIZED'): Ledger {
    const ledger = this.#ledgerOf(issuerId)
    if (ledger) return ledger
    throw new AnonCredsError(code, `None of the combined ledgers is for ${quote(issuerId)}`)
  }

  #ledgerOf(id: string): Ledger | undefined {
    const method = UNQUALIFIED_INDY_ID.test(id) ? 'indy' : /^did:([a-z0-9]+):/i.exec(id)?.[1]
    return this.#methods.get(method?.toLowerCase() ?? '') ?? this.#fallback
  }
}
