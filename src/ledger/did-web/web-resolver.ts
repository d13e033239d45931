import { AnonCredsError } from '../../support/errors'
import {
  CredentialDefinition,
  RevocationRegistryDefinition,
  RevocationStatusList,
  Schema,
} from '../../objects'
import { readInPool } from '../../objects/wire'
import { isRecord } from '../../support/arguments'
import { LoadCache } from '../../support/load-cache'
import { contentHash } from './content-hash'
import { readServices } from './did-document'
import { badAnswer, type Fetcher } from './fetcher'
import { documentPath, type ObjectId, originOf, type WebDid } from './ids'

const MOST_DOCUMENT_BYTES = 128 << 10
const MOST_OBJECT_BYTES = 512 << 10
const LIST_BYTES_AN_ENTRY = 4
const CACHED_DOCUMENTS = 256
const CACHED_OBJECTS = 256
const CACHED_LISTS = 32

interface Resolved<T> {
  object: T
  listEndpoint: unknown
}

/** A list that has been replaced, so that the times at which it was in force are known for good. */
interface ReplacedList {
  registryId: string
  from: number
  until: number
  period: number
  list: RevocationStatusList
}

/** Resolves other issuers' objects, and checks that each is the one that its id names, from that issuer. @internal */
export class WebResolver {
  readonly #services = new LoadCache<Map<string, string> | undefined>(CACHED_DOCUMENTS)
  readonly #objects = new LoadCache<unknown>(CACHED_OBJECTS)
  #replaced: ReplacedList[] = []

  constructor(
    private readonly fetcher: Fetcher,
    private readonly cacheSeconds: number,
  ) {}

  async schema(id: ObjectId): Promise<Schema | undefined> {
    return (await this.#object(Schema, id))?.object
  }

  async definition(id: ObjectId): Promise<CredentialDefinition | undefined> {
    return (await this.#object(CredentialDefinition, id))?.object
  }

  async registry(id: ObjectId): Promise<RevocationRegistryDefinition | undefined> {
    return (await this.#object(RevocationRegistryDefinition, id))?.object
  }

  async statusList(id: ObjectId, at: number): Promise<RevocationStatusList | undefined> {
    const { id: registryId, did } = id
    const period = this.#period
    const known = this.#replaced.find(
      (one) => one.period === period && one.registryId === registryId && one.from <= at && at < one.until,
    )
    if (known) return known.list

    const found = await this.#object(RevocationRegistryDefinition, id)
    if (!found) return undefined
    const { object: registry, listEndpoint } = found
    if (typeof listEndpoint !== 'string')
      throw badAnswer(did, "does not say where the registry's status lists are")
    const maxBytes = MOST_OBJECT_BYTES + LIST_BYTES_AN_ENTRY * registry.size
    const answer = await this.#resource(did, listEndpoint, `/${at}`, maxBytes)
    if (!answer) return undefined

    const list = await readInPool(RevocationStatusList, answer.resource).catch(ifMalformed)
    if (!list) throw badAnswer(did, 'sent a malformed status list')
    if (list.issuerId !== did.id || list.registryId !== registryId || list.size !== registry.size)
      throw badAnswer(did, "sent a status list that is not this registry's")
    const [from, until] = [list.timestamp, readTime(answer.metadata.nextVersionId)]
    if (from === undefined || from > at || (until !== undefined && until <= at))
      throw badAnswer(did, 'sent a status list that was not in force at the time asked')
    // The newest list is never kept, nor its fetch shared: the next moment may replace it.
    if (until !== undefined)
      this.#replaced = [{ registryId, from, until, period, list }, ...this.#replaced].slice(0, CACHED_LISTS)
    return list
  }

  /** Part of every cache key, so that what an issuer withdraws is forgotten. */
  get #period(): number {
    return Math.floor(Date.now() / 1000 / this.cacheSeconds)
  }

  #object<T extends { issuerId: string }>(
    type: { kind: string; fromJSON(json: string): T },
    { id, did, service, relativeRef, hash }: ObjectId,
  ): Promise<Resolved<T> | undefined> {
    const load = async (): Promise<Resolved<T> | undefined> => {
      const endpoint = (await this.#servicesOf(did))?.get(service)
      const answer = endpoint && (await this.#resource(did, endpoint, relativeRef, MOST_OBJECT_BYTES))
      if (!answer) return undefined
      const { resource, metadata } = answer
      if (contentHash(resource) !== hash)
        throw badAnswer(did, 'sent an object whose hash is not the one in its id')
      // The hash fixes the content, so if it is another issuer's, or of another kind, no retry can change that.
      try {
        const object = type.fromJSON(JSON.stringify(resource))
        const listEndpoint = metadata.statusListEndpoint ?? metadata.revocationStatusListEndpoint
        return object.issuerId === did.id ? { object, listEndpoint } : undefined
      } catch (error) {
        return ifMalformed(error)
      }
    }
    return this.#objects.get(`${this.#period} ${type.kind} ${id}`, load) as ReturnType<typeof load>
  }

  #servicesOf(did: WebDid): Promise<Map<string, string> | undefined> {
    return this.#services.get(`${this.#period} ${did.id}`, async () => {
      const origin = originOf(did, this.fetcher.allowsHttp)
      const document = await this.fetcher.json(did, origin, documentPath(did), MOST_DOCUMENT_BYTES)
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

function ifMalformed(error: unknown): undefined {
  if (error instanceof AnonCredsError && (error.code === 'MALFORMED' || error.code === 'LIMIT_EXCEEDED'))
    return undefined
  throw error
}
