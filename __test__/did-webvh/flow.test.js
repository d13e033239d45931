const { randomBytes } = require('node:crypto')
const { DidWebvhLedger, Issuer, MemoryStore, Verifier } = require('anoncreds-napi')
const { LISTS, listTimeRecord, seriesId } = require('../../dist/ledger/store/records')
const { issueTo, network } = require('../did-web/support')
const { hostIssuer, outcomeOf } = require('./support')

const open = (options) => new DidWebvhLedger({ network, ...options })
const now = () => Math.floor(Date.now() / 1000)
const entriesOf = async ({ ledger }) => (await ledger.didLog()).trim().split('\n').map(JSON.parse)
const ask = (verifier) => verifier.request({ from: { definitionId }, reveal: ['name'], notRevoked: true })
const check = async (verifier, { holder }) => {
  const request = await ask(verifier)
  return verifier.verify({ request, presentation: await holder.present({ request }) })
}
let author, city, definitionId, ada, bob

beforeAll(async () => {
  ;[author, city] = [await hostIssuer({ name: 'other.test', path: '' }), await hostIssuer()]
  definitionId = await city.issuer.publishDefinition({
    schemaId: author.schemaId,
    revocable: true,
    registrySize: 8,
  })
  ;[ada, bob] = [await issueTo(open(), city, definitionId), await issueTo(open(), city, definitionId)]
})
afterAll(() => city.issuer.flush())

test('a revocation is seen at once by a verifier and holders whose caches are warm', async () => {
  const verifier = new Verifier({ ledger: open({ allowedIssuers: [city.id, author.id] }) })
  expect(await check(verifier, bob)).toMatchObject({
    verified: true,
    credentials: [{ issuerId: city.id, revocation: { status: 'not-revoked' } }],
  })
  const before = now()
  await city.issuer.revoke({ revocationId: bob.revocationId })
  const request = await ask(verifier)
  await expect(bob.holder.present({ request })).rejects.toMatchObject({ code: 'CREDENTIAL_REVOKED' })
  const earlier = JSON.stringify(request).replace(/"(from|to)":\d+/g, `"$1":${before}`)
  const stale = await bob.holder.present({ request: earlier })
  expect((await verifier.verify({ request, presentation: stale })).reason.code).toBe('TIMESTAMP_OUT_OF_RANGE')
  expect((await verifier.verify({ request: earlier, presentation: stale })).verified).toBe(true)
  expect((await check(verifier, ada)).verified).toBe(true)
  expect(await open().getStatusList(ada.registryId, 1)).toBeUndefined()
})

test('a rotation by another process keeps every id, for warm resolvers and new ones', async () => {
  const warm = new Verifier({ ledger: open() })
  await check(warm, ada)
  const versionId = await open({ host: { issuerId: city.id, store: city.store } }).rotateKeys()
  const [first, second] = await entriesOf(city)
  expect(second.versionId).toBe(versionId)
  expect(JSON.stringify(second)).not.toContain(first.parameters.updateKeys[0])
  expect(JSON.stringify(second)).not.toContain(first.state.verificationMethod[0].publicKeyMultibase)
  for (const verifier of [warm, new Verifier({ ledger: open() })])
    expect((await check(verifier, ada)).verified).toBe(true)
})

test('processes that create, rotate and revoke at once leave one valid log and lose no list', async () => {
  const [store, location] = [new MemoryStore(), 'city.test/a/b']
  const dids = await Promise.all([1, 2, 3].map(() => DidWebvhLedger.createDid({ location, store })))
  expect(new Set(dids).size).toBe(1)

  const credentials = [await issueTo(open(), city, definitionId), await issueTo(open(), city, definitionId)]
  const { length } = await entriesOf(city)
  await Promise.all(
    credentials.flatMap(({ revocationId }) => {
      const ledger = open({ host: { issuerId: city.id, store: city.store } })
      return [
        ledger.rotateKeys(),
        new Issuer({ id: city.id, ledger, store: city.store }).revoke({ revocationId }),
      ]
    }),
  )
  expect(await entriesOf(city)).toHaveLength(length + 2)
  const list = await open().getStatusList(ada.registryId)
  expect([1, 3, 4].map((index) => list.isRevoked(index))).toEqual([false, true, true])
})

test('lists that a crash left out of the index are served all the same', async () => {
  const collection = 'ledger.webvh-list-hashes'
  const records = await city.store.find(collection)
  expect(records.length).toBeGreaterThan(0)
  await city.store.commit(records.map(({ id }) => ({ collection, id, value: null })))
  city.server.handler = open({ host: { issuerId: city.id, store: city.store } }).handler()
  const own = await city.ledger.getStatusList(ada.registryId)
  expect((await open().getStatusList(ada.registryId)).toJSON()).toEqual(own.toJSON())
})

