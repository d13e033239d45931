// What one issuer publishes, and under which ids and URLs. Published ids are in credentials: they can never change.
import { StoreLedger } from '..'
import { LIST_TIMES, seriesId, seriesUpTo } from '../store/records'
import type { Naming } from '../store/store-publisher'
import type { Store } from '../../store'
import { contentHash } from './content-hash'
import { type DidDocument, SERVICE_NAME, writeDocument } from './did-document'
import type { WebDid } from './ids'

/** @internal */
export type ObjectFolder = 'schema' | 'credDef' | 'revRegDef'

/** @internal */
export class Site extends StoreLedger {
  /** The path of the service's endpoint. */
  readonly servicePath: string
  readonly endpoint: string
  readonly #store: Store

  constructor(
    readonly did: WebDid,
    origin: string,
    store: Store,
  ) {
    super({ store })
    this.#store = store
    this.servicePath = `${did.path}/anoncreds/v1`
    this.endpoint = origin + this.servicePath
  }

  get document(): DidDocument {
    return writeDocument(this.did.id, this.endpoint)
  }

  idOf(folder: ObjectFolder, hash: string): string {
    return `${this.did.id}?service=${SERVICE_NAME}&relativeRef=/${folder}/${hash}`
  }

  /** When the last list before a time began. */
  listBefore(registryId: string, time: number): Promise<number | undefined> {
    const range = { above: seriesUpTo(registryId).above, below: seriesId(registryId, time) }
    return this.#firstTime({ ...range, descending: true })
  }

  /** When the first list after a time begins. */
  listAfter(registryId: string, time: number): Promise<number | undefined> {
    return this.#firstTime({ above: seriesId(registryId, time), below: seriesUpTo(registryId).below })
  }

  protected override get naming(): Naming {
    return {
      schema: (schema) => this.idOf('schema', contentHash(schema.toJSON())),
      definition: (definition) => this.idOf('credDef', contentHash(definition.toJSON())),
      registry: (registry) => this.idOf('revRegDef', contentHash(registry.toJSON())),
      tails: ({ tailsHash }) => `${this.endpoint}/tails/${tailsHash}`,
    }
  }

  async #firstTime(range: {
    above: string
    below: string
    descending?: boolean
  }): Promise<number | undefined> {
    const [entry] = await this.#store.find(LIST_TIMES, { ...range, limit: 1 })
    return entry && Number(entry.id.split('/')[1])
  }
}
