import type {
  CredentialDefinition,
  KeyPrivacyProof,
  Resolver,
  RevocationRegistryDefinition,
  RevocationStatusList,
  Schema,
  TailsFile,
} from '../objects'

/** Where public objects are published and resolved. Verifiers need only the {@link Resolver} part. */
export interface Ledger extends Resolver {
  /** A registry's tails file, as a stream. The caller checks its length and hash. */
  getTails(registry: RevocationRegistryDefinition): AsyncIterable<Uint8Array>
  /** The right to publish as an issuer. Fails with `NOT_AUTHORIZED` unless the caller controls that id. */
  publisher(identity: PublisherIdentity): Promise<Publisher>
}

/** Who asks to publish. */
export interface PublisherIdentity {
  issuerId: string
  /** A random secret that the issuer keeps in its store. A ledger with its own keys or accounts can ignore it. */
  secret: string
}

/**
 * Publishes for one issuer, and refuses objects that name another. After a crash an issuer publishes again, so
 * publishing the same object twice must give the same id.
 */
export interface Publisher {
  /**
   * Throws if the ledger could not take a definition with these settings, or its registries. An issuer asks before
   * it makes keys, so that nothing is written for a definition that could never be used.
   */
  checkDefinition?(plan: { schemaId: string; revocable: boolean; registrySize: number }): Promise<void>
  /** Publishes a schema, and gives its id. */
  publishSchema(schema: Schema): Promise<string>
  /** Publishes a credential definition, and gives its id. */
  publishDefinition(definition: CredentialDefinition): Promise<string>
  /**
   * Publishes a key's privacy proof beside its definition, which is already published, for
   * {@link Resolver.getKeyPrivacyProof} to find. Without this method, wallets count the issuer's keys as unproven.
   */
  publishKeyPrivacyProof?(proof: KeyPrivacyProof, definitionId: string): Promise<void>
  /** Gives the `tailsLocation` for the registry, which is not yet published. */
  publishTails(tails: TailsFile, registry: RevocationRegistryDefinition): Promise<string>
  /** Publishes a revocation registry, and gives its id. */
  publishRegistry(registry: RevocationRegistryDefinition): Promise<string>
  /**
   * Publishes a list at a time of the ledger's choosing, and resolves once it is in force. If the registry's last
   * list is not `previous` (by timestamp), publishes nothing and gives `false`: a slow writer must not undo a revocation.
   */
  publishStatusList(list: RevocationStatusList, previous: RevocationStatusList | undefined): Promise<boolean>
  /**
   * Gives a registry's last list, once it is in force. A ledger that dates lists by the issuer's own clock can mend a
   * wrong date here. Without this method, the issuer asks `getStatusList` for the present time.
   */
  latestStatusList?(registryId: string): Promise<RevocationStatusList | undefined>
}
