import { AnonCredsError } from '../../support/errors'
import { MemoryStore, type Store, type StoredRecord } from '../../store'
import { checkStore } from '../../store/option'
import { newOrderedId, scan } from '../../store/records'
import { sweepAround, withExpiry } from '../../store/sweep'
import { checkOptions, checkText, quote } from '../../support/arguments'
import { Calls } from '../../support/calls'
import type { AttributeValues } from '../attributes'
import { MAX_LIFETIME, now } from '../expiry'
import type { Credential, CredentialJson } from '../objects/credential'
import { CredentialOffer, type CredentialOfferJson } from '../objects/credential-offer'
import { CredentialRequest, type CredentialRequestJson } from '../objects/credential-request'
import { HeldCredential } from '../objects/held-credential'
import { LinkSecret } from '../objects/link-secret'
import { Presentation } from '../objects/presentation'
import { PresentationRequest, type PresentationRequestJson } from '../objects/presentation-request'
import { RequestBlinding } from '../objects/request-blinding'
import { fingerprint, readStored } from './stored'

/** This is a stored credential, without its signature. */
export interface CredentialSummary {
  /** This identifies the credential in its wallet. */
  credentialId: string
  /** This is the id of the issuer's key. */
  keyId: string
  /** These are the credential's values, under their attributes' names. */
  values: AttributeValues
}

const SECRETS = 'bbs.secrets'
const LINK_SECRET = 'link-secret'
const BLINDINGS = 'bbs.blindings'
const CREDENTIALS = 'bbs.credentials'
/** In seconds: the longest that an offer can last, and a month for its credential to arrive. */
const BLINDING_LIFETIME = MAX_LIFETIME + 31 * 24 * 3600

/**
 * This is a wallet: it obtains credentials, keeps them and presents them.
 *
 * @example
 * const holder = new Holder({ store })
 * const asked = await holder.request({ offer })
 * await holder.accept({ request: asked, credential })
 * const presentation = await holder.present({ request })
 */
export class Holder {
  readonly #calls = new Calls('bbs-holder')
  readonly #store: Store

  /** Makes a wallet. Its `store` keeps the link secret and the credentials, and is memory by default. */
  constructor(options: { store?: Store } = {}) {
    const { store = new MemoryStore() } = checkOptions(options, ['store'])
    this.#store = checkStore(store)
  }

