export { auditDefinition, type AuditDefinitionOptions } from './audit'
export type { CreatePresentationOptions, PresentedCredential } from './create-presentation'
export {
  type AcceptCredentialOptions,
  type CheckCredentialOptions,
  Credential,
  type CredentialJson,
  type IssueCredentialOptions,
} from './credential'
export {
  type CreateDefinitionOptions,
  CredentialDefinition,
  type CredentialDefinitionJson,
} from './credential-definition'
export { CredentialDefinitionPrivate } from './credential-definition-private'
export { CredentialOffer, type CredentialOfferJson } from './credential-offer'
export {
  type CreateCredentialRequestOptions,
  CredentialRequest,
  type CredentialRequestJson,
} from './credential-request'
export { CredentialRequestMetadata } from './credential-request-metadata'
export type { KeyAudit } from './key-audit'
export { KeyCorrectnessProof, type KeyCorrectnessProofJson } from './key-correctness-proof'
export { KeyPrivacyProof, type KeyPrivacyProofJson } from './key-privacy-proof'
export { LinkSecret } from './link-secret'
export { Presentation, type PresentationJson } from './presentation'
export { PresentationRequest } from './presentation-request'
export type {
  FullRequest,
  NonRevokedInterval,
  PredicateOperator,
  PresentationRequestJson,
  RequestedAttributeJson,
  RequestedPredicateJson,
  Restrictions,
  WalletQuery,
} from './presentation-request-json'
export type { Resolver } from './resolver'
export { type CreateRegistryOptions, RevocationRegistryDefinition } from './revocation-registry-definition'
export type { RevocationRegistryDefinitionJson } from './revocation-registry-definition-json'
export { RevocationRegistryPrivate } from './revocation-registry-private'
export {
  type CreateRevocationStateOptions,
  RevocationState,
  type RevocationStateJson,
} from './revocation-state'
export {
  RevocationStatusList,
  type RevocationStatusListJson,
  type StatusListOptions,
} from './revocation-status-list'
export { Schema, type SchemaJson } from './schema'
export type { CredentialAsk, CredentialSource, ShortRequest } from './short-request'
export { TailsFile } from './tails-file'
export { type AttributeValue, type EncodedValue, encodeValues } from './values'
export type {
  AttributeResult,
  CredentialResult,
  PredicateResult,
  ReasonCode,
  Rejected,
  RejectionReason,
  VerificationResult,
  Verified,
} from './verification-result'
export { type VerificationPolicy, verifyPresentation, type VerifyPresentationOptions } from './verify'
export {
  type AnyCredentialInput,
  W3cCredential,
  type W3cCredentialJson,
  type W3cVersion,
} from './w3c-credential'
export { W3cPresentation, type W3cPresentationJson } from './w3c-presentation'
export type { Input, SecretInput } from './wire'
