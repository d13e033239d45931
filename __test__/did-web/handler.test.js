const { DidWebLedger, MemoryStore, RevocationRegistryDefinition } = require('anoncreds-napi')
const { describeWithPeer, requirePeer } = require('../support/outside')
const { hostIssuer, issueTo, network } = require('./support')

const start = (options) => hostIssuer({ name: 'localhost', secure: false, ...options })
const get = ({ server }, path, options) => fetch(`http://127.0.0.1:${server.port}${path}`, options)
const pathOf = (id) => `/anoncreds/v1${id.split('relativeRef=')[1]}`
const resolver = () => new DidWebLedger({ network: { ...network, dangerouslyAllowHttp: true } })
let city, registryId, revocationId

beforeAll(async () => {
  city = await start()
  const definitionId = await city.issuer.publishDefinition({
    schemaId: city.schemaId,
    revocable: true,
    registrySize: 4000,
  })
  ;({ registryId, revocationId } = await issueTo(city.ledger, city, definitionId))
})

test('only a list that has been replaced may be cached', async () => {
  const { timestamp } = await city.ledger.getStatusList(registryId)
  const caching = async (at) =>
    (await get(city, `${pathOf(registryId).replace('revRegDef', 'revStatus')}/${at}`)).headers.get(
      'cache-control',
    )
  expect(await caching(timestamp)).toBe('no-store')
  await city.issuer.revoke({ revocationId })
  expect(await caching(timestamp)).toMatch(/immutable/)
  expect(await caching(timestamp + 1000)).toBe('no-store')
  expect(await caching(timestamp - 1)).toBe('no-store')
})

test('the latest list is served for any time to come', async () => {
  const latest = (await city.ledger.getStatusList(registryId)).toJSON()
  expect((await resolver().getStatusList(registryId, Number.MAX_SAFE_INTEGER)).toJSON()).toEqual(latest)
  const path = `${pathOf(registryId).replace('revRegDef', 'revStatus')}/${2n ** 64n - 1n}`
  expect((await (await get(city, path)).json()).resource).toEqual(latest)
})

test('tails of several chunks arrive whole, and HEAD sends none', async () => {
  const registry = await city.ledger.getRegistry(registryId)
  const collect = async (ledger) => {
    const chunks = []
    for await (const chunk of ledger.getTails(registry)) chunks.push(chunk)
    return Buffer.concat(chunks)
  }
  const tails = await collect(resolver())
  expect(tails).toHaveLength(registry.tailsLength)
  expect(tails.equals(await collect(city.ledger))).toBe(true)
  const head = await get(city, new URL(registry.tailsLocation).pathname, { method: 'HEAD' })
  expect([head.status, await head.text()]).toEqual([200, ''])

  const json = registry.toJSON()
  const smaller = RevocationRegistryDefinition.fromJSON({ ...json, value: { ...json.value, maxCredNum: 10 } })
  await expect(resolver().getTails(smaller).next()).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' })
  const local = registry.withTailsLocation(__filename)
  await expect(resolver().getTails(local).next()).rejects.toMatchObject({ code: 'URL_REFUSED' })
  await expect(
    new DidWebLedger({ allowedIssuers: [], network }).getTails(registry).next(),
  ).rejects.toMatchObject({ code: 'NOT_FOUND' })
})

test("nothing else in the store is served, not even another DID's objects", async () => {
  const neighbour = await start({ store: city.store })
  const hash = city.schemaId.split('/').pop()
  const paths = [
    '/',
    '/anoncreds/v1/',
    pathOf(neighbour.schemaId),
    `${pathOf(city.schemaId)}/1`,
    '/anoncreds/v1/schema/%zz',
  ]
  paths.push(
    ...['credDef', 'revRegDef', 'revStatus', 'tails'].map((folder) => `/anoncreds/v1/${folder}/${hash}`),
  )
  for (const collection of await city.store.collections())
    for (const { id } of await city.store.find(collection, { limit: 1 }))
      paths.push(`/anoncreds/v1/${collection}/${id}`)
  for (const path of paths) expect([path, (await get(city, path)).status]).toEqual([path, 404])
  expect((await get(city, pathOf(city.schemaId))).status).toBe(200)
  expect((await get(city, pathOf(city.schemaId), { method: 'PUT', body: '{}' })).status).toBe(405)
})

test('a store that fails is a 503 without detail, never a 404', async () => {
  const [broken, errors] = [await start(), []]
  broken.server.handler = broken.ledger.handler({ onError: (error) => errors.push(error.code) })
  await broken.issuer.flush()
  await broken.store.close()
  const response = await get(broken, pathOf(broken.schemaId))
  expect([response.status, await response.json()]).toEqual([503, { error: 'unavailable' }])
  expect(errors).toEqual(['STORE_CLOSED'])
})

test('the DID document can be left to the application', async () => {
  const site = await start({ path: ':permits' })
  const handler = site.ledger.handler({ didDocument: false })
  const document = JSON.stringify({ ...site.ledger.didDocument(), verificationMethod: [] })
  site.server.handler = (request, response) => handler(request, response, () => response.end(document))
  expect(await (await get(site, '/permits/did.json')).text()).toBe(document)
  expect((await resolver().getSchema(site.schemaId)).issuerId).toBe(site.id)
})

test.each([
  () => new DidWebLedger().handler(),
  () => new DidWebLedger({ allowedIssuer: [] }),
  () => new DidWebLedger({ allowedIssuers: 'did:web:city.test' }),
  () => new DidWebLedger({ allowedIssuers: ['city.test'] }),
  () => new DidWebLedger({ network: null }),
  () => new DidWebLedger({ host: { issuerId: 'did:key:z6Mk', store: new MemoryStore() } }),
  () => new DidWebLedger({ host: { issuerId: 'did:web:city.test', store: Promise.resolve() } }),
])("a caller's mistake is refused (%#)", (call) => {
  expect(call).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }))
})

describeWithPeer('didweb')('in a framework', () => {
  const mounts = {
    async Express(handler) {
      return requirePeer('didweb', 'express')()
        .use('/permits', handler)
        .get('/permits/own', (_, response) => response.send('mine'))
    },
    async Fastify(handler) {
      const app = requirePeer('didweb', 'fastify')()
      app.addHook('onRequest', (request, reply, done) => handler(request.raw, reply.raw, done))
      await app.get('/permits/own', async () => 'mine').ready()
      return app.routing
    },
  }
  test.each(Object.keys(mounts))('%s serves the ledger beside its own routes', async (name) => {
    const site = await start({ path: ':permits' })
    site.server.handler = await mounts[name](site.ledger.handler())
    expect((await resolver().getSchema(site.schemaId)).issuerId).toBe(site.id)
    expect(await (await get(site, '/permits/own')).text()).toBe('mine')
  })
})
