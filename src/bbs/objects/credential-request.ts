import type { Handle } from '../../../binding'
import { native } from '../../support/addon'
import { checkOptions } from '../../support/arguments'
import { checkSignal, runInPool, runNow } from '../../support/jobs'
import { fromText, readBytes, readFields, toBytes, toText } from '../wire'
import { CredentialOffer, type CredentialOfferJson } from './credential-offer'
import { LinkSecret } from './link-secret'
import { RequestBlinding } from './request-blinding'

/** This is the wire form of a {@link CredentialRequest}. */
export interface CredentialRequestJson {
  /** This names the kind of object. */
  type: 'bbs-credential-request'
  /** This is the version of the format. */
  version: 1
  /** These are the proof's bytes, in base64url. */
  proof: string
}

const PROOF_BYTES = 144

/** This is a holder's answer to an offer: its blinded link secret, and a proof that it knows that secret. */
export class CredentialRequest {
  /** @internal */
  readonly handle: Handle
  readonly #proof: string

  private constructor(handle: Handle, proof: Buffer) {
    this.handle = handle
    this.#proof = toText(proof)
    Object.freeze(this)
  }

  /** Answers an offer. Send the request, and keep the blinding for `HeldCredential.accept`. */
  static async create(options: {
    offer: CredentialOffer | CredentialOfferJson | string
    linkSecret: LinkSecret
    signal?: AbortSignal
  }): Promise<{ request: CredentialRequest; blinding: RequestBlinding }> {
    const { offer, linkSecret, signal } = checkOptions(options, ['offer', 'linkSecret', 'signal'])
    checkSignal(signal)
    const { publicKey, nonce } = CredentialOffer.fromJSON(offer)
    const job = native.bbsCreateRequest(publicKey.handle, toBytes(nonce), LinkSecret.handleOf(linkSecret))
    const [request, proof, blinding] = await runInPool(job, { signal })
    return {
      request: new CredentialRequest(request, proof),
      blinding: RequestBlinding.wrap(blinding, publicKey),
    }
  }

  /** Reads a request. Its proof is checked when a credential is issued for it. */
  static fromJSON(json: unknown): CredentialRequest {
    if (json instanceof CredentialRequest) return json
    const proof = readBytes(
      readFields(fromText(json), 'bbs-credential-request', ['proof']).proof,
      'proof',
      PROOF_BYTES,
    )
    return new CredentialRequest(runNow(native.bbsReadRequest(proof)), proof)
  }

  /** Gives the wire form. */
  toJSON(): CredentialRequestJson {
    return { type: 'bbs-credential-request', version: 1, proof: this.#proof }
  }
}
