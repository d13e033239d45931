import { AnonCredsError } from '../../support/errors'
import { MemoryStore, type Store, type StoredRecord } from '../../store'
import { checkStore } from '../../store/option'
import { scan } from '../../store/records'
import { checkOptions, checkText, quote } from '../../support/arguments'
import { Calls } from '../../support/calls'
import type { AttributeValues } from '../attributes'
import { Credential } from '../objects/credential'
import { CredentialOffer, type CredentialOfferJson } from '../objects/credential-offer'
import type { CredentialRequest, CredentialRequestJson } from '../objects/credential-request'
import type { IssuerPublicKey } from '../objects/issuer-public-key'
import { IssuerSecretKey } from '../objects/issuer-secret-key'
import { OpenMessages } from './open-messages'
import { readStored } from './stored'

const KEYS = 'bbs.keys'
const OFFERS = 'bbs.offers'

/**
 * Makes keys, and signs credentials with them.
 *
 * @example
 * const issuer = new Issuer({ store })
 * const key = await issuer.createKey({ attributes: ['name', 'age'] })
 * const offer = await issuer.offer({ keyId: key.id })
 * const { credential } = await issuer.issue({ offer, request, values: { name: 'Ada', age: 28 } })
 */
export class Issuer {
  readonly #calls = new Calls('bbs-issuer')
  readonly #store: Store
  readonly #offers: OpenMessages

  /** Makes an issuer. Its `store` keeps the secret keys and the open offers, and is memory by default. */
  constructor(options: { store?: Store } = {}) {
    const { store = new MemoryStore() } = checkOptions(options, ['store'])
    this.#store = checkStore(store)
    this.#offers = new OpenMessages(this.#store, OFFERS)
  }

  /** Makes and stores a key for credentials that have these attributes, and gives the half to publish. */
  async createKey(options: {
    attributes: readonly string[]
    signal?: AbortSignal
  }): Promise<IssuerPublicKey> {
    return this.#calls.run('createKey', async () => {
      const secretKey = await IssuerSecretKey.generate(options)
      const value = JSON.stringify(secretKey.export())
      await this.#store.commit([{ collection: KEYS, id: secretKey.publicKey.id, value }])
      return secretKey.publicKey
    })
  }

  /** Gives the public halves of the stored keys, ordered by id. */
  async keys(): Promise<IssuerPublicKey[]> {
    return this.#calls.run('keys', async () => {
      const keys = []
      for await (const record of scan(this.#store, KEYS)) keys.push(readKey(record).publicKey)
      return keys
    })
  }

  /** Makes an offer of one credential, which lasts `expiresIn` seconds. The default is a week. */
  async offer(options: { keyId: string; expiresIn?: number }): Promise<CredentialOffer> {
    return this.#calls.run('offer', async () => {
      const { keyId, expiresIn } = checkOptions(options, ['keyId', 'expiresIn'])
      const { publicKey } = await this.#secretKey(checkText(keyId, 'keyId'))
      const offer = CredentialOffer.create({ publicKey, expiresIn })
      await this.#offers.open(offer)
      return offer
    })
  }

  /** Answers a request with a credential, and closes the offer. A call that fails leaves the offer open. */
  async issue(options: {
    offer: CredentialOffer | CredentialOfferJson | string
    request: CredentialRequest | CredentialRequestJson | string
    values: AttributeValues
    signal?: AbortSignal
  }): Promise<{ credential: Credential }> {
    return this.#calls.run('issue', async () => {
      const { request, values, signal } = checkOptions(options, ['offer', 'request', 'values', 'signal'])
      const offer = CredentialOffer.fromJSON(options.offer)
      const close = await this.#offers.find(offer)
      if (close) {
        const secretKey = await this.#secretKey(offer.publicKey.id)
        const credential = await Credential.issue({ secretKey, offer, request, values, signal })
        if (await close()) return { credential }
      }
      throw new AnonCredsError(
        'OFFER_NOT_OPEN',
        'The offer was not made here, was already used, or has expired',
      )
    })
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. It leaves the store open, as others may share it. */
  close(): Promise<void> {
    return this.#calls.close()
  }

  async #secretKey(keyId: string): Promise<IssuerSecretKey> {
    const record = await this.#store.get(KEYS, keyId)
    if (record) return readKey(record)
    throw new AnonCredsError('NOT_FOUND', `The issuer has no key ${quote(keyId)}`)
  }
}

function readKey(record: StoredRecord): IssuerSecretKey {
  return readStored(record, (json) => IssuerSecretKey.import(json))
}
