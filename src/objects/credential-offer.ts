import { native } from '../support/addon'
import { checkOptions, checkText } from '../support/arguments'
import { runNow } from '../support/jobs'
import { KeyCorrectnessProof, type KeyCorrectnessProofJson } from './key-correctness-proof'
import { type Input, read } from './wire'
import { WireObject } from './wire-object'

/** An offer on the wire. */
export interface CredentialOfferJson {
  schema_id: string
  cred_def_id: string
  key_correctness_proof: KeyCorrectnessProofJson
  nonce: string
}

/**
 * The issuer's first message. Honour each offer once.
 *
 * @example
 * const offer = CredentialOffer.create({ schemaId, definitionId, keyProof })
 */
export class CredentialOffer extends WireObject<CredentialOfferJson> {
  /** @internal */
  static readonly kind = 'CredentialOffer'

  /** Makes an offer with a fresh nonce. */
  static create(options: {
    schemaId: string
    definitionId: string
    keyProof: Input<KeyCorrectnessProof>
  }): CredentialOffer {
    const { schemaId, definitionId, keyProof } = checkOptions(options, [
      'schemaId',
      'definitionId',
      'keyProof',
    ])
    const proof = read(KeyCorrectnessProof, keyProof)
    return new CredentialOffer(
      runNow(
        native.createOffer(
          checkText(schemaId, 'schemaId'),
          checkText(definitionId, 'definitionId'),
          proof.handle,
        ),
      ),
    )
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): CredentialOffer {
    return read(CredentialOffer, json)
  }

  get schemaId(): string {
    return this.fields.schema_id
  }

  get definitionId(): string {
    return this.fields.cred_def_id
  }

  get nonce(): string {
    return this.fields.nonce
  }
}
