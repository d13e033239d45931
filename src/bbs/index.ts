/**
 * `anoncreds-napi/bbs` has Ontology's anonymous credentials, which use BBS+ on BLS12-381.
 *
 * @module bbs
 */

export { AnonCredsError, type ErrorCode } from '../support/errors'
export type { AttributeValue, AttributeValues } from './attributes'
export { Credential, type CredentialJson } from './objects/credential'
export { CredentialOffer, type CredentialOfferJson } from './objects/credential-offer'
export { CredentialRequest, type CredentialRequestJson } from './objects/credential-request'
export { type ExportedHeldCredential, HeldCredential } from './objects/held-credential'
export { IssuerPublicKey, type IssuerPublicKeyJson } from './objects/issuer-public-key'
export { type ExportedIssuerSecretKey, IssuerSecretKey } from './objects/issuer-secret-key'
export { type ExportedLinkSecret, LinkSecret } from './objects/link-secret'
export { Presentation, type PresentationJson } from './objects/presentation'
export {
  PresentationRequest,
  type PresentationRequestJson,
  type PresentationRequestOptions,
} from './objects/presentation-request'
export { type ExportedRequestBlinding, RequestBlinding } from './objects/request-blinding'
export type { ReasonCode, VerificationResult } from './result'
export { type CredentialSummary, Holder } from './roles/holder'
export { Issuer } from './roles/issuer'
export { Verifier } from './roles/verifier'
