// What is used of Credo, by shape: nothing here imports it, so one build serves its CommonJS and ESM releases.

/** The part of Credo's `DependencyManager` that the module uses. */
export interface CredoDependencyManager {
  registeredModules: object
  /** Gives the service that is registered under a token. */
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

/** This is a Credo `AnonCredsRegistry`, such as those of its Indy, cheqd and Hedera packages. */
export interface CredoRegistry {
  /** This names the AnonCreds method, such as `indy`. */
  methodName?: string
  /** The registry serves the ids that match this pattern. */
  supportedIdentifier: RegExp
  /** Looks up a schema. */
  getSchema(
    context: object,
    id: string,
  ): Promise<Resolved<'schema'> & { schemaMetadata?: Record<string, unknown> }>
  /** Looks up a credential definition. */
  getCredentialDefinition(context: object, id: string): Promise<Resolved<'credentialDefinition'>>
  /** Looks up a revocation registry. */
  getRevocationRegistryDefinition(
    context: object,
    id: string,
  ): Promise<Resolved<'revocationRegistryDefinition'>>
  /** Looks up the status list that was in force at a time. */
  getRevocationStatusList(context: object, id: string, at: number): Promise<Resolved<'revocationStatusList'>>
  /** Publishes a schema. */
  registerSchema(context: object, options: object): Promise<{ schemaState: Registered<'schema'> }>
  /** Publishes a credential definition. */
  registerCredentialDefinition(
    context: object,
    options: object,
  ): Promise<{ credentialDefinitionState: Registered<'credentialDefinition'> }>
  /** Publishes a revocation registry. */
  registerRevocationRegistryDefinition(
    context: object,
    options: object,
  ): Promise<{ revocationRegistryDefinitionState: Registered<'revocationRegistryDefinition'> }>
  /** Publishes a status list. */
  registerRevocationStatusList(
    context: object,
    options: object,
  ): Promise<{ revocationStatusListState: Registered<never> }>
}

/** This is a Credo `TailsFileService`. */
export interface CredoTailsFileService {
  /** Uploads a registry's tails file, and gives its URL. */
  uploadTailsFile(context: object, options: object): Promise<{ tailsFileUrl: string }>
  /** Fetches a registry's tails file, and gives its local path. */
  getTailsFile(context: object, options: object): Promise<{ tailsFilePath: string }>
}
