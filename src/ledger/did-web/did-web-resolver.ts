import {
  CredentialDefinition,
  type KeyPrivacyProof,
  RevocationRegistryDefinition,
  type RevocationStatusList,
  Schema,
} from '../../objects'
import { isRecord } from '../../support/arguments'
import { badAnswer, type Fetcher } from '../web/fetcher'
import { PeriodCache } from '../web/period-cache'
import {
  CACHED_OBJECTS,
  fetchKeyPrivacyProof,
  type IssuedKind,
  MOST_OBJECT_BYTES,
  mostListBytes,
  readIssued,
  readList,
  refuseFutureList,
} from '../web/resolved-objects'
import { didFilePath, originOf, type WebDid } from '../web/web-did'
import type { RemoteResolver } from '../web/web-method'
import { contentHash } from './content-hash'
import { readServices } from './did-document'
import type { ServiceObjectId } from './ids'
import { type DatedList, ListFinder } from './list-finder'

const MOST_DOCUMENT_BYTES = 128 << 10
const CACHED_DOCUMENTS = 256

/** Resolves objects through the services that did:web documents name. @internal */
export class DidWebResolver implements RemoteResolver {
  readonly #services: PeriodCache
  readonly #objects: PeriodCache
  readonly #lists: ListFinder

  constructor(
    private readonly fetcher: Fetcher,
    cacheSeconds: number,
  ) {
    this.#services = new PeriodCache(CACHED_DOCUMENTS, cacheSeconds)
    this.#objects = new PeriodCache(CACHED_OBJECTS, cacheSeconds)
    this.#lists = new ListFinder(cacheSeconds)
  }

  async schema(id: ServiceObjectId): Promise<Schema | undefined> {
    return (await this.#object(Schema, id))?.object
  }

  async definition(id: ServiceObjectId): Promise<CredentialDefinition | undefined> {
    return (await this.#object(CredentialDefinition, id))?.object
  }

  async keyPrivacyProof(id: ServiceObjectId): Promise<KeyPrivacyProof | undefined> {
    const found = await this.#object(CredentialDefinition, id)
    return fetchKeyPrivacyProof(this.fetcher, id.did, found?.proofEndpoint)
  }

  async registry(id: ServiceObjectId): Promise<RevocationRegistryDefinition | undefined> {
    return (await this.#object(RevocationRegistryDefinition, id))?.object
  }

  statusList(id: ServiceObjectId, at: number): Promise<RevocationStatusList | undefined> {
    return this.#lists.find(id, at, (time) => this.#fetchList(id, time))
  }

  async #fetchList(id: ServiceObjectId, at: number): Promise<DatedList | undefined> {
    const { did } = id
    const found = await this.#object(RevocationRegistryDefinition, id)
    if (!found) return undefined
    const { object: registry, listEndpoint } = found
    if (typeof listEndpoint !== 'string')
      throw badAnswer(did, "does not say where the registry's status lists are")
    const answer = await this.#resource(did, listEndpoint, `/${at}`, mostListBytes(registry))
    if (!answer) return undefined

    const list = await readList(answer.resource, id, registry)
    const [from, until] = [list.timestamp, readTime(answer.metadata.nextVersionId)]
    if (from === undefined || from > at || (until !== undefined && until <= at))
      throw badAnswer(did, 'sent a status list that was not in force at the time asked')
    refuseFutureList(did, until ?? from)
    return { list, from, until }
  }

  #object<T extends { issuerId: string }>(
    type: IssuedKind<T>,
    { id, did, service, relativeRef, hash }: ServiceObjectId,
  ) {
    return this.#objects.get(`${type.kind} ${id}`, async () => {
      const endpoint = (await this.#servicesOf(did))?.get(service)
      const answer = endpoint && (await this.#resource(did, endpoint, relativeRef, MOST_OBJECT_BYTES))
      if (!answer) return undefined
      const { resource, metadata } = answer
      if (contentHash(resource) !== hash)
        throw badAnswer(did, 'sent an object whose hash is not the one in its id')
      const object = readIssued(type, resource, did)
      return (
        object && {
          object,
          proofEndpoint: metadata.keyPrivacyProofEndpoint,
          listEndpoint: metadata.statusListEndpoint ?? metadata.revocationStatusListEndpoint,
        }
      )
    })
  }

  #servicesOf(did: WebDid): Promise<Map<string, string> | undefined> {
    return this.#services.get(did.id, async () => {
      const origin = originOf(did, this.fetcher.allowsHttp)
      const document = await this.fetcher.json(did, origin, didFilePath(did, 'did.json'), MOST_DOCUMENT_BYTES)
      if (document && typeof document.id !== 'string') throw badAnswer(did, 'sent no DID document')
      return document?.id === did.id ? readServices(document, did.id) : undefined
    })
  }

  async #resource(did: WebDid, endpoint: string, path: string, maxBytes: number) {
    const answer = await this.fetcher.json(did, endpoint, path, maxBytes)
    if (!answer) return undefined
    const { resource, resourceMetadata } = answer
    if (!isRecord(resource)) throw badAnswer(did, 'sent an answer without a `resource`')
    return { resource, metadata: isRecord(resourceMetadata) ? resourceMetadata : {} }
  }
}

function readTime(versionId: unknown): number | undefined {
  const isTime = typeof versionId === 'number' || (typeof versionId === 'string' && /^\d+$/.test(versionId))
  return isTime ? Number(versionId) : undefined
}
