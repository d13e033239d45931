import type { Store } from '../../store'
import type { Naming } from '../store/store-publisher'
import { objectReply, type Reply, type Route, textReply, UNCHANGING } from '../web/replies'
import { Site } from '../web/site'
import { didFilePath, type WebDid } from '../web/web-did'
import { contentHash, HASH_PATTERN } from './content-hash'
import { type DidDocument, SERVICE_NAME, writeDocument } from './did-document'

const ROUTE = new RegExp(
  `^/(schema|credDef|keyPrivacyProof|revRegDef|revStatus|tails)/(${HASH_PATTERN})(?:/(\\d{1,20}))?$`,
)
/** A request may ask for any 64-bit time, as a way to say "the latest". */
const LAST_TIME = Number.MAX_SAFE_INTEGER

/** One did:web issuer's objects, under its AnonCreds service. @internal */
export class DidWebSite extends Site {
  readonly #servicePath: string
  readonly #endpoint: string

  constructor(did: WebDid, origin: string, store: Store) {
    super(did, store)
    this.#servicePath = `${did.path}/anoncreds/v1`
    this.#endpoint = origin + this.#servicePath
  }

  get document(): DidDocument {
    return writeDocument(this.did.id, this.#endpoint)
  }

  get documentPath(): string {
    return didFilePath(this.did, 'did.json')
  }

  async documentReply(): Promise<Reply> {
    return textReply(JSON.stringify(this.document), 'public, max-age=300')
  }

  route(path: string): Route | undefined {
    if (!path.startsWith(`${this.#servicePath}/`)) return undefined
    return () => this.#reply(path.slice(this.#servicePath.length))
  }

  protected override get naming(): Naming {
    return {
      schema: (schema) => this.#idOf('schema', contentHash(schema.toJSON())),
      definition: (definition) => this.#idOf('credDef', contentHash(definition.toJSON())),
      registry: (registry) => this.#idOf('revRegDef', contentHash(registry.toJSON())),
      tails: ({ tailsHash }) => `${this.#endpoint}/tails/${tailsHash}`,
    }
  }

  #idOf(folder: 'schema' | 'credDef' | 'revRegDef', hash: string): string {
    return `${this.did.id}?service=${SERVICE_NAME}&relativeRef=/${folder}/${hash}`
  }

  async #reply(path: string): Promise<Reply | undefined> {
    const [, folder, hash, time] = ROUTE.exec(path) ?? []
    if (!hash || (folder === 'revStatus') !== (time !== undefined)) return undefined
    switch (folder) {
      case 'schema':
        return resource(await this.getSchema(this.#idOf(folder, hash)))
      case 'credDef': {
        const metadata = { keyPrivacyProofEndpoint: `${this.#endpoint}/keyPrivacyProof/${hash}` }
        return resource(await this.getDefinition(this.#idOf(folder, hash)), metadata)
      }
      case 'keyPrivacyProof':
        return objectReply(await this.getKeyPrivacyProof(this.#idOf('credDef', hash)))
      case 'revRegDef': {
        // The method's text has one name for the endpoint, and its deployed client reads another.
        const url = `${this.#endpoint}/revStatus/${hash}`
        const metadata = { revocationStatusListEndpoint: url, statusListEndpoint: url }
        return resource(await this.getRegistry(this.#idOf(folder, hash)), metadata)
      }
      case 'revStatus':
        return this.#listReply(this.#idOf('revRegDef', hash), Math.min(Number(time), LAST_TIME))
      default:
        return this.tailsReply(hash)
    }
  }

  async #listReply(registryId: string, at: number): Promise<Reply | undefined> {
    // In this order, no list can have come between the two: once there is a later one, the answer is final.
    const next = await this.listAfter(registryId, at)
    const list = await this.getStatusList(registryId, at)
    if (list?.timestamp === undefined) return undefined
    const previous = await this.listBefore(registryId, list.timestamp)
    const metadata = { previousVersionId: String(previous ?? ''), nextVersionId: String(next ?? '') }
    return resource(list, metadata, next === undefined ? 'no-store' : UNCHANGING)
  }
}

function resource(object?: { jsonText: string }, metadata = {}, caching = UNCHANGING): Reply | undefined {
  return (
    object &&
    textReply(`{"resource":${object.jsonText},"resourceMetadata":${JSON.stringify(metadata)}}`, caching)
  )
}
