import type { Token } from '../token'

/** This says how one check ended. `unchecked` means that it could not be made, and never counts as passed. */
export type CheckStatus = 'passed' | 'failed' | 'not-applicable' | 'unchecked'

/** This reports every check that a verifier makes. Each field says what must hold for the check to pass. */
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

/** This says why a token was not verified. Later releases may add codes. */
export type ReasonCode =
  /** The text is not a token in a form that this library reads. */
  | 'MALFORMED'
  /** The token is too long or too deeply nested. */
  | 'LIMIT_EXCEEDED'
  /** The issuer is not in `trustedIssuers`. */
  | 'UNTRUSTED_ISSUER'
  /** The key that the token names is not one of its issuer's. */
  | 'KEY_MISMATCH'
  /** The chain does not have the key that the token names. */
  | 'KEY_NOT_FOUND'
  /** The key that the token names has been revoked. */
  | 'KEY_REVOKED'
  /** That key did not sign the token. */
  | 'INVALID_SIGNATURE'
  /** The credential is not about the `subject` that you gave. */
  | 'SUBJECT_MISMATCH'
  /** The credential is dated more than five minutes ahead. */
  | 'NOT_YET_VALID'
  /** The credential has expired. */
  | 'EXPIRED'
  /** The contract is not in `trustedContracts`. */
  | 'UNTRUSTED_CONTRACT'
  /** The proof names another contract than the issuer did. */
  | 'CONTRACT_MISMATCH'
  /** The token needs a proof, and has none. */
  | 'PROOF_MISSING'
  /** The proof does not lead from its transaction to one of the chain's roots. */
  | 'INVALID_PROOF'
  /** The chain does not have the proof's block. */
  | 'BLOCK_NOT_FOUND'
  /** The search for the proof's root gave up. Raise `maxRootSearch`, or renew the proof with `MerkleProof.fetch`. */
  | 'ROOT_NOT_FOUND'
  /** The chain does not have the proof's transaction. */
  | 'TRANSACTION_NOT_FOUND'
  /** The proof's transaction is not the Commit of this credential. */
  | 'TRANSACTION_MISMATCH'
  /** The chain does not show that the issuer attested the credential for its owner. */
  | 'ATTESTER_MISMATCH'
  /** The contract has no record of the credential. */
  | 'NOT_ATTESTED'
  /** The contract or the issuer's list has the credential as revoked. */
  | 'REVOKED'
  /** The token names a means of revocation that this library does not know. */
  | 'UNSUPPORTED_REVOCATION'
  /** The revocation list is unreadable, has expired or is not the issuer's. */
  | 'INVALID_REVOCATION_LIST'
  /** The `network` settings do not allow the revocation list's URL. */
  | 'URL_REFUSED'

/** This is the first check that did not pass. */
export interface Reason {
  /** Branch on this code, which later releases keep. */
  code: ReasonCode
  /** This explains the reason to a person. */
  message: string
}

/** This says what a verifier found. Only a verified result holds the token. */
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
