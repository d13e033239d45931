import type { Token } from '../token'

/** How one check ended. `unchecked` means that it could not be made, and never counts as passed. */
export type CheckStatus = 'passed' | 'failed' | 'not-applicable' | 'unchecked'

/** Every check that a verifier makes. */
export interface Checks {
  /** The issuer is one that the verifier trusts. */
  issuer: CheckStatus
  /** The signature is by the issuer's key that `kid` names, as the chain has it. */
  signature: 'valid' | 'valid-with-revoked-key' | 'invalid' | 'unchecked'
  /** The credential is about the expected owner, if one was given. */
  subject: CheckStatus
  /** The credential's time has come and has not passed. */
  expiry: CheckStatus
  /** The token names one attestation contract, which the verifier trusts. */
  contract: CheckStatus
  /** The proof's transaction is in its block, and its path leads to a root that the chain has. */
  proof: CheckStatus
  /** That transaction is the Commit of this credential. */
  transaction: CheckStatus
  /** The contract has the issuer as attester, and the issuer signed that transaction. */
  attester: CheckStatus
  /** Neither the contract nor the list has the credential as revoked. */
  revocation: CheckStatus
}

/** Why a token was not verified. Later releases may add codes. */
export type ReasonCode =
  | 'MALFORMED'
  | 'LIMIT_EXCEEDED'
  | 'UNTRUSTED_ISSUER'
  | 'KEY_MISMATCH'
  | 'KEY_NOT_FOUND'
  | 'KEY_REVOKED'
  | 'INVALID_SIGNATURE'
  | 'SUBJECT_MISMATCH'
  | 'NOT_YET_VALID'
  | 'EXPIRED'
  | 'UNTRUSTED_CONTRACT'
  | 'CONTRACT_MISMATCH'
  | 'PROOF_MISSING'
  | 'INVALID_PROOF'
  | 'BLOCK_NOT_FOUND'
  | 'ROOT_NOT_FOUND'
  | 'TRANSACTION_NOT_FOUND'
  | 'TRANSACTION_MISMATCH'
  | 'ATTESTER_MISMATCH'
  | 'NOT_ATTESTED'
  | 'REVOKED'
  | 'UNSUPPORTED_REVOCATION'
  | 'INVALID_REVOCATION_LIST'
  | 'URL_REFUSED'

/** The first check that did not pass. */
export interface Reason {
  code: ReasonCode
  message: string
}

/** What a verifier found. Only a verified result holds the token. */
export type VerificationResult =
  { verified: true; token: Token; checks: Checks } | { verified: false; reason: Reason; checks: Checks }

/** A check's status, with a reason unless it lets the token through. @internal */
export type Outcome<Status = CheckStatus> = { status: Status; reason?: Reason }

/** @internal */
export const PASSED: Outcome = { status: 'passed' }
/** @internal */
export const NOT_APPLICABLE: Outcome = { status: 'not-applicable' }
/** For a check that rests on an earlier one, which has already given its reason. @internal */
export const SKIPPED: Outcome = { status: 'unchecked' }

/** @internal */
export function outcome<const Status>(status: Status, code: ReasonCode, message: string): Outcome<Status> {
  return { status, reason: { code, message } }
}
