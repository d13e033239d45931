import type { PredicateOperator } from './presentation-request-json'

/** The verdict on a presentation. Check `verified` before anything else. */
export type VerificationResult = Verified | Rejected

/** What a presentation proved, and nothing else. Each `credential` number is a position in `credentials`. */
export interface Verified {
  verified: true
  /** The `name` referents. */
  attributes: Record<string, AttributeResult>
  /** The `names` referents, each by attribute name. */
  groups: Record<string, Record<string, AttributeResult>>
  predicates: Record<string, PredicateResult>
  credentials: CredentialResult[]
}

/** A presentation that proves nothing. */
export interface Rejected {
  verified: false
  reason: RejectionReason
}

/** How an attribute was answered. Only a revealed one has a `value`. */
export type AttributeResult =
  | {
      status: 'revealed'
      name: string
      /**
       * The readable value. An integer is in ASCII digits, so `Number` reads it. Its leading zeros and a plus sign
       * are not signed: `'007'` and `'7'` are one value.
       */
      value: string
      /** The signed number, in decimal. */
      encoded: string
      /** `false` only under `dangerouslyAcceptUnprovenRawValues`; then trust `encoded` alone. */
      rawProven: boolean
      credential: number
    }
  | { status: 'withheld'; name: string; credential: number }
  | { status: 'self-attested'; name: string; /** The holder's own word. */ claimed: string }

/** A predicate that holds. */
export interface PredicateResult {
  name: string
  operator: PredicateOperator
  bound: number
  credential: number
}

/** A credential that took part. */
export interface CredentialResult {
  issuerId: string
  schemaId: string
  definitionId: string
  revocation:
    | { status: 'irrevocable' }
    | { status: 'not-checked' }
    | {
        status: 'not-revoked'
        registryId: string
        /** The latest time at which it is known to have been unrevoked, in seconds since 1970. */
        at: number
        /** When the list that it was checked against came into force. */
        listTimestamp: number
        /**
         * How firmly the non-revocation proof is tied to this credential. A `'loose'` one, which other software makes,
         * shows only that the holder has the revocation part of some unrevoked credential in the registry.
         */
        binding: 'tight' | 'loose'
      }
}

/** The check that failed. The message holds no attribute's value. */
export interface RejectionReason {
  code: ReasonCode
  message: string
  /** The referent that it failed for, if it is about one. */
  referent?: string
  /** The position of the credential that it failed for, if it is about one. */
  credential?: number
}

/** Why a presentation was rejected. The manual's page on verification numbers the rules. Later releases may add codes. */
export type ReasonCode =
  /** The presentation could not be read. */
  | 'MALFORMED_PRESENTATION'
  /** The presentation is over a size limit. */
  | 'LIMIT_EXCEEDED'
  /** The verifier's store does not have the request: it is unknown, altered or already answered. */
  | 'REQUEST_NOT_OPEN'
  /** The request was answered too late. */
  | 'REQUEST_EXPIRED'
  /** The wallet declined the request. Only a DIDComm agent gives this reason. */
  | 'REQUEST_DECLINED'
  /** The sub-proofs do not line up with the identifiers, the answers or the key's attributes (rules 4 and 7). */
  | 'SUB_PROOF_MISMATCH'
  /** The ledger does not have a schema, definition, registry or status list that the presentation names (rule 12). */
  | 'UNKNOWN_OBJECT'
  /** The public objects that the presentation names do not belong together (rules 12 and 13). */
  | 'ID_MISMATCH'
  /** The issuer's key, the registry's key or the accumulator is weak or malformed (rule 2). */
  | 'INVALID_KEY'
  /** A number in the proof is outside the range in which the proof is sound (rule 1). */
  | 'NUMBER_OUT_OF_RANGE'
  /** A number or point in the proof is not a proper element of its group (rule 2). */
  | 'INVALID_GROUP_ELEMENT'
  /** The commitments that the challenge covers are not those of the sub-proofs (rule 3). */
  | 'COMMITMENT_MISMATCH'
  /** A predicate is not tied to the signed value (rule 4). */
  | 'PREDICATE_NOT_BOUND'
  /** The credentials are not shown to have one holder (rule 5). */
  | 'LINK_SECRET_MISMATCH'
  /** The non-revocation proof has the old form, which is not tied to its credential (rule 6). */
  | 'LEGACY_REVOCATION_PROOF'
  /** The non-revocation proof is loosely bound to its credential, and the verifier has `requireTightRevocation` on. */
  | 'LOOSE_REVOCATION_PROOF'
  /** A referent of the request has no answer (rule 7). */
  | 'REFERENT_MISSING'
  /** An answer was not asked for, is given twice, or has the wrong shape (rule 7). */
  | 'REFERENT_UNEXPECTED'
  /** The proven predicates are not those that were asked (rule 8). */
  | 'PREDICATE_MISMATCH'
  /** A revealed value is not the one in the proof (rule 9). */
  | 'VALUE_MISMATCH'
  /** A readable value is not the one that the issuer signed (rule 9). */
  | 'RAW_VALUE_MISMATCH'
  /** The credential does not have a requested attribute (rule 10). */
  | 'ATTRIBUTE_MISSING'
  /** A requested attribute is withheld, and the verifier has `rejectWithheldAttributes` on (rule 10). */
  | 'ATTRIBUTE_WITHHELD'
  /** The proof reveals a value that was not asked for (rule 7). */
  | 'UNREQUESTED_DISCLOSURE'
  /** The holder answered in its own words where a credential is needed (rule 10). */
  | 'SELF_ATTESTATION_NOT_ALLOWED'
  /** The credential is not shown to meet the restrictions (rule 11). The message names the term. */
  | 'RESTRICTION_NOT_MET'
  /** Answers that must come from one credential are not shown to (rule 7). */
  | 'NOT_SAME_CREDENTIAL'
  /** In the W3C form, the stated claims are not those that the proof covers (rule 13). */
  | 'CLAIM_MISMATCH'
  /** In the W3C form, the challenge is not the request's nonce (rule 13). */
  | 'CHALLENGE_MISMATCH'
  /** The request asks for non-revocation, and a revocable credential has no proof of it (rule 14). */
  | 'REVOCATION_PROOF_MISSING'
  /** A non-revocation proof comes without a revocable definition, a registry or a timestamp (rule 14). */
  | 'REVOCATION_PROOF_UNEXPECTED'
  /** The non-revocation proof is for a status list that was not in force during the interval (rule 15). */
  | 'TIMESTAMP_OUT_OF_RANGE'
  /** The proof does not hold: it was altered or made for another request, or a credential is revoked. */
  | 'INVALID_PROOF'

/** @internal */
export function rejected(code: ReasonCode, message: string): Rejected {
  return { verified: false, reason: { code, message } }
}

/** Reads the addon's verdict. @internal */
export function readVerdict(text: string): VerificationResult {
  const verdict = JSON.parse(text) as { Ok: Omit<Verified, 'verified'> } | { Err: RejectionReason }
  return 'Ok' in verdict ? { verified: true, ...verdict.Ok } : { verified: false, reason: verdict.Err }
}
