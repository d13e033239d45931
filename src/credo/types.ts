// What is used of Credo, by shape: nothing here imports it, so one build serves its CommonJS and ESM releases.

/** The part of Credo's `DependencyManager` that the module uses. */
export interface CredoDependencyManager {
  registeredModules: object
  resolve(token: symbol): unknown
}

/** The answer to a look-up. */
export type Resolved<Field extends string> = { [F in Field]?: object } & {
  resolutionMetadata: { error?: string; message?: string }
}

/** The outcome of a registration. */
export type Registered<Field extends string> = { state: string; reason?: string } & {
  [F in Field as `${F}Id`]?: string
}

// Methods, not properties: their parameters then match Credo's own, narrower types.

/** A Credo `AnonCredsRegistry`, such as those of its Indy, cheqd and Hedera packages. */
export interface CredoRegistry {
  methodName?: string
  supportedIdentifier: RegExp
  getSchema(
    context: object,
    id: string,
  ): Promise<Resolved<'schema'> & { schemaMetadata?: Record<string, unknown> }>
  getCredentialDefinition(context: object, id: string): Promise<Resolved<'credentialDefinition'>>
  getRevocationRegistryDefinition(
    context: object,
    id: string,
  ): Promise<Resolved<'revocationRegistryDefinition'>>
  getRevocationStatusList(context: object, id: string, at: number): Promise<Resolved<'revocationStatusList'>>
  registerSchema(context: object, options: object): Promise<{ schemaState: Registered<'schema'> }>
  registerCredentialDefinition(
    context: object,
    options: object,
  ): Promise<{ credentialDefinitionState: Registered<'credentialDefinition'> }>
  registerRevocationRegistryDefinition(
    context: object,
    options: object,
  ): Promise<{ revocationRegistryDefinitionState: Registered<'revocationRegistryDefinition'> }>
  registerRevocationStatusList(
    context: object,
    options: object,
  ): Promise<{ revocationStatusListState: Registered<never> }>
}

/** A Credo `TailsFileService`. */
export interface CredoTailsFileService {
  uploadTailsFile(context: object, options: object): Promise<{ tailsFileUrl: string }>
  getTailsFile(context: object, options: object): Promise<{ tailsFilePath: string }>
}
