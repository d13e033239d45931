import type { SealedChange } from '../backend'
import type { Query } from './connections'
import { splitTags } from './reads'

type Old = { revision: string | null; tags: Buffer | null }

/** Checks the conditions and applies the changes. The caller holds the locks that keep both true. @internal */
export async function applyChanges(query: Query, schema: string, changes: SealedChange[]): Promise<boolean> {
  const [records, tags] = [`"${schema}".anoncreds_records`, `"${schema}".anoncreds_tags`]
  const old = await query<Old>(
    `SELECT revision, tags FROM unnest($1::bytea[], $2::bytea[]) WITH ORDINALITY wanted (collection, id, position)
     LEFT JOIN LATERAL (
       SELECT revision, tags FROM ${records} WHERE collection = wanted.collection AND id = wanted.id LIMIT 1
     ) record ON true ORDER BY position`,
    names(changes),
  )
  if (changes.some(({ ifRevision }, n) => ifRevision !== undefined && ifRevision !== old[n]?.revision))
    return false

  const before = changes.map(({ id }, n) => ({ id, tags: old[n]?.tags ?? Buffer.alloc(0) }))
  const kept = changes.filter(({ sealed }) => sealed)
  // A parameter each, since `pg` sends an array's bytes as hexadecimal text.
  const sealed = kept.map((_, n) => `$${11 + n}::bytea`).join()
  // The parts of one statement run in no set order, so no two of them touch the same row.
  await query(
    `WITH untagged AS (
       DELETE FROM ${tags} WHERE (tag, id) IN (SELECT * FROM unnest($1::bytea[], $2::bytea[]))
     ), tagged AS (
       INSERT INTO ${tags} (tag, id) SELECT * FROM unnest($3::bytea[], $4::bytea[])
     ), deleted AS (
       DELETE FROM ${records} WHERE (collection, id) IN (SELECT * FROM unnest($5::bytea[], $6::bytea[]))
     )
     INSERT INTO ${records} (collection, id, revision, tags, sealed)
     SELECT * FROM unnest($7::bytea[], $8::bytea[], $9::text[], $10::bytea[], ARRAY[${sealed}]::bytea[])
     ON CONFLICT (collection, id) DO UPDATE
     SET revision = excluded.revision, tags = excluded.tags, sealed = excluded.sealed`,
    [
      ...tagsOnlyIn(before, changes),
      ...tagsOnlyIn(changes, before),
      ...names(changes.filter(({ sealed }) => !sealed)),
      ...names(kept),
      kept.map((change) => change.revision),
      kept.map((change) => change.tags),
      ...kept.map((change) => change.sealed),
    ],
  )
  return true
}

function names(changes: SealedChange[]): [collections: Buffer[], ids: Buffer[]] {
  return [changes.map(({ collection }) => Buffer.from(collection)), changes.map(({ id }) => Buffer.from(id))]
}

type Tagged = { id: string; tags: Buffer }

/** The index rows that records have in one state and not in the other. */
function tagsOnlyIn(state: Tagged[], other: Tagged[]): [tags: Buffer[], ids: Buffer[]] {
  const rows = state.flatMap(({ id, tags }, n) => {
    const shared = new Set(splitTags((other[n] as Tagged).tags).map((tag) => tag.toString('hex')))
    return splitTags(tags).flatMap((tag) => (shared.has(tag.toString('hex')) ? [] : { tag, id }))
  })
  return [rows.map(({ tag }) => tag), rows.map(({ id }) => Buffer.from(id))]
}
