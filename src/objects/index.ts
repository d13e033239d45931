export {
  type AcceptCredentialOptions,
  Credential,
  type CredentialJson,
  type IssueCredentialOptions,
} from './credential'
export {
  type CreateCredentialRequestOptions,
  CredentialRequest,
  type CredentialRequestJson,
  CredentialRequestMetadata,
} from './credential-request'
export {
  type CreateDefinitionOptions,
  CredentialDefinition,
  type CredentialDefinitionJson,
  CredentialDefinitionPrivate,
  KeyCorrectnessProof,
  type KeyCorrectnessProofJson,
} from './credential-definition'
export { LinkSecret } from './link-secret'
export { CredentialOffer, type CredentialOfferJson } from './credential-offer'
export {
  type CreatePresentationOptions,
  Presentation,
  type PresentationJson,
  type PresentedCredential,
  W3cPresentation,
  type W3cPresentationJson,
} from './presentation'
export {
  type FullRequest,
  type NonRevokedInterval,
  type PredicateOperator,
  PresentationRequest,
  type PresentationRequestJson,
  type RequestedAttributeJson,
  type RequestedPredicateJson,
  type Restrictions,
  type WalletQuery,
} from './presentation-request'
export {
  type CreateRegistryOptions,
  RevocationRegistryDefinition,
  type RevocationRegistryDefinitionJson,
  RevocationRegistryPrivate,
  TailsFile,
} from './revocation-registry-definition'
export type { Resolver } from './resolver'
export {
  type CreateRevocationStateOptions,
  RevocationState,
  type RevocationStateJson,
} from './revocation-state'
export { Schema, type SchemaJson } from './schema'
export type { CredentialAsk, CredentialSource, ShortRequest } from './short-request'
export {
  RevocationStatusList,
  type RevocationStatusListJson,
  type StatusListOptions,
} from './revocation-status-list'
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
export type { Input, SecretInput } from './wire'
