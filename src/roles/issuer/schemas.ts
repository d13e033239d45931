import { Schema } from '../../objects'
import { parseRecord, readJson, scan } from '../../store/records'
import { digest } from '../../support/digest'
import type { Definitions } from './definitions'
import type { IssuerContext } from './issuer-context'
import type { IssuerSchema } from './types'

const SCHEMAS = 'issuer.schemas'

/** The schemas that an issuer has published. Some ledgers name a schema by its hash, which the order of its attributes changes. */
export class Schemas {
  constructor(
    private readonly context: IssuerContext,
    private readonly definitions: Definitions,
  ) {}

  async publish(given: Schema): Promise<string> {
    const { store, key } = this.context
    const { issuerId, name, version } = given
    const id = this.#recordId(given)
    for (;;) {
      const found = await readJson<IssuerSchema>(store, SCHEMAS, id)
      const known = await this.#choose(given, found?.value)
      const attributes = known?.attributes ?? given.attributes
      const schema = Schema.create({ issuerId, name, version, attributes })
      // The store may have outlived its ledger, and some ledgers give a new id each time that they are asked.
      const isPublished = known && (await this.context.resolve((lookup) => lookup.schema(known.schemaId)))
      const schemaId = isPublished
        ? known.schemaId
        : await this.context.publish((publisher) => publisher.publishSchema(schema))
      if (found && (isPublished || schemaId === found.value.schemaId)) return schemaId
      const value = JSON.stringify({ schemaId, name, version, attributes } satisfies IssuerSchema)
      const ifRevision = found?.revision ?? null
      if (await store.commit([{ collection: SCHEMAS, id, value, tags: [key], ifRevision }])) return schemaId
    }
  }

  async all(): Promise<IssuerSchema[]> {
    const recorded: IssuerSchema[] = []
    for await (const record of scan(this.context.store, SCHEMAS, { tags: [this.context.key] }))
      recorded.push(parseRecord(record))
    return [...recorded, ...(await this.#unrecorded(recorded))].sort(
      (one, other) =>
        one.name.localeCompare(other.name, 'en') ||
        one.version.localeCompare(other.version, 'en', { numeric: true }),
    )
  }

  /** Version 0.1 may have published both orders, each with keys of its own, so the same order comes first. */
  async #choose(given: Schema, recorded: IssuerSchema | undefined): Promise<IssuerSchema | undefined> {
    const hasSameOrder = ({ attributes }: IssuerSchema) =>
      digest(...attributes) === digest(...given.attributes)
    if (recorded && hasSameOrder(recorded)) return recorded
    const older = (await this.#unrecorded(recorded ? [recorded] : [])).filter(
      (schema) => this.#recordId(schema) === this.#recordId(given),
    )
    return older.find(hasSameOrder) ?? recorded ?? older[0]
  }

  /** Version 0.1 kept no record of schemas, but its definitions name them. */
  async #unrecorded(recorded: IssuerSchema[]): Promise<IssuerSchema[]> {
    const seen = new Set(recorded.map(({ schemaId }) => schemaId))
    const found: IssuerSchema[] = []
    for await (const { definition } of this.definitions.all()) {
      const { schemaId } = definition
      if (seen.has(schemaId) || !schemaId.startsWith(this.context.id)) continue
      seen.add(schemaId)
      const schema = await this.context.resolve((lookup) => lookup.schema(schemaId))
      if (schema?.issuerId === this.context.id)
        found.push({ schemaId, name: schema.name, version: schema.version, attributes: schema.attributes })
    }
    return found
  }

  #recordId({ name, version, attributes }: Omit<IssuerSchema, 'schemaId'>): string {
    return digest(this.context.key, name, version, ...[...attributes].sort())
  }
}