test("a list that takes a withdrawn one's time is served in its place", async () => {
  const town = await hostIssuer()
  const { store, issuer, schemaId } = town
  const definition = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 4 })
  const { registryId } = await issueTo(town.ledger, town, definition)
  await issuer.flush()
  const withdrawn = (await open().getStatusList(registryId)).toJSON()
  const replacement = { ...withdrawn, revocationList: [0, 1, 0, 0] }
  const id = seriesId(registryId, withdrawn.timestamp)
  await store.commit([{ collection: LISTS, id, value: JSON.stringify(replacement) }, listTimeRecord(id, {})])
  expect((await open().getStatusList(registryId)).toJSON()).toEqual(replacement)
})

test('with a rotation key, the store alone cannot change the DID', async () => {
  const rotationKey = randomBytes(32)
  const town = await hostIssuer({ rotationKey })
  const { store, location } = town
  expect(await outcomeOf(town.ledger.rotateKeys())).toMatch(/^NOT_AUTHORIZED/)
  expect(await outcomeOf(town.ledger.rotateKeys({ rotationKey: randomBytes(32) }))).toMatch(/^NOT_AUTHORIZED/)
  expect(await DidWebvhLedger.createDid({ location, store })).toBe(town.id)
  for (const number of [2, 3]) expect(await town.ledger.rotateKeys({ rotationKey })).toMatch(`${number}-`)
  expect(await outcomeOf(open().getSchema(town.schemaId))).toBe('resolved')
  const [{ value }] = await store.find('ledger.webvh-dids')
  expect(Object.keys(JSON.parse(value).next)).toEqual(['salt'])
  const late = DidWebvhLedger.createDid({ location: city.location, store: city.store, rotationKey })
  expect(await outcomeOf(late)).toMatch(/^INVALID_ARGUMENT.*created without/)
})

test('only the store that made a DID can publish as it', async () => {
  const store = new MemoryStore()
  await DidWebvhLedger.createDid({ location: city.location, store })
  const issuer = new Issuer({ id: city.id, ledger: open({ host: { issuerId: city.id, store } }), store })
  const publishing = issuer.publishSchema({ name: 'a', version: '1', attributes: ['a'] })
  expect(await outcomeOf(publishing)).toMatch(/^NOT_AUTHORIZED.*does not hold the keys/)
})

test("the handler serves neither another DID's objects nor other paths", async () => {
  const neighbour = await hostIssuer({ store: city.store, path: '/other' })
  const statusOf = (url) =>
    new Promise((resolve) =>
      neighbour.ledger.handler()({ url, method: 'GET' }, { writeHead: resolve, end() {} }, () =>
        resolve('next'),
      ),
    )
  const [{ value }] = await city.store.find('ledger.webvh-list-hashes')
  const hashes = [neighbour.schemaId, definitionId, ada.registryId, JSON.parse(value).hash].map((id) =>
    id.split('/').pop(),
  )
  expect(await Promise.all(hashes.map((hash) => statusOf(`/other/resources/${hash}`)))).toEqual([
    200, 404, 404, 404,
  ])
  for (const path of ['/other', '/other/resources/logo.png', `/resources/${hashes[0]}`, '/other/did.json'])
    expect(await statusOf(path)).toBe('next')
})

test.each([
  ['https://City.Example/a/b/', 'city.example:a:b'],
  ['city.example:443', 'city.example'],
  ['localhost:8080/a', 'localhost%3A8080:a'],
  ['münchen.example/a/b', 'xn--mnchen-3ya.example:a:b'],
])('the location %s ends a DID in %s', async (location, end) => {
  const did = await DidWebvhLedger.createDid({ location, store: new MemoryStore() })
  expect(did.split(':').slice(3).join(':')).toBe(end)
})

test.each([
  ...[
    'city',
    '127.0.0.1/a',
    'city.example:a:b',
    'a@city.example',
    'city.example/..',
    'city.example/a b',
    '',
  ].map((location) => ({ location })),
  { rotationKey: 'a'.repeat(32) },
  { rotationKey: Buffer.alloc(16) },
  { store: undefined },
])('createDid refuses %j', async (options) => {
  const creating = DidWebvhLedger.createDid({
    location: 'city.example',
    store: new MemoryStore(),
    ...options,
  })
  expect(await outcomeOf(creating)).toMatch(/^INVALID_ARGUMENT/)
})