  /** Answers an offer. The first call makes the wallet's link secret. A request that is never answered is forgotten after 13 months. */
  async request(options: {
    offer: CredentialOffer | CredentialOfferJson | string
    signal?: AbortSignal
  }): Promise<CredentialRequest> {
    return this.#calls.run('request', async () => {
      const { signal } = checkOptions(options, ['offer', 'signal'])
      const offer = CredentialOffer.fromJSON(options.offer)
      await this.#ensureLinkSecret()
      const { request, blinding } = await CredentialRequest.create({
        offer,
        signal,
        linkSecret: await this.#linkSecret(),
      })
      const id = fingerprint(request)
      await sweepAround(this.#store, BLINDINGS, id, BLINDING_LIFETIME)
      await this.#store.commit([
        { collection: BLINDINGS, id, value: withExpiry(blinding.export(), BLINDING_LIFETIME) },
      ])
      return request
    })
  }

  /** Checks the answer to a request, and stores it. After a false one, the request still awaits a true one. */
  async accept(options: {
    request: CredentialRequest | CredentialRequestJson | string
    credential: Credential | CredentialJson | string
    signal?: AbortSignal
  }): Promise<CredentialSummary> {
    return this.#calls.run('accept', async () => {
      const { request, credential, signal } = checkOptions(options, ['request', 'credential', 'signal'])
      const pending = await this.#store.get(BLINDINGS, fingerprint(CredentialRequest.fromJSON(request)))
      if (pending) {
        const blinding = readBlinding(pending)
        const held = await HeldCredential.accept({
          credential,
          blinding,
          signal,
          linkSecret: await this.#linkSecret(),
        })
        const id = newOrderedId()
        const stored = await this.#store.commit([
          { collection: BLINDINGS, id: pending.id, value: null, ifRevision: pending.revision },
          {
            collection: CREDENTIALS,
            id,
            value: JSON.stringify(held.export()),
            tags: [keyTag(held.publicKey.id)],
          },
        ])
        if (stored) return summarise(id, held)
      }
      throw new AnonCredsError(
        'NOT_FOUND',
        'The request was not made here, or its credential was already accepted',
      )
    })
  }

  /** Gives the stored credentials, newest first: all of them, or those of one issuer key. */
  async list(options: { keyId?: string } = {}): Promise<CredentialSummary[]> {
    return this.#calls.run('list', async () => {
      const { keyId } = checkOptions(options, ['keyId'])
      const tags = keyId === undefined ? [] : [keyTag(checkText(keyId, 'keyId'))]
      const summaries = []
      for await (const record of scan(this.#store, CREDENTIALS, { tags }))
        summaries.push(summarise(record.id, readCredential(record)))
      return summaries.reverse()
    })
  }

  /** Deletes a credential. Throws `NOT_FOUND` if there is none with this id. */
  async remove(options: { credentialId: string }): Promise<void> {
    return this.#calls.run('remove', async () => {
      const { id } = await this.#record(checkOptions(options, ['credentialId']).credentialId)
      await this.#store.commit([{ collection: CREDENTIALS, id, value: null }])
    })
  }

  /**
   * Answers a request with the newest credential that fits, or with the one named. It discloses every attribute
   * in `request.reveal`, so ask the user first. Throws `CANNOT_PRESENT` if the request has expired or no
   * credential fits.
   */
  async present(options: {
    request: PresentationRequest | PresentationRequestJson | string
    credentialId?: string
    signal?: AbortSignal
  }): Promise<Presentation> {
    return this.#calls.run('present', async () => {
      const { credentialId, signal } = checkOptions(options, ['request', 'credentialId', 'signal'])
      const request = PresentationRequest.fromJSON(options.request)
      if (now() >= request.expiresAt)
        throw new AnonCredsError('CANNOT_PRESENT', 'The request has expired; ask the verifier for a new one')
      const credential =
        credentialId === undefined
          ? await this.#newestFor(request)
          : readCredential(await this.#record(credentialId))
      return Presentation.create({ request, credential, linkSecret: await this.#linkSecret(), signal })
    })
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. It leaves the store open, as others may share it. */
  close(): Promise<void> {
    return this.#calls.close()
  }

  async #newestFor({ keyIds, reveal }: PresentationRequest): Promise<HeldCredential> {
    // All of a key's credentials have the same attributes, so only the newest of each key matters.
    const newest: StoredRecord[] = []
    for (const keyId of keyIds)
      newest.push(
        ...(await this.#store.find(CREDENTIALS, { tags: [keyTag(keyId)], descending: true, limit: 1 })),
      )
    for (const record of newest.sort((left, right) => (left.id < right.id ? 1 : -1))) {
      const credential = readCredential(record)
      if (reveal.every((name) => Object.hasOwn(credential.values, name))) return credential
    }
    const lacking = newest.length > 0 ? 'has all the requested attributes' : 'is stored'
    throw new AnonCredsError('CANNOT_PRESENT', `No credential from a key that the request accepts ${lacking}`)
  }

  async #record(credentialId: string): Promise<StoredRecord> {
    const record = await this.#store.get(CREDENTIALS, checkText(credentialId, 'credentialId'))
    if (record) return record
    throw new AnonCredsError('NOT_FOUND', `There is no credential ${quote(credentialId)}`)
  }

  async #ensureLinkSecret(): Promise<void> {
    if (await this.#store.get(SECRETS, LINK_SECRET)) return
    // Of several first calls at once one wins, and all then read its secret.
    const value = JSON.stringify(LinkSecret.create().export())
    await this.#store.commit([{ collection: SECRETS, id: LINK_SECRET, value, ifRevision: null }])
  }

  async #linkSecret(): Promise<LinkSecret> {
    const record = await this.#store.get(SECRETS, LINK_SECRET)
    if (record) return readStored(record, (json) => LinkSecret.import(json))
    throw new AnonCredsError('STORE_DAMAGED', "The wallet's link secret is missing")
  }
}

function readBlinding(record: StoredRecord): RequestBlinding {
  return readStored(record, (json) => {
    delete (json as { expiresAt?: number }).expiresAt
    return RequestBlinding.import(json)
  })
}

function readCredential(record: StoredRecord): HeldCredential {
  return readStored(record, (json) => HeldCredential.import(json))
}

function summarise(credentialId: string, { publicKey, values }: HeldCredential): CredentialSummary {
  return { credentialId, keyId: publicKey.id, values }
}

function keyTag(keyId: string): string {
  return `key:${keyId}`
}
