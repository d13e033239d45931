import type { Store } from '../../store'
import type { Ed25519Key } from '../../support/ed25519-key'
import { LoadCache } from '../../support/load-cache'
import { BASE58_DIGIT } from '../../support/multibase'
import type { Publisher, PublisherIdentity } from '../ledger'
import type { Naming } from '../store/store-publisher'
import { objectReply, type Reply, type Route, textReply } from '../web/replies'
import { MOST_OBJECT_BYTES } from '../web/resolved-objects'
import { Site } from '../web/site'
import { didFilePath, type WebDid } from '../web/web-did'
import { contentHash, MULTIHASH_PATTERN, resourceId } from './ids'
import { ListIndex } from './list-index'
import { type OwnDid, readOwnDid, rotateDid } from './own-did'
import { type ListLink, MOST_REGISTRY_BYTES, RESOURCE_TYPES, writeLink, writeResource } from './resources'

const ROUTE = new RegExp(
  `^/(?:(resources|key-privacy-proofs)/(z${MULTIHASH_PATTERN})|tails/(${BASE58_DIGIT}{32,44}))$`,
)
const CACHED_RESOURCES = 64
/** A rotation changes the log and every proof, and a revocation changes its registry. */
const CHANGING = 'no-store'

/**
 * One did:webvh issuer's log and objects. A resource is signed when it is served, so a rotation needs no second pass
 * over what was published, and a registry's links cannot fall behind its lists.
 * @internal
 */
export class DidWebvhSite extends Site {
  readonly #base: string
  readonly #index = new ListIndex(this, this.store)
  readonly #signed = new LoadCache<string | undefined>(CACHED_RESOURCES)

  constructor(did: WebDid, origin: string, store: Store) {
    super(did, store)
    this.#base = origin + did.path
  }

  get documentPath(): string {
    return didFilePath(this.did, 'did.jsonl')
  }

  async documentReply(): Promise<Reply> {
    return textReply((await this.own()).log, CHANGING, 'text/jsonl')
  }

  route(path: string): Route | undefined {
    const [, folder, hash, tailsHash] =
      (path.startsWith(this.did.path) && ROUTE.exec(path.slice(this.did.path.length))) || []
    if (tailsHash) return () => this.tailsReply(tailsHash)
    if (!hash) return undefined
    if (folder === 'resources') return () => this.#resourceReply(hash)
    return async () => objectReply(await this.getKeyPrivacyProof(resourceId(this.did, hash)))
  }

  own(): Promise<OwnDid> {
    return readOwnDid(this.store, this.did.id)
  }

  rotate(rotationKey: Uint8Array | undefined): Promise<string> {
    return rotateDid(this.store, this.did.id, rotationKey)
  }

  override async publisher(identity: PublisherIdentity): Promise<Publisher> {
    // Without the DID's keys, nothing that is published could be served.
    await this.own()
    const publisher = await super.publisher(identity)
    const publishList = publisher.publishStatusList.bind(publisher)
    publisher.publishStatusList = async (...lists) => {
      const isPublished = await publishList(...lists)
      // The list is in force whatever becomes of this: serving indexes what is missing.
      if (isPublished) await this.#indexNewest(lists[0].registryId ?? '').catch(() => {})
      return isPublished
    }
    return publisher
  }

  protected override get naming(): Naming {
    const idOf = (object: { toJSON(): unknown }) => resourceId(this.did, contentHash(object.toJSON()))
    return {
      schema: idOf,
      definition: idOf,
      registry: idOf,
      tails: ({ tailsHash }) => `${this.#base}/tails/${tailsHash}`,
    }
  }

  async #indexNewest(registryId: string): Promise<void> {
    const newest = await this.#index.newest(registryId)
    if (newest) await this.#index.add(registryId, newest.timestamp)
  }

  async #resourceReply(hash: string): Promise<Reply | undefined> {
    const id = resourceId(this.did, hash)
    const [{ signingKey }, newest] = await Promise.all([this.own(), this.#index.newest(id)])
    const text = await this.#signed.get(`${signingKey.multikey} ${hash} ${newest?.hash}`, () =>
      this.#sign(hash, signingKey),
    )
    return text === undefined ? undefined : textReply(text, CHANGING)
  }

  async #sign(hash: string, key: Ed25519Key): Promise<string | undefined> {
    const id = resourceId(this.did, hash)
    const sign = (
      type: keyof typeof RESOURCE_TYPES,
      object: { toJSON(): object },
      metadata: object,
      links?: ListLink[],
    ) =>
      writeResource(this.did, key, {
        content: object.toJSON(),
        metadata: { resourceType: RESOURCE_TYPES[type], ...metadata },
        links,
      })

    const registry = await this.getRegistry(id)
    if (registry)
      return sign('registry', registry, { resourceName: registry.tag }, await this.#links(id, hash))
    const definition = await this.getDefinition(id)
    const keyPrivacyProofEndpoint = `${this.#base}/key-privacy-proofs/${hash}`
    if (definition)
      return sign('definition', definition, { resourceName: definition.tag, keyPrivacyProofEndpoint })
    const schema = await this.getSchema(id)
    if (schema) return sign('schema', schema, { resourceName: schema.name })
    const list = await this.#index.find(hash)
    return (
      list && sign('list', list, { resourceName: (await this.getRegistry(list.registryId ?? ''))?.tag ?? '' })
    )
  }

  /** As many of the newest as a resolver will take. */
  #links(registryId: string, hash: string) {
    const linkBytes = JSON.stringify(writeLink(this.did, { hash, timestamp: 2 ** 32 })).length + 1
    return this.#index.links(registryId, Math.floor((MOST_REGISTRY_BYTES - MOST_OBJECT_BYTES) / linkBytes))
  }
}
