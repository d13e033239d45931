// Export files: as bytes, as a header with its checksum put right, and as frames that are sealed with the right key.
const assert = require('node:assert')
const { createHash } = require('node:crypto')
const { readFileSync, rmSync, writeFileSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { exportStore, importStore, MemoryStore, SqliteStore } = require('anoncreds-napi')
const { readSeeds } = require('../../corpus')
const { byKind, internal, parseJson, unlessRefused } = require('../support')

const { Keys } = internal('store/keys')
const key = Buffer.alloc(32, 7)
const path = join(tmpdir(), `anoncreds-fuzz-${process.pid}.export`)
const START = Buffer.from('anoncreds-napi export\n\0\0\0\x01')
const RECORDS = [
  { collection: 'keys', id: '', value: '', tags: [] },
  { collection: 'notes', id: 'a\0b', value: '{"name":"Zoë 😀"}', tags: ['all', 'first'] },
  { collection: 'notes', id: 'é', value: 'second', tags: ['all'] },
]

/** @param {Buffer} bytes */
const withLength = (bytes) =>
  Buffer.concat([Buffer.from(bytes.length.toString(16).padStart(8, '0'), 'hex'), bytes])

/** @param {{ collection: string, id: string, value: string, tags?: string[] }[]} records */
const inOrder = (records) =>
  records
    .map(({ collection, id, value, tags }) =>
      JSON.stringify([collection, id, value, [...new Set(tags)].sort()]),
    )
    .sort()
    .join()

/**
 * What a store holds after it imports a file, or undefined if it refuses, which must leave it empty.
 * @param {Buffer} file
 * @param {import('anoncreds-napi').Store} store
 */
async function imported(file, store = new MemoryStore()) {
  writeFileSync(path, file)
  const refusals = ['STORE_DAMAGED', 'STORE_TOO_NEW', 'STORE_WRONG_KEY']
  const result = await unlessRefused(refusals, () => importStore({ store, path, key })).finally(() =>
    rmSync(path),
  )
  const records = []
  for (const collection of await store.collections())
    for (const record of await store.find(collection)) records.push({ collection, ...record })
  await store.close()
  assert.equal(records.length, result?.records ?? 0)
  return result && inOrder(records)
}

/** @param {Buffer} file */
async function importedToSqlite(file) {
  const database = `${path}.db`
  try {
    return await imported(file, await SqliteStore.open({ path: database, key }))
  } finally {
    rmSync(database)
  }
}

/** @param {Buffer} file */
function split(file) {
  const end = START.length + 4 + file.readUInt32BE(START.length)
  return { header: file.subarray(START.length + 4, end), frames: file.subarray(end) }
}

async function start() {
  const honest = /** @type {Buffer} */ (readSeeds('export-files').get('file')).subarray('file\n'.length)
  const { header, frames } = split(honest)
  const keys = await Keys.unlock(header, key)

  /** @param {Buffer} file */
  async function onlyIfHonest(file) {
    const accepted = file.equals(honest)
    assert.equal(await imported(file), accepted ? inOrder(RECORDS) : undefined)
    return accepted
  }

  return byKind({
    file: onlyIfHonest,
    header(body) {
      const checksum = createHash('sha256').update(body).digest().subarray(0, 8)
      return onlyIfHonest(Buffer.concat([START, withLength(Buffer.concat([body, checksum])), frames]))
    },
    async frames(input) {
      const json = parseJson(input)
      const values = Array.isArray(json) ? json.map((frame) => JSON.stringify(frame)) : [input.toString()]
      /** @type {{ sealed: Buffer }[]} */
      const sealed = await keys.seal(
        values.map((value, id) => ({
          collection: 'export',
          revision: 'version 1',
          id: `${id}`,
          value,
          tags: [],
        })),
      )
      const file = Buffer.concat([
        START,
        withLength(header),
        ...sealed.map((frame) => withLength(frame.sealed)),
      ])
      const records = await imported(file)
      if (records !== undefined) assert.equal(records, inOrder(json.flat()))
      // What one kind of store takes, another does. Making a database is slow, so only some inputs try it.
      if (input.length % 32 === 0) assert.equal(await importedToSqlite(file), records)
      return records !== undefined
    },
  })
}

async function seeds() {
  const store = new MemoryStore()
  await store.commit(RECORDS)
  await exportStore({ store, path, key })
  const file = readFileSync(path)
  rmSync(path)
  return {
    file: Buffer.concat([Buffer.from('file\n'), file]),
    header: Buffer.concat([Buffer.from('header\n'), split(file).header.subarray(0, -8)]),
    frames: `frames\n${JSON.stringify([RECORDS.slice(0, 2), RECORDS.slice(2), []])}`,
  }
}

module.exports = { start, seeds }
