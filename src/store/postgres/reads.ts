import type { SealedRow, Selection } from '../backend'
import { type Query, STANDBY_COLUMN } from './connections'
import { checkMeta, type Meta } from './schema'

const TAG_HASH_BYTES = 16

/** @internal */
export function splitTags(hashes: Buffer): Buffer[] {
  const starts = Array.from(
    { length: Math.ceil(hashes.length / TAG_HASH_BYTES) },
    (_, n) => n * TAG_HASH_BYTES,
  )
  return starts.map((start) => hashes.subarray(start, start + TAG_HASH_BYTES))
}

/** Reads rows, and in the same statement the header that they are sealed under. @internal */
export class Reads {
  constructor(
    private readonly query: Query,
    private readonly schema: string,
    private readonly header: Buffer,
  ) {}

  async select({
    collection,
    tags,
    low,
    high,
    descending,
    limit,
    maxBytes,
  }: Selection): Promise<SealedRow[]> {
    const order = descending ? 'DESC' : 'ASC'
    const records = `SELECT id, revision, sealed FROM "${this.schema}".anoncreds_records WHERE collection = $1`
    // Shown the limit, a planner that thinks the collection is smaller than that would sort all of it.
    const page =
      tags.length === 0
        ? `${records} AND id >= $2 AND id < $3 ORDER BY id ${order} LIMIT (SELECT $4::integer)`
        : `SELECT record.* FROM (${this.#leapfrog(descending)}) hit, LATERAL (${records} AND id = hit.id LIMIT 1) record`
    const rows = await this.#withMeta<{ id: Buffer; revision: string; sealed: Buffer }>(
      `SELECT id, revision, sealed FROM (
         SELECT *, sum(octet_length(sealed)) OVER (ORDER BY id ${order}) - octet_length(sealed) AS bytes_before
         FROM (${page}) page
       ) sized WHERE bytes_before < $5`,
      [Buffer.from(collection), low, high, limit, maxBytes, ...(tags.length > 0 ? [splitTags(tags)] : [])],
      order,
    )
    return rows.map(({ id, revision, sealed }) => ({ id: id.toString(), revision, sealed }))
  }

  /** One index seek for each name. */
  async collections(): Promise<string[]> {
    const after = (name: string) => `(
      SELECT collection FROM "${this.schema}".anoncreds_records WHERE collection > ${name} ORDER BY collection LIMIT 1
    )`
    const rows = await this.#withMeta<{ id: Buffer }>(
      `WITH RECURSIVE names (id) AS (
         SELECT ${after(`''::bytea`)} UNION ALL SELECT ${after('names.id')} FROM names WHERE names.id IS NOT NULL
       ) SELECT id FROM names`,
    )
    return rows.map(({ id }) => id.toString())
  }

  async count(): Promise<number> {
    const [row] = await this.#withMeta<{ id: string }>(
      `SELECT count(*) AS id FROM "${this.schema}".anoncreds_records`,
    )
    return Number(row?.id)
  }

  async checkHeader(): Promise<void> {
    const [meta] = await this.query<Meta>(
      `SELECT version, header, ${STANDBY_COLUMN} FROM "${this.schema}".anoncreds_meta`,
    )
    checkMeta(meta, this.header)
  }

  /**
   * A leapfrog join: each round finds every tag's next id, and jumps to the furthest of them, or past it if they
   * agree. The cost follows the rarest tag, which the planner could not pick out among hashes.
   */
  #leapfrog(descending: boolean): string {
    const [start, range, order, furthestFirst, onward] = descending
      ? ['$3', 'id >= $2 AND id < walk.bound', 'DESC', 'ASC', 'NOT step.agreed']
      : ['$2', 'id >= walk.bound AND id < $3', 'ASC', 'DESC', 'step.agreed']
    // An id followed by a zero byte is the lowest name above it.
    return `
      WITH RECURSIVE walk (bound, id, agreed) AS (
        SELECT ${start}::bytea, NULL::bytea, false
        UNION ALL
        SELECT CASE WHEN ${onward} THEN step.id || decode('00', 'hex') ELSE step.id END,
          step.id, step.agreed
        FROM walk, LATERAL (
          SELECT (array_agg(next.id ORDER BY next.id ${furthestFirst}))[1] AS id, count(DISTINCT next.id) = 1 AS agreed
          FROM unnest($6::bytea[]) wanted (tag), LATERAL (
            SELECT id FROM "${this.schema}".anoncreds_tags WHERE tag = wanted.tag AND ${range} ORDER BY id ${order} LIMIT 1
          ) next
          HAVING count(*) = cardinality($6::bytea[])
        ) step
      ) SELECT id FROM walk WHERE agreed LIMIT $4`
  }

  async #withMeta<Row extends { id: unknown }>(
    text: string,
    values: unknown[] = [],
    order = 'ASC',
  ): Promise<Row[]> {
    const rows = await this.query<Row & Meta>(
      `SELECT * FROM (SELECT version, header, ${STANDBY_COLUMN} FROM "${this.schema}".anoncreds_meta LIMIT 1) meta
       LEFT JOIN (${text}) found ON true ORDER BY id ${order}`,
      values,
    )
    checkMeta(rows[0], this.header)
    return rows.filter(({ id }) => id !== null)
  }
}
