import { AnonCredsError } from '../support/errors'
import { invalidArgument, isRecord, quote } from '../support/arguments'
import { CredentialDefinition } from './credential-definition'
import { RevocationRegistryDefinition } from './revocation-registry-definition'
import { Schema } from './schema'
import { RevocationStatusList } from './revocation-status-list'
import { type Input, read, readInPool } from './wire'

/**
 * Where public objects are looked up. Each method gives `undefined` if the object does not exist, and throws if it
 * cannot tell. A verifier trusts it for one thing: that each object was published by its `issuerId`.
 */
export interface Resolver {
  getSchema(id: string): Promise<Input<Schema> | undefined>
  getDefinition(id: string): Promise<Input<CredentialDefinition> | undefined>
  getRegistry(id: string): Promise<Input<RevocationRegistryDefinition> | undefined>
  /** The list in force at a time, in seconds since 1970: the last that began then or before. */
  getStatusList(registryId: string, at: number): Promise<Input<RevocationStatusList> | undefined>
}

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
