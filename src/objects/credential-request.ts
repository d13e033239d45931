import { randomUUID } from 'node:crypto'
import { native } from '../support/addon'
import { checkFlag, checkOptions, checkText } from '../support/arguments'
import { runInPool, runNow } from '../support/jobs'
import { CredentialDefinition } from './credential-definition'
import { CredentialOffer } from './credential-offer'
import { CredentialRequestMetadata } from './credential-request-metadata'
import { LinkSecret } from './link-secret'
import { type Input, read, type SecretInput } from './wire'
import { WireObject } from './wire-object'

/** A credential request on the wire. */
export interface CredentialRequestJson {
  entropy?: string
  prover_did?: string
  cred_def_id: string
  blinded_ms: Record<string, unknown>
  blinded_ms_correctness_proof: Record<string, unknown>
  nonce: string
}

/** What {@link CredentialRequest.create} takes. */
export interface CreateCredentialRequestOptions {
  definition: Input<CredentialDefinition>
  offer: Input<CredentialOffer>
  linkSecret: SecretInput<LinkSecret>
  /** The holder's own name for its link secret, kept in the metadata. `'default'` by default. */
  linkSecretName?: string
  /** The DID to send to an Indy issuer. By default an offer with an unqualified Indy id gets a new random one. */
  proverDid?: string
  /**
   * Answers an offer whose key correctness proof leaves out the link secret, as the oldest Indy issuers' do. A
   * dishonest issuer can use such a key to learn about the link secret and to recognise the holder.
   */
  dangerouslyAcceptIncompleteKeyProofs?: boolean
}

/**
 * The holder's answer to an offer, with its link secret blinded.
 *
 * @example
 * const { request, metadata } = await CredentialRequest.create({ definition, offer, linkSecret })
 */
export class CredentialRequest extends WireObject<CredentialRequestJson> {
  /** @internal */
  static readonly kind = 'CredentialRequest'

  /** Checks the issuer's key first. Send `request`; keep `metadata` to accept the credential. */
  static async create(
    options: CreateCredentialRequestOptions,
  ): Promise<{ request: CredentialRequest; metadata: CredentialRequestMetadata }> {
    checkOptions(options, [
      'definition',
      'offer',
      'linkSecret',
      'linkSecretName',
      'proverDid',
      'dangerouslyAcceptIncompleteKeyProofs',
    ])
    const { definition, linkSecret, linkSecretName = 'default' } = options
    const offer = read(CredentialOffer, options.offer)
    const { proverDid = runNow(native.randomProverDid(offer.definitionId)) ?? undefined } = options
    const requester = JSON.stringify({
      linkSecretName: checkText(linkSecretName, 'linkSecretName'),
      allowIncompleteKeyProof: checkFlag(
        options.dangerouslyAcceptIncompleteKeyProofs,
        'dangerouslyAcceptIncompleteKeyProofs',
      ),
      ...(proverDid === undefined
        ? { entropy: randomUUID() }
        : { proverDid: checkText(proverDid, 'proverDid') }),
    })
    const [request, metadata] = await runInPool(
      native.createRequest(
        read(CredentialDefinition, definition).handle,
        offer.handle,
        LinkSecret.import(linkSecret).handle,
        requester,
      ),
    )
    return { request: new CredentialRequest(request), metadata: new CredentialRequestMetadata(metadata) }
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): CredentialRequest {
    return read(CredentialRequest, json)
  }

  get definitionId(): string {
    return this.fields.cred_def_id
  }

  get nonce(): string {
    return this.fields.nonce
  }
}
