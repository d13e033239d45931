import {
  CredentialDefinition,
  type KeyPrivacyProof,
  RevocationRegistryDefinition,
  type RevocationStatusList,
  Schema,
} from '../../objects'
import type { Store } from '../../store'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import { badAnswer, type Fetcher, parseAnswer } from '../web/fetcher'
import { currentPeriod, PeriodCache } from '../web/period-cache'
import { RecentMap } from '../web/recent-map'
import {
  CACHED_LISTS,
  CACHED_OBJECTS,
  fetchKeyPrivacyProof,
  type IssuedKind,
  MOST_OBJECT_BYTES,
  mostListBytes,
  readIssued,
  readList,
  refuseFutureList,
  wentBack,
} from '../web/resolved-objects'
import { SharedFetches } from '../web/shared-fetches'
import { originOf } from '../web/web-did'
import type { RemoteResolver } from '../web/web-method'
import type { Controller } from './controller'
import { type ResourceId, resourceId } from './ids'
import { LogResolver } from './log-resolver'
import {
  type ListLink,
  MOST_REGISTRY_BYTES,
  readLinks,
  readResource,
  type Resource,
  RESOURCE_TYPES,
  signingKeyOf,
} from './resources'
import { Sightings } from './sightings'

/** Each link has seven. */
const MOST_REGISTRY_PARTS = 200_000
const MOST_LINKS = 30_000

/** A registry's lists, as far as they are known. */
interface KnownLinks {
  links: ListLink[]
  /** The digest of the answer that was checked last, and of the log that it was checked under. */
  stamp: string
  period: number
}

/** Resolves attested resources, each under its DID's checked log. @internal */
export class DidWebvhResolver implements RemoteResolver {
  readonly #sightings: Sightings
  readonly #logs: LogResolver
  readonly #objects: PeriodCache
  readonly #lists: PeriodCache
  readonly #links = new RecentMap<KnownLinks>(CACHED_LISTS)
  readonly #linkFetches = new SharedFetches<ListLink[]>()

  constructor(
    private readonly fetcher: Fetcher,
    private readonly cacheSeconds: number,
    historyStore: Store | undefined,
  ) {
    this.#sightings = new Sightings(historyStore)
    this.#logs = new LogResolver(fetcher, cacheSeconds, this.#sightings)
    this.#objects = new PeriodCache(CACHED_OBJECTS, cacheSeconds)
    this.#lists = new PeriodCache(CACHED_LISTS, cacheSeconds)
  }

