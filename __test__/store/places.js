// Fresh places to keep a store, cleaned up after the test file that loads this one.
const { randomBytes } = require('node:crypto')
const { mkdtempSync, rmSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { MemoryStore } = require('anoncreds-napi')
const { Client } = require('pg')
const { describeIf } = require('../support/outside')
const { KEY, openAt } = require('./open')

const postgresUrl = process.env.ANONCREDS_TEST_POSTGRES
if (!postgresUrl && process.env.CI)
  throw new Error('CI needs PostgreSQL: run the tests through scripts/postgres.mjs')
const describePostgres = describeIf(
  postgresUrl,
  'ANONCREDS_TEST_POSTGRES is not set; see scripts/postgres.mjs',
)

const [folders, schemas, stores] = [[], [], []]
afterEach(() => Promise.all(stores.splice(0).map((store) => store.close())))
afterAll(async () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true })
  for (const schema of schemas) await sql(`DROP SCHEMA IF EXISTS ${schema} CASCADE`)
})

function newFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'anoncreds-store-')))
  return folders.at(-1)
}

function newFile() {
  return { path: join(newFolder(), 'store.db') }
}

function newSchema() {
  schemas.push(`test_${randomBytes(8).toString('hex')}`)
  return { connection: postgresUrl, schema: schemas.at(-1) }
}

/** Opens a store that is closed after the test. */
async function open(place, options) {
  stores.push(await openAt(place, options))
  return stores.at(-1)
}

async function sql(text, values) {
  const client = new Client(postgresUrl)
  await client.connect()
  try {
    return (await client.query(text, values)).rows
  } finally {
    await client.end()
  }
}

/** Defines a suite for each durable store. It is given a function that makes a new place. */
function describeDurable(title, suite) {
  describe(`${title}, on SQLite`, () => suite(newFile))
  describePostgres(`${title}, on PostgreSQL`, () => suite(newSchema))
}

/** Defines a suite for each store. It is given a function that makes an empty one. */
function describeEveryStore(title, suite) {
  describe(`${title}, in memory`, () => suite(async () => new MemoryStore()))
  describeDurable(title, (newPlace) => suite(() => open(newPlace())))
}

/** All of a store's records, without their revisions. */
async function contents(store) {
  const records = []
  for (const collection of await store.collections())
    for (const { id, value, tags } of await store.find(collection))
      records.push({ collection, id, value, tags })
  return records
}

module.exports = {
  KEY,
  contents,
  describeDurable,
  describeEveryStore,
  describePostgres,
  fails: (promise, code) => expect(promise).rejects.toMatchObject({ code }),
  fixturePath: (name) => join(__dirname, '..', 'fixtures', 'store', name),
  newFile,
  newFolder,
  newSchema,
  open,
  postgresUrl,
  sql,
}
