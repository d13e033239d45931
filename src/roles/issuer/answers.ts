import { Credential, type CredentialRequest, W3cCredential } from '../../objects'
import type { StoreChange } from '../../store'
import { Tickets } from '../tickets'
import type { IssuerContext } from './issuer-context'
import { seal, type SealingKey, unseal } from './sealing'

const ANSWERS = 'issuer.answers'

/** What `issue` gives. */
export interface Answer {
  credential: Credential | W3cCredential
  revocationId: string | undefined
}

/** What a repeated call must ask for. */
export interface Terms {
  reference: string
  form: string
  valuesDigest: string
}

interface KeptAnswer {
  salt: string
  sealed: string
}

/**
 * Answers that can be given again, until their offers are swept. Each is sealed with the holder's request, which is
 * random and is not stored, so the store of an issuer that keeps no values does not show them here either.
 */
export class Answers {
  readonly #tickets: Tickets<KeptAnswer>

  constructor(private readonly context: IssuerContext) {
    this.#tickets = new Tickets(context.store, ANSWERS)
  }

  /** The changes that keep an answer. `salt` must be new. */
  async keeping(
    offer: { key: string; expiry: number },
    request: CredentialRequest,
    salt: string,
    kept: Answer & Terms,
  ): Promise<StoreChange[]> {
    const sealed = seal(keyOf(request, salt), Buffer.from(JSON.stringify(kept)))
    return [
      this.#tickets.opening([offer.key], { salt, sealed }, offer.expiry),
      ...(await this.#tickets.sweeping()),
    ]
  }

  async find(offerKey: string, request: CredentialRequest): Promise<(Answer & Terms) | undefined> {
    const ticket = await this.#tickets.find(offerKey)
    const plain = ticket && unseal(keyOf(request, ticket.value.salt), ticket.value.sealed)
    if (!plain) return undefined
    const kept = JSON.parse(plain.toString()) as Terms & { credential: unknown; revocationId?: string }
    const credential = (kept.form === 'legacy' ? Credential : W3cCredential).fromJSON(kept.credential)
    return { ...kept, credential, revocationId: kept.revocationId }
  }

  sweep(): Promise<void> {
    return this.#tickets.sweep(() => this.context.calls.closed)
  }
}

function keyOf(request: CredentialRequest, salt: string): SealingKey {
  const { blinded_ms: blinded, blinded_ms_correctness_proof: proof, nonce } = request.toJSON()
  const { u } = blinded as { u: string }
  const { c } = proof as { c: string }
  return { secret: JSON.stringify([u, c, nonce]), salt, purpose: 'answer' }
}
