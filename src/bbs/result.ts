import type { AttributeValues } from './attributes'

/** This says why a presentation was refused. Later releases may add codes, but keep these. */
export type ReasonCode =
  /** The presentation breaks the format or a limit, or holds a bad point or scalar. */
  | 'MALFORMED_PRESENTATION'
  /** The presentation does not prove exactly what the request asks. */
  | 'INVALID_PROOF'
  /** The request was not made with this store, was changed, or was already answered. */
  | 'REQUEST_NOT_OPEN'
  /** The request's time has passed. */
  | 'REQUEST_EXPIRED'

/** This says what a presentation proved, or why it proved nothing. */
export type VerificationResult =
  | {
      readonly verified: true
      /** The key that signed the credential: one of those that the request accepts. */
      readonly keyId: string
      /** Exactly the attributes that the request named, as the issuer signed them. */
      readonly attributes: AttributeValues
    }
  | { readonly verified: false; readonly reason: { readonly code: ReasonCode; readonly message: string } }

/** @internal */
export function refusal(code: ReasonCode, message: string): VerificationResult {
  return { verified: false, reason: { code, message } }
}

/** @internal */
export function expiredRequest(): VerificationResult {
  return refusal('REQUEST_EXPIRED', 'The request has expired')
}
