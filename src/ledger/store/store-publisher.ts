import { createReadStream } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { AnonCredsError } from '../../support/errors'
import {
  CredentialDefinition,
  KeyPrivacyProof,
  RevocationRegistryDefinition,
  RevocationStatusList,
  Schema,
  TailsFile,
} from '../../objects'
import { Lookup } from '../../objects/lookup'
import type { Resolver } from '../../objects/resolver'
import { checkRegistrySize } from '../../objects/revocation-registry-definition'
import type { Store } from '../../store'
import { native } from '../../support/addon'
import { quote } from '../../support/arguments'
import { digest } from '../../support/digest'
import type { Publisher } from '../ledger'
import type { ListHistory } from './list-history'
import { ListWriter } from './list-writer'
import {
  DEFINITIONS,
  KEY_PRIVACY_PROOFS,
  REGISTRIES,
  SCHEMAS,
  TAILS_CHUNK_BYTES,
  tailsRecord,
} from './records'

/** How a ledger names what it holds. One issuer's ids must never equal another's. @internal */
export interface Naming {
  schema(schema: Schema): string
  definition(definition: CredentialDefinition): string
  registry(registry: RevocationRegistryDefinition): string
  tails(registry: RevocationRegistryDefinition): string
}

const path = (issuerId: string, ...parts: [string, string, string]) =>
  [issuerId, ...parts.map(encodeURIComponent)].join('/')

/** @internal */
export const PLAIN_NAMING: Naming = {
  schema: ({ issuerId, name, version }) => path(issuerId, 'schemas', name, version),
  definition: ({ issuerId, schemaId, tag }) =>
    path(issuerId, 'definitions', digest(schemaId).slice(0, 16), tag),
  registry: ({ issuerId, definitionId, tag }) =>
    path(issuerId, 'registries', digest(definitionId).slice(0, 16), tag),
  tails: ({ issuerId, tailsHash }) => `${issuerId}/tails/${tailsHash}`,
}

/** @internal */
export class StorePublisher implements Publisher {
  readonly #lookup: Lookup
  readonly #lists: ListWriter

  constructor(
    private readonly issuerId: string,
    private readonly store: Store,
    resolver: Resolver,
    private readonly naming: Naming,
    history: ListHistory,
  ) {
    this.#lists = new ListWriter(store, history)
    this.#lookup = new Lookup(resolver)
  }

  async checkDefinition({ registrySize }: { registrySize: number }): Promise<void> {
    checkRegistrySize(registrySize, 'registrySize')
  }

  async publishSchema(given: Schema): Promise<string> {
    const schema = this.#own(Schema.fromJSON(given))
    const id = this.naming.schema(schema)
    const published = await this.#lookup.schema(id)
    // The order of a schema's attributes means nothing.
    if (published && isDeepStrictEqual(published.attributes.sort(), schema.attributes.sort())) return id
    return this.#put(SCHEMAS, id, schema.jsonText)
  }

  async publishDefinition(given: CredentialDefinition): Promise<string> {
    const definition = this.#own(CredentialDefinition.fromJSON(given))
    return this.#put(DEFINITIONS, this.naming.definition(definition), definition.jsonText)
  }

  async publishKeyPrivacyProof(given: KeyPrivacyProof, definitionId: string): Promise<void> {
    const proof = KeyPrivacyProof.fromJSON(given)
    this.#own(await this.#lookup.need('definition', definitionId))
    await this.#put(KEY_PRIVACY_PROOFS, definitionId, proof.jsonText)
  }

  async publishTails({ path }: TailsFile, given: RevocationRegistryDefinition): Promise<string> {
    const registry = this.#own(RevocationRegistryDefinition.fromJSON(given))
    // Tails are stored under their hash, so nobody may put other bytes there.
    const tails = await TailsFile.open({ path, registry })
    let position = 0
    for await (const chunk of createReadStream(tails.path, { highWaterMark: TAILS_CHUNK_BYTES })) {
      await this.store.commit([tailsRecord(tails.hash, position++, chunk as Buffer)])
    }
    return this.naming.tails(registry)
  }

  async publishRegistry(given: RevocationRegistryDefinition): Promise<string> {
    const registry = this.#own(RevocationRegistryDefinition.fromJSON(given))
    this.#own(await this.#lookup.need('definition', registry.definitionId))
    return this.#put(REGISTRIES, this.naming.registry(registry), registry.jsonText)
  }

  async publishStatusList(
    given: RevocationStatusList,
    previous: RevocationStatusList | undefined,
  ): Promise<boolean> {
    const list = this.#own(RevocationStatusList.fromJSON(given))
    const { registryId } = list
    if (registryId === undefined)
      throw new AnonCredsError('MISMATCH', 'The status list does not name its registry')
    const registry = this.#own(await this.#lookup.need('registry', registryId))
    if (!list.fitsSize(registry.size))
      throw new AnonCredsError('MISMATCH', 'The status list and its registry differ in size')
    return this.#lists.append(registryId, list, previous?.timestamp)
  }

  async latestStatusList(registryId: string): Promise<RevocationStatusList | undefined> {
    const registry = await this.#lookup.registry(registryId)
    if (!registry) return undefined
    this.#own(registry)
    return this.#lists.latest(registryId)
  }

  #own<T extends { issuerId: string }>(object: T): T {
    if (native.sameId(object.issuerId, this.issuerId)) return object
    throw new AnonCredsError(
      'NOT_AUTHORIZED',
      `${quote(this.issuerId)} cannot publish for ${quote(object.issuerId)}`,
    )
  }

  async #put(collection: string, objectId: string, value: string): Promise<string> {
    const id = digest(objectId)
    if (await this.store.commit([{ collection, id, value, ifRevision: null }])) return objectId
    if ((await this.store.get(collection, id))?.value === value) return objectId
    throw new AnonCredsError('ALREADY_EXISTS', `${quote(objectId)} is already published, with other content`)
  }
}
