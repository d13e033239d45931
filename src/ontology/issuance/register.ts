import { AnonCredsError } from '../../support/errors'
import { retryOnConflict, scan } from '../../store/records'
import type { Store, StoreChange } from '../../store/store'
import { sweepAround } from '../../store/sweep'
import { quote } from '../../support/arguments'
import { digestOf } from '../bytes'
import { checkCredentialId } from '../ids'
import { MAX_TIME } from '../json'
import { fromStored, readStored, toStored } from '../stored'
import { Token } from '../token'

const ISSUED = 'ontology.issued'
const ANSWERED = 'ontology.answered-requests'
/** How long an answered request is remembered after it expires, in seconds, for a process whose clock is behind. */
const CLOCK_MARGIN = 24 * 3600

/** Every {@link IssuedState}. */
export const STATES = ['offered', 'attesting', 'issued', 'revoking', 'revoked'] as const

/**
 * This says how far a credential has come. `offered` awaits a countersignature. `attesting` and `revoking` await
 * the chain, and `Issuer.resume` finishes them.
 */
export type IssuedState = (typeof STATES)[number]

/** @internal */
export interface Entry {
  state: IssuedState
  /** With its proof, once there is one. */
  token: string
  /** Where it is to be committed, if anywhere. */
  contract?: string
  wantsProof: boolean
  /** The hash of each Commit that may have been sent. */
  commits: string[]
  countersignature?: string
  revokedAt?: number
}

/** One issuer's record of its credentials. @internal */
export class Register {
  constructor(
    private readonly store: Store,
    private readonly issuer: string,
  ) {}

  /** Records a new credential and, in the same write, that its request has been answered. */
  async add(
    credentialId: string,
    entry: Entry,
    request?: { digest: string; expiresAt: number },
  ): Promise<void> {
    const changes = [this.#change(credentialId, entry, null)]
    if (request) {
      // Records without an expiry are kept, since their requests may still be live.
      await sweepAround(this.store, ANSWERED, request.digest)
      const expiresAt = 1000 * (Math.min(request.expiresAt, MAX_TIME) + CLOCK_MARGIN)
      changes.push({
        collection: ANSWERED,
        id: request.digest,
        value: toStored({ credentialId, expiresAt }),
        ifRevision: null,
      })
    }
    if (await this.store.commit(changes)) return
    if (request && (await this.store.get(ANSWERED, request.digest)))
      throw new AnonCredsError('INVALID_REQUEST', 'The request has already been answered')
    throw new AnonCredsError('ALREADY_EXISTS', `The issuer already has a credential ${quote(credentialId)}`)
  }

  async get(credentialId: string): Promise<Entry | undefined> {
    return (await readStored<Entry>(this.store, ISSUED, this.#id(credentialId))).value
  }

  /** Applies a change to the entry as it stands now, and gives the outcome. */
  async update(credentialId: string, change: (entry: Entry) => Partial<Entry> | undefined): Promise<Entry> {
    return retryOnConflict(async () => {
      const { value, revision } = await readStored<Entry>(this.store, ISSUED, this.#id(credentialId))
      if (!value) throw notIssued(credentialId)
      const fields = change(value)
      const entry = { ...value, ...fields }
      return (!fields || (await this.store.commit([this.#change(credentialId, entry, revision)]))) && entry
    })
  }

  async *entries(filter: { state?: IssuedState; revokedOnList?: string }): AsyncGenerator<Entry> {
    for await (const record of scan(this.store, ISSUED, { tags: this.#tags(filter) }))
      yield fromStored<Entry>(record)
  }

  #change(credentialId: string, entry: Entry, ifRevision: string | null): StoreChange {
    const { revocation } = Token.parse(entry.token)
    const revokedOnList =
      entry.revokedAt !== undefined && revocation.type === 'list' ? revocation.url : undefined
    const tags = this.#tags({ state: entry.state, revokedOnList })
    return { collection: ISSUED, id: this.#id(credentialId), value: toStored(entry), tags, ifRevision }
  }

  #tags({ state, revokedOnList }: { state?: IssuedState; revokedOnList?: string }): string[] {
    const tags = [`issuer:${this.issuer}`]
    if (state) tags.push(`state:${state}`)
    if (revokedOnList) tags.push(`revoked-on:${digestOf(revokedOnList)}`)
    return tags
  }

  #id(credentialId: string): string {
    return `${this.issuer}/${digestOf(checkCredentialId(credentialId))}`
  }
}

/** @internal */
export function notIssued(credentialId: string): AnonCredsError {
  return new AnonCredsError('NOT_FOUND', `The issuer has no credential ${quote(credentialId)}`)
}
