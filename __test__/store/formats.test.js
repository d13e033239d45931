// The fixtures were written by the first release of each format, and must never be made again.
const { createDecipheriv, createHash, createHmac } = require('node:crypto')
const { copyFileSync, readFileSync } = require('node:fs')
const { importStore, MemoryStore } = require('anoncreds-napi')
const { contents, describePostgres, fixturePath, KEY, newFile, newSchema, open, sql } = require('./places')

const passphrase = 'caf\u00e9 frozen'
const records = [
  { collection: 'keys', id: '', value: '', tags: [] },
  { collection: 'notes', id: 'a\0b', value: '{"name":"Zoë 😀"}', tags: ['all', 'first'] },
  { collection: 'notes', id: 'é', value: 'second', tags: ['all'] },
]
const postgresDump = readFileSync(fixturePath('postgres-v1.sql'), 'utf8')

async function expectToWork(store) {
  expect(await contents(store)).toEqual(records)
  const [{ id, revision }] = await store.find('notes', { tags: ['all', 'first'] })
  expect(await store.commit([{ collection: 'notes', id, value: null, ifRevision: revision }])).toBe(true)
  expect(await store.find('notes', { tags: ['all'] })).toMatchObject([{ id: 'é' }])
}

test('an SQLite file of version 1 opens', async () => {
  const place = newFile()
  copyFileSync(fixturePath('sqlite-v1.db'), place.path)
  await expectToWork(await open(place, { passphrase }))
})

test('an export of version 1 imports', async () => {
  const store = new MemoryStore()
  await importStore({ store, path: fixturePath('export-v1.bin'), passphrase })
  await expectToWork(store)
})

describePostgres('PostgreSQL tables of version 1', () => {
  test('open after a dump and a restore under another name', async () => {
    const place = newSchema()
    await sql(postgresDump.replaceAll('frozen_schema', place.schema))
    await expectToWork(await open(place))
  })
})

test("the encryption is what docs/explanations/architecture.md says, by Node's own primitives", () => {
  const withLength = (bytes) => [Buffer.from(bytes.length.toString(16).padStart(8, '0'), 'hex'), bytes]
  const join = (...fields) => Buffer.concat(fields.flatMap((field) => withLength(Buffer.from(field))))
  const derive = (key, ...fields) =>
    createHmac('sha256', key)
      .update(join(...fields))
      .digest()
  function unseal(key, context, sealed) {
    const cipher = createDecipheriv(
      'aes-256-gcm',
      derive(key, 'seal', sealed.subarray(0, 24)),
      Buffer.alloc(12),
    )
    cipher.setAAD(context).setAuthTag(sealed.subarray(-16))
    return Buffer.concat([cipher.update(sealed.subarray(24, -16)), cipher.final()])
  }
  const row = (pattern) => pattern.exec(postgresDump).slice(1)
  const header = Buffer.from(row(/anoncreds_meta VALUES \(true, 1, '\\x(\w+)'/)[0], 'hex')
  const [revision, hashes, sealed] = row(/'\\x610062', '([\w-]+)', '\\x(\w+)', '\\x(\w+)'/)

  expect(header.subarray(-8)).toEqual(
    createHash('sha256').update(header.subarray(0, -8)).digest().subarray(0, 8),
  )
  const wrappingKey = derive(KEY, 'anoncreds-napi store key', header.subarray(1, 17))
  const dataKey = unseal(wrappingKey, header.subarray(0, 17), header.subarray(17, -8))
  const { collection, id, value, tags } = records[1]
  expect(unseal(dataKey, join(collection, id, revision), Buffer.from(sealed, 'hex'))).toEqual(
    join(value, ...tags),
  )
  expect(hashes).toBe(
    tags.map((tag) => derive(dataKey, 'tag', collection, tag).toString('hex', 0, 16)).join(''),
  )
})
