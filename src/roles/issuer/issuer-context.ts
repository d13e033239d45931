import { randomBytes } from 'node:crypto'
import { AnonCredsError } from '../../support/errors'
import type { Ledger, Publisher } from '../../ledger'
import { askLedger, Lookup } from '../../objects/lookup'
import type { Store } from '../../store'
import { LoadCache } from '../../support/load-cache'
import { digest } from '../../support/digest'

const IDENTITIES = 'issuer.identities'

/** What an issuer's parts share. Several issuers can use one store, so every record id starts from `key`. */
export class IssuerContext {
  readonly key: string
  readonly lookup: Lookup
  readonly #publisher = new LoadCache<Publisher>(1)

  constructor(
    readonly id: string,
    readonly ledger: Ledger,
    readonly store: Store,
  ) {
    this.key = digest(id)
    this.lookup = new Lookup(ledger)
  }

  publish<T>(call: (publisher: Publisher) => Promise<T>): Promise<T> {
    return askLedger(async () => call(await this.#publisher.get('', () => this.#connect())))
  }

  async #connect(): Promise<Publisher> {
    await this.store.commit([
      { collection: IDENTITIES, id: this.key, value: randomBytes(32).toString('hex'), ifRevision: null },
    ])
    const identity = await this.store.get(IDENTITIES, this.key)
    if (!identity)
      throw new AnonCredsError('STORE_DAMAGED', "The issuer's identity is missing from the store")
    return this.ledger.publisher({ issuerId: this.id, secret: identity.value })
  }
}
