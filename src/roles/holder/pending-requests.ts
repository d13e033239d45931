import type { CredentialRequestMetadata, SecretInput } from '../../objects'
import type { Store, StoreChange } from '../../store'
import { readJson } from '../../store/records'
import { sweepAround, withExpiry } from '../../store/sweep'

const REQUESTS = 'holder.requests'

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
    await sweepAround(this.store, REQUESTS, id, DEFAULT_LIFETIME_SECONDS)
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
}
