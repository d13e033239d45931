// The same cards and checks for clients without DIDComm: each step is one JSON message.
import { randomUUID } from 'node:crypto'
import type {
  CredentialOfferJson,
  CredentialRequestJson,
  Issuer,
  PresentationRequestJson,
  Store,
  VerificationResult,
  Verifier,
} from 'anoncreds-napi'
import { HttpError } from './http'
import type { Resident } from './resident'

const OFFERS = 'town.offers'
const CHECKS = 'town.checks'

interface Offer {
  offer: CredentialOfferJson
  values: Resident
  issued?: { nonce: string; credential: object; revocationId: string | undefined }
}

interface Check {
  request?: PresentationRequestJson
  result?: VerificationResult
}

export class PlainExchanges {
  constructor(
    private readonly store: Store,
    private readonly issuer: Issuer,
    private readonly verifier: Verifier,
    private readonly definitionId: string,
  ) {}

  /** Gives the offer's id. Whoever learns it can take the card, once. */
  async createOffer(values: Resident): Promise<string> {
    const offer = await this.issuer.offer({ definitionId: this.definitionId })
    return this.save(OFFERS, randomUUID(), { offer, values })
  }

  async showOffer(id: string) {
    const { offer, values, issued } = await this.load<Offer>(OFFERS, id)
    if (issued) throw new HttpError(410, 'This offer has been used')
    return { type: 'offer', offer, values }
  }

  async issue(id: string, request: CredentialRequestJson) {
    const record = await this.load<Offer>(OFFERS, id)
    // A wallet that lost the answer may ask again. The card is of no use without that wallet's link secret.
    if (record.issued && record.issued.nonce === request?.nonce)
      return { credential: record.issued.credential }
    const { credential, revocationId } = await this.issuer.issue({
      offer: record.offer,
      request,
      values: record.values,
    })
    await this.save(OFFERS, id, { ...record, issued: { nonce: request.nonce, credential, revocationId } })
    return { credential }
  }

  async revoke(id: string) {
    const { issued } = await this.load<Offer>(OFFERS, id)
    if (!issued) throw new HttpError(409, 'No card has been issued on this offer')
    await this.issuer.revoke({ revocationId: issued.revocationId })
    return { revoked: true }
  }

  createCheck(): Promise<string> {
    return this.save(CHECKS, randomUUID(), {})
  }

  /** Makes the request only when a wallet comes for it, so that "not revoked" means at that moment. */
  async showCheck(id: string) {
    const { result, revision } = await this.load<Check>(CHECKS, id)
    if (result) throw new HttpError(410, 'This request has been answered')
    const request = await this.verifier.request({
      name: 'Entry to the town meeting',
      from: { definitionId: this.definitionId },
      reveal: ['district'],
      prove: [['age', '>=', 18]],
      notRevoked: true,
    })
    await this.save(CHECKS, id, { request }, revision)
    return { type: 'request', request }
  }

  /** Verifies against the request that it kept, never one that the wallet sends back. */
  async verify(id: string, presentation: unknown) {
    const { request } = await this.load<Check>(CHECKS, id)
    if (!request) throw new HttpError(409, 'Fetch the request first')
    const result = await this.verifier.verify({ request, presentation })
    if (!result.verified) return result
    await this.save(CHECKS, id, { request, result })
    return { verified: true }
  }

  async resultOf(id: string) {
    return (await this.load<Check>(CHECKS, id)).result ?? { verified: false }
  }

  private async load<T>(collection: string, id: string): Promise<T & { revision?: string }> {
    const record = await this.store.get(collection, id)
    if (!record) throw new HttpError(404, 'This link is not known')
    return { ...JSON.parse(record.value), revision: record.revision }
  }

  private async save(collection: string, id: string, value: object, ifRevision?: string): Promise<string> {
    if (await this.store.commit([{ collection, id, value: JSON.stringify(value), ifRevision }])) return id
    throw new HttpError(409, 'The link is in use; try again')
  }
}
