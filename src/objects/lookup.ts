import { invalidArgument, isRecord, quote } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import { CredentialDefinition } from './credential-definition'
import { KeyPrivacyProof } from './key-privacy-proof'
import type { Resolver } from './resolver'
import { RevocationRegistryDefinition } from './revocation-registry-definition'
import { RevocationStatusList } from './revocation-status-list'
import { Schema } from './schema'
import { read, readInPool } from './wire'

/** Asks a resolver, and gives parsed objects and coded errors whatever it is built on. @internal */
export class Lookup {
  constructor(private readonly resolver: Resolver) {
    const methods = ['getSchema', 'getDefinition', 'getRegistry', 'getStatusList'] as const
    if (!isRecord(resolver) || methods.some((method) => typeof resolver[method] !== 'function')) {
      throw invalidArgument('ledger', 'a Ledger', resolver)
    }
  }

  async schema(id: string): Promise<Schema | undefined> {
    const found = await askLedger(() => this.resolver.getSchema(id))
    return found ? read(Schema, found) : undefined
  }

  async definition(id: string): Promise<CredentialDefinition | undefined> {
    const found = await askLedger(() => this.resolver.getDefinition(id))
    return found ? read(CredentialDefinition, found) : undefined
  }

  async registry(id: string): Promise<RevocationRegistryDefinition | undefined> {
    const found = await askLedger(() => this.resolver.getRegistry(id))
    return found ? read(RevocationRegistryDefinition, found) : undefined
  }

  async statusList(registryId: string, at: number): Promise<RevocationStatusList | undefined> {
    const found = await askLedger(() => this.resolver.getStatusList(registryId, at))
    return found ? readInPool(RevocationStatusList, found) : undefined
  }

  async keyPrivacyProof(definitionId: string): Promise<KeyPrivacyProof | undefined> {
    const found = await askLedger(async () => this.resolver.getKeyPrivacyProof?.(definitionId))
    return found ? read(KeyPrivacyProof, found) : undefined
  }

  /** An object that must exist. */
  async need<K extends 'schema' | 'definition' | 'registry'>(
    kind: K,
    id: string,
  ): Promise<NonNullable<Awaited<ReturnType<Lookup[K]>>>> {
    const found = await this[kind](id)
    if (!found) throw new AnonCredsError('NOT_FOUND', `The ledger has no ${kind} ${quote(id)}`)
    return found as NonNullable<Awaited<ReturnType<Lookup[K]>>>
  }
}

/** Calls a ledger, which may be the user's own code, so that its failure has a code. @internal */
export async function askLedger<T>(call: () => Promise<T>): Promise<T> {
  try {
    return await call()
  } catch (error) {
    if (error instanceof AnonCredsError) throw error
    throw new AnonCredsError('LEDGER_UNAVAILABLE', 'The ledger could not be reached', { cause: error })
  }
}
