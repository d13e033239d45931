import type { AttributeValues } from './attributes'

/** Why a presentation was refused. Later releases may add codes, but keep these. */
export type ReasonCode = 'MALFORMED_PRESENTATION' | 'INVALID_PROOF' | 'REQUEST_NOT_OPEN' | 'REQUEST_EXPIRED'

/** What a presentation proved, or why it proved nothing. */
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
