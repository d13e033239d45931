import { randomBytes } from 'node:crypto'
import type { Ledger, Publisher } from '../../ledger'
import type { RevocationStatusList } from '../../objects'
import { askLedger, Lookup } from '../../objects/lookup'
import type { Store } from '../../store'
import { newRestoreMark, readRestoreMark } from '../../store/restore-mark'
import { Calls } from '../../support/calls'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import { AnonCredsError, codeOf } from '../../support/errors'
import { publishNotice } from '../../support/events'
import { LoadCache } from '../../support/load-cache'
import { issuerIdRecord } from './known-issuers'

const IDENTITIES = 'issuer.identities'
const LONGEST_TIMER_MS = 2 ** 31 - 1

/** What an issuer's parts share. Several issuers can use one store, so every record id starts from `key`. */
export class IssuerContext {
  readonly key: string
  readonly calls = new Calls('issuer')
  readonly #lookup: Lookup
  readonly #publisher = new LoadCache<Publisher>(1)
  readonly #secret = new LoadCache<string | undefined>(1)
  readonly #background = new Set<Promise<unknown>>()

  constructor(
    readonly id: string,
    private readonly ledger: Ledger,
    readonly store: Store,
    private readonly ledgerTimeoutMs: number,
  ) {
    this.key = digest(id)
    this.#lookup = new Lookup(ledger)
  }

  /** Reads from the ledger, within the time limit. */
  resolve<T>(call: (lookup: Lookup) => Promise<T>): Promise<T> {
    return this.#limited(() => call(this.#lookup))
  }

  /** Writes to the ledger, within `share` times the time limit. */
  async publish<T>(call: (publisher: Publisher) => Promise<T>, share = 1): Promise<T> {
    const publisher = await this.#publisher.get('', () => this.#connect())
    return this.#limited(() => call(publisher), share)
  }

  /** The list that a new one must replace. */
  async latestList(registryId: string): Promise<RevocationStatusList | undefined> {
    return this.publish(async (publisher) =>
      publisher.latestStatusList
        ? publisher.latestStatusList(registryId)
        : this.#lookup.statusList(registryId, nowInSeconds()),
    )
  }

  /** The issuer's random secret. It is made before anything is published, so every backup with keys holds it. */
  secret(): Promise<string | undefined> {
    return this.#secret.get('', async () => (await this.store.get(IDENTITIES, this.key))?.value)
  }

  restoreMark(): Promise<string> {
    return readRestoreMark(this.store)
  }

  /** Declares that the store is an old copy, after which no registry that it knew gives another index. */
  async markRestored(evidenceId: string): Promise<void> {
    await this.store.commit([newRestoreMark()])
    this.notice('restore-detected', evidenceId)
  }

  notice(notice: string, id?: string, error?: unknown): void {
    publishNotice({ role: 'issuer', notice, id, code: codeOf(error) })
  }

  /** Each such task is tried again when its result is needed, and fails there if it must. */
  inBackground(work: Promise<unknown>, failure: string, id?: string): void {
    const settled: Promise<unknown> = work
      .catch((error: unknown) => this.notice(failure, id, error))
      .then(() => this.#background.delete(settled))
    this.#background.add(this.calls.track(settled))
  }

  async backgroundDone(): Promise<void> {
    await Promise.all(this.#background)
  }

  async #connect(): Promise<Publisher> {
    const value = randomBytes(32).toString('hex')
    if (!(await this.secret()))
      await this.store.commit([
        { collection: IDENTITIES, id: this.key, value, ifRevision: null },
        issuerIdRecord(this.id),
      ])
    const secret = await this.secret()
    if (!secret) throw new AnonCredsError('STORE_DAMAGED', "The issuer's identity is missing from the store")
    return this.#limited(() => this.ledger.publisher({ issuerId: this.id, secret }))
  }

  async #limited<T>(call: () => Promise<T>, share = 1): Promise<T> {
    const limit = Math.min(this.ledgerTimeoutMs * share, LONGEST_TIMER_MS)
    let timer: NodeJS.Timeout | undefined
    const late = new Promise<never>((_, reject) => {
      const message = `The ledger did not answer within ${limit} ms`
      timer = setTimeout(() => reject(new AnonCredsError('LEDGER_UNAVAILABLE', message)), limit)
    })
    try {
      return await Promise.race([askLedger(call), late])
    } finally {
      clearTimeout(timer)
    }
  }
}
