import type { CredentialDefinition } from './credential-definition'
import type { KeyPrivacyProof } from './key-privacy-proof'
import type { RevocationRegistryDefinition } from './revocation-registry-definition'
import type { RevocationStatusList } from './revocation-status-list'
import type { Schema } from './schema'
import type { Input } from './wire'

/**
 * Where public objects are looked up. Each method gives `undefined` if the object does not exist, and throws if it
 * cannot tell. A verifier trusts it for one thing: that each object was published by its `issuerId`.
 */
export interface Resolver {
  /** Finds a schema by its id. */
  getSchema(id: string): Promise<Input<Schema> | undefined>
  /** Finds a credential definition by its id. */
  getDefinition(id: string): Promise<Input<CredentialDefinition> | undefined>
  /** Finds a revocation registry by its id. */
  getRegistry(id: string): Promise<Input<RevocationRegistryDefinition> | undefined>
  /** The list in force at a time, in seconds since 1970: the last that began then or before. */
  getStatusList(registryId: string, at: number): Promise<Input<RevocationStatusList> | undefined>
  /**
   * The privacy proof that is published beside a definition. Wallets check it themselves, so a ledger need not.
   * On a ledger without this method, every key counts as unproven.
   */
  getKeyPrivacyProof?(definitionId: string): Promise<Input<KeyPrivacyProof> | undefined>
}
