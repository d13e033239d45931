/** Errors of issuing, holding and presenting. */
export type AnonCredsErrorCode =
  /** Two objects do not belong together, such as a private key and another definition. */
  | 'MISMATCH'
  /** The holder refuses the issuer's key. */
  | 'WEAK_KEY'
  /** The holder has `requireProvenKeys` on, and the issuer's key has no privacy proof that holds. */
  | 'UNPROVEN_KEY'
  /** The offer's proof does not hold for the definition. */
  | 'INVALID_OFFER'
  /** The holder's request was not made for this offer and key. On Ontology, the first message was refused. */
  | 'INVALID_REQUEST'
  /** The signature does not hold for this request and link secret. On Ontology, the second message was refused. */
  | 'INVALID_CREDENTIAL'
  /** A value is missing, is not in the schema or cannot be encoded, or its `raw` text is not what is signed. */
  | 'INVALID_VALUE'
  /** A revocation index is not one that the registry has. */
  | 'INVALID_INDEX'
  /** A tails file has the wrong length, hash or content, so it is not kept. */
  | 'INVALID_TAILS'
  /** A status list, its accumulator, the tails or a stored state do not agree. */
  | 'INVALID_WITNESS'
  /** The only credentials that fit are revoked at the time asked, or a credential was revoked before its delivery. */
  | 'CREDENTIAL_REVOKED'
  /** No credential answers one of the questions. The message says which, and why. */
  | 'CANNOT_PRESENT'
  /** The offer is unknown, altered, expired or already used. Make a new one. */
  | 'OFFER_NOT_OPEN'
  /** The issuer has retired the definition, so it makes no more offers or credentials with it. */
  | 'DEFINITION_RETIRED'
