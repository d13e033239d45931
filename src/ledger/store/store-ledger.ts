import { AnonCredsError } from '../../support/errors'
import {
  CredentialDefinition,
  type Input,
  KeyPrivacyProof,
  RevocationRegistryDefinition,
  RevocationStatusList,
  Schema,
} from '../../objects'
import { readInPool } from '../../objects/wire'
import type { Store } from '../../store'
import { checkStore } from '../../store/option'
import { scan } from '../../store/records'
import { checkInteger, checkOptions, checkText, invalidArgument, quote } from '../../support/arguments'
import { LoadCache } from '../../support/load-cache'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import type { Ledger, Publisher, PublisherIdentity } from '../ledger'
import {
  DEFINITIONS,
  KEY_PRIVACY_PROOFS,
  LIST_TIMES,
  LISTS,
  PUBLISHERS,
  REGISTRIES,
  SCHEMAS,
  seriesUpTo,
  TAILS,
} from './records'
import { type Naming, PLAIN_NAMING, StorePublisher } from './store-publisher'

const CACHED_OBJECTS = 512
const CACHED_LISTS = 32

/**
 * A ledger in a {@link Store}, for parties that share a database. An issuer id belongs to the first issuer that
 * publishes under it; nothing checks the id itself.
 *
 * @example
 * const ledger = new StoreLedger({ store })
 */
export class StoreLedger implements Ledger {
  readonly #store: Store
  // Published objects never change, so nothing here goes stale.
  readonly #objects = new LoadCache<unknown>(CACHED_OBJECTS)
  readonly #lists = new LoadCache<RevocationStatusList | undefined>(CACHED_LISTS)

  constructor(options: { store: Store }) {
    this.#store = checkStore(checkOptions(options, ['store']).store)
  }

  getSchema(id: string): Promise<Schema | undefined> {
    return this.#get(SCHEMAS, id, (text) => Schema.fromJSON(text))
  }

  getDefinition(id: string): Promise<CredentialDefinition | undefined> {
    return this.#get(DEFINITIONS, id, (text) => CredentialDefinition.fromJSON(text))
  }

  /** The privacy proof that is published beside a definition. */
  async getKeyPrivacyProof(definitionId: string): Promise<KeyPrivacyProof | undefined> {
    // Not cached: it is large, and a wallet asks once.
    const record = await this.#store.get(KEY_PRIVACY_PROOFS, digest(checkText(definitionId, 'definitionId')))
    return record && KeyPrivacyProof.fromJSON(record.value)
  }

  getRegistry(id: string): Promise<RevocationRegistryDefinition | undefined> {
    return this.#get(REGISTRIES, id, (text) => RevocationRegistryDefinition.fromJSON(text))
  }

  /** The list in force at a time; now by default. */
  async getStatusList(registryId: string, at = nowInSeconds()): Promise<RevocationStatusList | undefined> {
    const range = seriesUpTo(checkText(registryId, 'registryId'), checkInteger(at, 'at'))
    const [entry] = await this.#store.find(LIST_TIMES, { ...range, descending: true, limit: 1 })
    if (!entry) return undefined
    return this.#lists.get(entry.id, async () => {
      const record = await this.#store.get(LISTS, entry.id)
      if (!record) throw new AnonCredsError('STORE_DAMAGED', 'A status list is missing from the store')
      return readInPool(RevocationStatusList, record.value)
    })
  }

  async *getTails(registry: Input<RevocationRegistryDefinition>): AsyncGenerator<Uint8Array> {
    yield* this.tailsByHash(RevocationRegistryDefinition.fromJSON(registry).tailsHash)
  }

  async publisher(identity: PublisherIdentity): Promise<Publisher> {
    const { issuerId, secret } = checkOptions(identity, ['issuerId', 'secret'], 'identity')
    if (!/^[a-z][a-z0-9+.-]*:\S+$/i.test(checkText(issuerId, 'issuerId')))
      throw invalidArgument('issuerId', 'a URI, such as a DID', issuerId)
    const [id, proof] = [digest(issuerId), digest(issuerId, checkText(secret, 'secret'))]
    await this.#store.commit([{ collection: PUBLISHERS, id, value: proof, ifRevision: null }])
    if ((await this.#store.get(PUBLISHERS, id))?.value !== proof) {
      throw new AnonCredsError(
        'NOT_AUTHORIZED',
        `Another issuer controls ${quote(issuerId)} on this ledger. To act as that one, use its store`,
      )
    }
    return new StorePublisher(issuerId, this.#store, this, this.naming)
  }

  /** @internal */
  protected get naming(): Naming {
    return PLAIN_NAMING
  }

  /** @internal */
  async *tailsByHash(hash: string): AsyncGenerator<Uint8Array> {
    let found = false
    for await (const chunk of scan(this.#store, TAILS, seriesUpTo(hash), 2)) {
      found = true
      yield Buffer.from(chunk.value, 'base64')
    }
    if (!found) throw new AnonCredsError('NOT_FOUND', `The ledger has no tails file ${quote(hash)}`)
  }

  async #get<T>(collection: string, id: string, parse: (text: string) => T): Promise<T | undefined> {
    const key = digest(checkText(id, 'id'))
    const found = await this.#objects.get(`${collection}/${key}`, async () => {
      const record = await this.#store.get(collection, key)
      return record && parse(record.value)
    })
    return found as T | undefined
  }
}