  async schema(id: ResourceId): Promise<Schema | undefined> {
    return (await this.#object(Schema, RESOURCE_TYPES.schema, id))?.object
  }

  async definition(id: ResourceId): Promise<CredentialDefinition | undefined> {
    return (await this.#object(CredentialDefinition, RESOURCE_TYPES.definition, id))?.object
  }

  async keyPrivacyProof(id: ResourceId): Promise<KeyPrivacyProof | undefined> {
    const found = await this.#object(CredentialDefinition, RESOURCE_TYPES.definition, id)
    return fetchKeyPrivacyProof(this.fetcher, id.did, found?.proofEndpoint)
  }

  async registry(id: ResourceId): Promise<RevocationRegistryDefinition | undefined> {
    return (await this.#object(RevocationRegistryDefinition, RESOURCE_TYPES.registry, id))?.object
  }

  async statusList(id: ResourceId, at: number): Promise<RevocationStatusList | undefined> {
    const registry = await this.registry(id)
    if (!registry) return undefined
    const links =
      this.#settledLinks(id, at) ??
      (await this.#linkFetches.run(id.id, undefined, () => this.#fetchLinks(id)))
    const link = links.findLast(({ timestamp }) => timestamp <= at)
    return (
      link &&
      this.#lists.get(`${link.timestamp} ${link.hash} ${id.id}`, () => this.#fetchList(id, registry, link))
    )
  }

  /** Once a later list has begun, which one was in force at a time is known for good. */
  #settledLinks({ id }: ResourceId, at: number): ListLink[] | undefined {
    const known = this.#links.get(id)
    const newest = known?.links.at(-1)?.timestamp ?? 0
    const isSettled = at < newest && newest <= nowInSeconds()
    return isSettled && known?.period === currentPeriod(this.cacheSeconds) ? known.links : undefined
  }

  async #fetchLinks(id: ResourceId): Promise<ListLink[]> {
    // Read first, as a later fetch may overtake this one.
    const [seen, period] = [await this.#sightings.last(id.id), currentPeriod(this.cacheSeconds)]
    const by = await this.#logs.resolve(id.did)
    const text = by && (await this.#text(id, by, MOST_REGISTRY_BYTES))
    if (!by || text === undefined) return []
    const stamp = digest(text, by.versionId, seen?.name ?? '')
    const known = this.#links.get(id.id)
    if (known?.stamp === stamp && known.period === period) return known.links

    const resource = await this.#check(parseAnswer(id.did, text, MOST_REGISTRY_PARTS), id, by)
    const sent = resource ? readLinks(resource, id.did) : []
    const newest = sent.at(-1)
    refuseFutureList(id.did, newest?.timestamp)
    const earlier = seen ? [{ hash: seen.name, timestamp: seen.position }] : []
    if (!earlier.every((last) => sent.some((link) => isSameOrLater(link, last)))) throw wentBack(id.did)
    if (newest) await this.#sightings.record(id.id, { position: newest.timestamp, name: newest.hash })

    // A list that was seen stays in force for its time, even if a restored issuer no longer names it. But a registry
    // may leave out its oldest lists, and nothing tells when one from before its first link was replaced.
    const remembered = [...(this.#links.get(id.id)?.links ?? []), ...earlier].filter(
      ({ timestamp }) => timestamp >= (sent[0]?.timestamp ?? 0),
    )
    const byTime = new Map([...remembered, ...sent].map((link) => [link.timestamp, link]))
    const links = [...byTime.values()].sort((a, b) => a.timestamp - b.timestamp).slice(-MOST_LINKS)
    this.#links.set(id.id, { links, stamp, period })
    return links
  }

  async #fetchList(
    registryId: ResourceId,
    registry: RevocationRegistryDefinition,
    { hash, timestamp }: ListLink,
  ): Promise<RevocationStatusList> {
    const { did } = registryId
    const by = await this.#logs.resolve(did)
    const id = { id: resourceId(did, hash), did, hash }
    const resource = by && (await this.#resource(RESOURCE_TYPES.list, id, by, mostListBytes(registry)))
    if (!resource) throw badAnswer(did, 'lacks a status list that its registry names')
    const list = await readList(resource.content, registryId, registry)
    // Some issuers date a list only in its link.
    if (list.timestamp === undefined) return list.withTimestamp(timestamp)
    if (list.timestamp !== timestamp) throw badAnswer(did, "sent a status list whose time is not its link's")
    return list
  }

  /** The log comes first even for a cached object, so that a deactivation or a retired key counts within its `ttl`. */
  async #object<T extends { issuerId: string }>(type: IssuedKind<T>, resourceType: string, id: ResourceId) {
    const by = await this.#logs.resolve(id.did)
    if (!by) return undefined
    return this.#objects.get(`${type.kind} ${by.versionId} ${id.id}`, async () => {
      const maxBytes = resourceType === RESOURCE_TYPES.registry ? MOST_REGISTRY_BYTES : MOST_OBJECT_BYTES
      const resource = await this.#resource(resourceType, id, by, maxBytes)
      const object = resource && readIssued(type, resource.content, id.did)
      return object && { object, proofEndpoint: resource.metadata.keyPrivacyProofEndpoint }
    })
  }

  async #resource(
    type: string,
    id: ResourceId,
    by: Controller,
    maxBytes: number,
  ): Promise<Resource | undefined> {
    const text = await this.#text(id, by, maxBytes)
    if (text === undefined) return undefined
    const mostParts = type === RESOURCE_TYPES.registry ? MOST_REGISTRY_PARTS : undefined
    const resource = await this.#check(parseAnswer(id.did, text, mostParts), id, by)
    return resource?.metadata.resourceType === type ? resource : undefined
  }

  /** A key that the cached log lacks may be from a rotation since. */
  async #check(
    answer: Record<string, unknown>,
    id: ResourceId,
    cached: Controller,
  ): Promise<Resource | undefined> {
    const by = signingKeyOf(answer, id, cached) === undefined ? await this.#logs.refresh(id.did) : cached
    return by && readResource(answer, id, by)
  }

  /** A DID that has moved may have left its resources behind. */
  async #text({ did, hash }: ResourceId, by: Controller, maxBytes: number): Promise<string | undefined> {
    const [home, former] = [by.did, did].map((one) => originOf(one, this.fetcher.allowsHttp) + one.path)
    const from = (base = '') => this.fetcher.text(did, base, `/resources/${hash}`, maxBytes)
    return (await from(by.files ?? home)) ?? (by.did.id === did.id ? undefined : from(former))
  }
}

function isSameOrLater(link: ListLink, other: ListLink): boolean {
  return link.timestamp > other.timestamp || (link.timestamp === other.timestamp && link.hash === other.hash)
}
