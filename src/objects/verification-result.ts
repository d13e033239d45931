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
      /** The readable value. An integer's spelling is not signed: `'007'` and `'7'` are one value. */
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

/** Why a presentation was rejected; docs/errors.md explains each. Later releases may add codes. */
export type ReasonCode =
  | 'MALFORMED_PRESENTATION'
  | 'LIMIT_EXCEEDED'
  | 'REQUEST_NOT_OPEN'
  | 'REQUEST_EXPIRED'
  | 'SUB_PROOF_MISMATCH'
  | 'UNKNOWN_OBJECT'
  | 'ID_MISMATCH'
  | 'INVALID_KEY'
  | 'NUMBER_OUT_OF_RANGE'
  | 'INVALID_GROUP_ELEMENT'
  | 'COMMITMENT_MISMATCH'
  | 'PREDICATE_NOT_BOUND'
  | 'LINK_SECRET_MISMATCH'
  | 'LEGACY_REVOCATION_PROOF'
  | 'REFERENT_MISSING'
  | 'REFERENT_UNEXPECTED'
  | 'PREDICATE_MISMATCH'
  | 'VALUE_MISMATCH'
  | 'RAW_VALUE_MISMATCH'
  | 'ATTRIBUTE_MISSING'
  | 'UNREQUESTED_DISCLOSURE'
  | 'SELF_ATTESTATION_NOT_ALLOWED'
  | 'RESTRICTION_NOT_MET'
  | 'NOT_SAME_CREDENTIAL'
  | 'CLAIM_MISMATCH'
  | 'CHALLENGE_MISMATCH'
  | 'REVOCATION_PROOF_MISSING'
  | 'REVOCATION_PROOF_UNEXPECTED'
  | 'TIMESTAMP_OUT_OF_RANGE'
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
