import { createReadStream } from 'node:fs'
import { AnonCredsError } from '../support/errors'
import type { Ledger, Publisher, PublisherIdentity } from '../ledger'
import { HttpClient } from '../support/net'
import { CredentialDefinition, RevocationRegistryDefinition, RevocationStatusList, Schema } from '../objects'
import { askLedger } from '../objects/lookup'
import { read, readInPool } from '../objects/wire'
import { native } from '../support/addon'
import { checkArray, checkOptions, invalidArgument, isRecord, quote } from '../support/arguments'
import { isAbsence } from './absence'
import { CredoPublisher } from './credo-publisher'
import type { CredoLedgerOptions } from './options'
import type { CredoRegistry, Resolved } from './types'

const TAILS_TIMEOUT_MS = 10 * 60_000

/**
 * This presents Credo's AnonCreds registries as a `Ledger`, which is how the roles reach Indy, cheqd and Hedera.
 *
 * @example
 * const ledger = new CredoLedger({ agentContext: agent.context, registries: [new IndyVdrAnonCredsRegistry()] })
 * const verifier = new Verifier({ ledger })
 */
export class CredoLedger implements Ledger {
  readonly #options: CredoLedgerOptions
  readonly #http: HttpClient

  /** Makes a ledger on an agent's registries. It contacts nothing until the first call. */
  constructor(options: CredoLedgerOptions) {
    const { agentContext, registries, network } = checkOptions(options, [
      'agentContext',
      'registries',
      'tailsFileService',
      'registrationOptions',
      'network',
    ])
    if (!isRecord(agentContext))
      throw invalidArgument('agentContext', "a Credo agent's context", agentContext)
    const usable = (registry: CredoRegistry) => typeof registry?.supportedIdentifier?.source === 'string'
    if (checkArray(registries, 'registries').length === 0 || !registries.every(usable)) {
      throw invalidArgument('registries', 'one or more AnonCreds registries of Credo', registries)
    }
    this.#options = { ...options, registries: [...registries] }
    this.#http = new HttpClient({ timeoutMs: TAILS_TIMEOUT_MS, ...network })
  }

  /** Resolves a schema, or gives `undefined` if the registry says that there is none. */
  async getSchema(id: string): Promise<Schema | undefined> {
    const found = await this.#resolve(id, 'schema', (registry, context) => registry.getSchema(context, id))
    return found && ifByOwner(id, read(Schema, found))
  }

  /** Resolves a credential definition, or gives `undefined` if the registry says that there is none. */
  async getDefinition(id: string): Promise<CredentialDefinition | undefined> {
    const found = await this.#resolve(id, 'credentialDefinition', (registry, context) =>
      registry.getCredentialDefinition(context, id),
    )
    return found && ifByOwner(id, read(CredentialDefinition, found))
  }

  /** Resolves a revocation registry, or gives `undefined` if Credo's registry says that there is none. */
  async getRegistry(id: string): Promise<RevocationRegistryDefinition | undefined> {
    const found = await this.#resolve(id, 'revocationRegistryDefinition', (registry, context) =>
      registry.getRevocationRegistryDefinition(context, id),
    )
    return found && ifByOwner(id, read(RevocationRegistryDefinition, found))
  }

  /** Resolves the status list that was in force at a time, in seconds since 1970. */
  async getStatusList(registryId: string, at: number): Promise<RevocationStatusList | undefined> {
    const found = await this.#resolve(registryId, 'revocationStatusList', (registry, context) =>
      registry.getRevocationStatusList(context, registryId, at),
    )
    const list = found && ifByOwner(registryId, await readInPool(RevocationStatusList, found))
    if (!list) return undefined
    // cheqd's registry can give the list of a sibling registry, or the nearest list even if it is later.
    if (!native.sameId(list.registryId ?? '', registryId))
      throw unresolved(registryId, "it gave another registry's status list")
    if (list.timestamp !== undefined && list.timestamp <= at) return list
    // Hedera's builds the list for the time asked, but dates it by its own clock.
    if (this.#registryFor(registryId)?.methodName === 'hedera') return list.withTimestamp(at)
    throw unresolved(registryId, 'it gave a status list that was not in force at the time asked')
  }

  /** Streams a tails file, through the `tailsFileService` if there is one. */
  async *getTails(registry: RevocationRegistryDefinition): AsyncIterable<Uint8Array> {
    const { agentContext, tailsFileService } = this.#options
    if (tailsFileService) {
      const revocationRegistryDefinition = registry.toJSON()
      const { tailsFilePath } = await tailsFileService.getTailsFile(agentContext, {
        revocationRegistryDefinition,
      })
      yield* createReadStream(tailsFilePath)
      return
    }
    const chunks = await this.#http.stream(registry.tailsLocation, { maxBytes: registry.tailsLength })
    if (!chunks)
      throw new AnonCredsError('NOT_FOUND', "The registry's tails file is not at its `tailsLocation`")
    yield* chunks
  }

  /**
   * Gives a publisher for an issuer. The registry decides at each publication whether the agent may write as that
   * issuer.
   */
  async publisher({ issuerId }: PublisherIdentity): Promise<Publisher> {
    const registry = this.#registryFor(issuerId)
    if (registry) return new CredoPublisher(issuerId, registry, this, this.#options)
    throw new AnonCredsError('NOT_AUTHORIZED', `No registry publishes for ${quote(issuerId)}`)
  }

  async #resolve<Field extends string>(
    id: string,
    field: Field,
    ask: (registry: CredoRegistry, context: object) => Promise<Resolved<Field>>,
  ): Promise<object | undefined> {
    const registry = this.#registryFor(id)
    if (!registry) return undefined
    const answer = await askLedger(() => ask(registry, this.#options.agentContext))
    const [found, metadata] = [answer[field], answer.resolutionMetadata]
    if (found || isAbsence(registry, id, metadata)) return found ?? undefined
    throw unresolved(id, quote(metadata.message ?? metadata.error ?? ''))
  }

  #registryFor(id: string): CredoRegistry | undefined {
    // Unlike `test`, `search` does not depend on where a global pattern last matched.
    return this.#options.registries.find((registry) => id.search(registry.supportedIdentifier) >= 0)
  }
}

function unresolved(id: string, why: string): AnonCredsError {
  return new AnonCredsError('LEDGER_UNAVAILABLE', `The registry could not resolve ${quote(id)}: ${why}`)
}

/** An object under one DID that names another issuer was not published by that issuer, so it counts as absent. */
function ifByOwner<T extends { issuerId: string }>(id: string, object: T): T | undefined {
  const owner =
    /^did:(?!sov:)[^/?#]+/.exec(id)?.[0] ?? /^(?:did:sov:)?(\w{21,22}|\w{43,44}):[234]:/.exec(id)?.[1]
  return owner === undefined || native.sameId(owner, object.issuerId.replace(/^did:sov:/, ''))
    ? object
    : undefined
}
