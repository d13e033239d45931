import { read } from './wire'
import { WireObject } from './wire-object'

/** A key privacy proof as it is published. Its numbers are in base64url. */
export interface KeyPrivacyProofJson {
  /** The version of the format. */
  version: 1
  /** The hash of the key and of the proof's commitments. */
  challenge: string
  /** One number for each of the proof's 128 rounds. */
  responses: string[]
}

/**
 * Proves that an issuer's key has no hidden structure by which the issuer could recognise a holder's presentations.
 * It can only be made together with the key. Publish it beside the definition, never inside the definition or an
 * offer, because other agents refuse fields that they do not know.
 *
 * @example
 * const { definition, privacyProof } = await CredentialDefinition.create({ issuerId, schemaId, schema })
 * const { proven } = await definition.audit({ privacyProof })
 */
export class KeyPrivacyProof extends WireObject<KeyPrivacyProofJson> {
  /** @internal */
  static readonly kind = 'KeyPrivacyProof'

  /** Reads a proof. It checks only the form; {@link CredentialDefinition.audit} checks that the proof holds. */
  static fromJSON(json: unknown): KeyPrivacyProof {
    return read(KeyPrivacyProof, json)
  }
}
