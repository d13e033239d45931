/** The official name of each type of object, and the addon's. @internal */
export const KINDS = {
  Credential: 'Credential',
  CredentialDefinition: 'CredentialDefinition',
  CredentialDefinitionPrivate: 'CredentialDefinitionPrivate',
  CredentialOffer: 'CredentialOffer',
  CredentialRequest: 'CredentialRequest',
  CredentialRequestMetadata: 'CredentialRequestMetadata',
  CredentialRevocationState: 'RevocationState',
  KeyCorrectnessProof: 'KeyCorrectnessProof',
  Presentation: 'Presentation',
  PresentationRequest: 'PresentationRequest',

  RevocationRegistryDefinition: 'RevocationRegistryDefinition',
  RevocationRegistryDefinitionPrivate: 'RevocationRegistryPrivate',
  RevocationStatusList: 'RevocationStatusList',
  Schema: 'Schema',
  W3CCredential: 'W3cCredential',
  W3CPresentation: 'W3cPresentation',
} as const

/** @internal */
export type Kind = keyof typeof KINDS

/** Those, and the two that are only ever JSON. @internal */
export type TypeName = Kind | 'CredentialProofInfo' | 'RevocationRegistry'
