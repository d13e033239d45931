import type { CredentialRequestMetadata, SecretInput } from '../../objects'
import type { Store, StoreChange } from '../../store'
import { parseRecord, readJson } from '../../store/records'

const REQUESTS = 'holder.requests'
const SWEEP_SIZE = 8

/** An issuer may approve by hand, long after the request; losing its blinding would make the credential useless. */
export const DEFAULT_LIFETIME_SECONDS = 366 * 24 * 3600

/** A request that has gone out, with the secret that unblinds its credential. This is a stored format. */
export interface PendingRequest {
  definitionId: string
  metadata: SecretInput<CredentialRequestMetadata>
  /** In milliseconds since 1970. Records of the first format lack it, and get it when a sweep first sees them. */
  expiresAt?: number
}

/** The holder's unanswered requests, under hashes of their nonces. */
export class PendingRequests {
  constructor(private readonly store: Store) {}

  async open(id: string, request: PendingRequest, lifetimeSeconds: number): Promise<void> {
    await this.#sweepAround(id)
    await this.store.commit([{ collection: REQUESTS, id, value: withExpiry(request, lifetimeSeconds) }])
  }

  /** A request, and the change that uses it up. One that has expired is still answered until it is swept. */
  async find(id: string): Promise<{ request: PendingRequest; useUp: StoreChange } | undefined> {
    const found = await readJson<PendingRequest>(this.store, REQUESTS, id)
    if (!found) return undefined
    return {
      request: found.value,
      useUp: { collection: REQUESTS, id, value: null, ifRevision: found.revision },
    }
  }

  /** Ids are hashes, so each new one is a random place to look, and no index by time is needed. */
  async #sweepAround(id: string): Promise<void> {
    const records = await this.store.find(REQUESTS, { above: id, limit: SWEEP_SIZE })
    if (records.length < SWEEP_SIZE)
      records.push(...(await this.store.find(REQUESTS, { below: id, limit: SWEEP_SIZE - records.length })))
    const changes = records.flatMap((record): StoreChange[] => {
      const request = parseRecord<PendingRequest>(record)
      if (request.expiresAt !== undefined && request.expiresAt > Date.now()) return []
      const value = request.expiresAt === undefined ? withExpiry(request, DEFAULT_LIFETIME_SECONDS) : null
      return [{ collection: REQUESTS, id: record.id, value, ifRevision: record.revision }]
    })
    // A conflict means that another call got there first, and a later sweep does the rest.
    if (changes.length > 0) await this.store.commit(changes)
  }
}

function withExpiry(request: PendingRequest, seconds: number): string {
  return JSON.stringify({ ...request, expiresAt: Date.now() + 1000 * seconds })
}
