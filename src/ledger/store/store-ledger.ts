import { AnonCredsError } from '../../support/errors'
import {
  CredentialDefinition,
  type Input,
  KeyPrivacyProof,
  RevocationRegistryDefinition,
  type RevocationStatusList,
  Schema,
} from '../../objects'
import type { Store } from '../../store'
import { checkStore } from '../../store/option'
import { scan } from '../../store/records'
import { checkInteger, checkOptions, checkText, invalidArgument, quote } from '../../support/arguments'
import { LoadCache } from '../../support/load-cache'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import type { Ledger, Publisher, PublisherIdentity } from '../ledger'
import { ListHistory } from './list-history'
import {
  DEFINITIONS,
  KEY_PRIVACY_PROOFS,
  PUBLISHERS,
  REGISTRIES,
  SCHEMAS,
  seriesUpTo,
  TAILS,
} from './records'
import { type Naming, PLAIN_NAMING, StorePublisher } from './store-publisher'

const CACHED_OBJECTS = 512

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
  readonly #history: ListHistory

  constructor(options: { store: Store }) {
    this.#store = checkStore(checkOptions(options, ['store']).store)
    this.#history = new ListHistory(this.#store)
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
    return this.#history.inForce(checkText(registryId, 'registryId'), checkInteger(at, 'at'))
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
    return new StorePublisher(issuerId, this.#store, this, this.naming, this.#history)
  }

  /** @internal */
  protected get naming(): Naming {
    return PLAIN_NAMING
  }

  /** When the last list before a time began. @internal */
  async listBefore(registryId: string, time: number): Promise<number | undefined> {
    return (await this.#history.before(registryId, time))?.timestamp
  }

  /** When the first list after a time begins. @internal */
  async listAfter(registryId: string, time: number): Promise<number | undefined> {
    return (await this.#history.after(registryId, time))?.timestamp
  }

  /** When each of a registry's lists begins, oldest first. @internal */
  async listTimes(registryId: string): Promise<number[]> {
    return (await this.#history.all(registryId)).map(({ timestamp }) => timestamp)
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
