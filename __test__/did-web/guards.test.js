const { setTimeout: sleep } = require('node:timers/promises')
const { DidWebLedger } = require('anoncreds-napi')
const { hashOf, hostIssuer, issueTo, listen, network } = require('./support')

const DOCUMENT = '/.well-known/did.json'
const open = (options, more) => new DidWebLedger({ network: { ...network, ...options }, ...more })
const codeOf = (promise) =>
  promise.then(
    (found) => found && 'resolved',
    (error) => error.code,
  )
const redirect = (location) => (response) => response.writeHead(302, { location }).end()
let realRegistry, realList

beforeAll(async () => {
  const city = await hostIssuer()
  const definitionId = await city.issuer.publishDefinition({
    schemaId: city.schemaId,
    revocable: true,
    registrySize: 4,
  })
  const { registryId } = await issueTo(city.ledger, city, definitionId)
  realRegistry = (await city.ledger.getRegistry(registryId)).toJSON()
  realList = (await city.ledger.getStatusList(registryId)).toJSON()
})
afterEach(() => jest.restoreAllMocks())

/** Another implementation's server, whose `files` a test can change. Each is JSON, text, or a function of the response. */
async function foreignSite() {
  const server = await listen()
  const [did, origin] = [`did:web:city.test%3A${server.port}`, `https://city.test:${server.port}`]
  const service = { id: `${did}#anoncreds`, type: 'AnonCredsRegistry', serviceEndpoint: `${origin}/objects` }
  const files = { [DOCUMENT]: { id: did, service: [service] } }
  server.handler = ({ url }, response) => {
    const file = files[url] ?? files[url.replace(/\d+$/, '*')]
    if (typeof file === 'function') return file(response)
    response.writeHead(file ? 200 : 404).end(typeof file === 'string' ? file : JSON.stringify(file))
  }
  const put = (resource, resourceMetadata = {}) => {
    files[`/objects/${hashOf(resource)}`] = { resource, resourceMetadata }
    return `${did}?service=anoncreds&relativeRef=/${hashOf(resource)}`
  }
  const schema = { issuerId: did, name: 'identity', version: '1.0', attrNames: ['name'] }
  const registryId = put(
    { ...realRegistry, issuerId: did },
    { revocationStatusListEndpoint: `${origin}/lists` },
  )
  const setList = (fields, nextVersionId = '') => {
    const resource = { ...realList, issuerId: did, revRegDefId: registryId, timestamp: 100, ...fields }
    files['/lists/*'] = { resource, resourceMetadata: { nextVersionId } }
  }
  return {
    server,
    did,
    origin,
    service,
    files,
    put,
    schema,
    id: put(schema),
    path: `/objects/${hashOf(schema)}`,
    registryId,
    setList,
  }
}

test('an id outside the grammar names nothing, and nothing is fetched', async () => {
  const { server, id, did } = await foreignSite()
  const ids = [
    did,
    id.replace('did:web', 'did:indy'),
    ...['127.0.0.1', '2130706433', '0x7f.1', 'user@city.test', 'user%40city.test'].map((host) =>
      id.replace('city.test', host),
    ),
    ...[':..', ':%2e%2e', ':a%2Fb', ':a%5cb', ':%252e', ':', '/a'].map((path) => id.replace('?', `${path}?`)),
    ...[
      '/../',
      '/%2e%2e/',
      '/%252e%252e/',
      '//',
      '/a\\b/',
      '/a%3F/',
      '@city.test/',
      `/${'a'.repeat(2048)}/`,
    ].map((path) => id.replace('=/', `=${path}`)),
    id.slice(0, -20),
    ...['#a', '\n', '%0a', '&service=other', '&versionId=1'].map((end) => id + end),
  ]
  for (const bad of ids) expect([bad, await open().getSchema(bad)]).toEqual([bad, undefined])
  expect(await open({}, { allowedIssuers: [`${did}:other`] }).getSchema(id)).toBeUndefined()
  expect(server.connections).toBe(0)
  expect(await codeOf(open().getSchema(id.replace('=/', '=%2F')))).toBe('resolved')
})

test('loopback is refused by default, before any connection', async () => {
  const { server, id } = await foreignSite()
  const ledger = open({ dangerouslyAllowPrivateAddresses: false })
  expect(await codeOf(ledger.getSchema(id))).toBe('URL_REFUSED')
  expect(server.connections).toBe(0)
})

test.each([
  ['an endpoint', (site, url) => (site.service.serviceEndpoint = url)],
  ['a redirect', (site, url) => (site.files[site.path] = redirect(url))],
])('%s cannot lead to a refused address, or to plain HTTP', async (_, lead) => {
  const [site, secure, plain] = [await foreignSite(), await listen(), await listen({ secure: false })]
  // One address that is not allowed refuses the name. A broken guard would connect to the first, which is ours.
  const lookup = async (name) => (name === 'other.test' ? ['127.0.0.1', '127.0.0.2'] : ['127.0.0.1'])
  for (const url of [`https://other.test:${secure.port}/`, `http://city.test:${plain.port}/`]) {
    lead(site, url)
    expect(await codeOf(open({ lookup, dangerouslyAllowHttp: true }).getSchema(site.id))).toBe('URL_REFUSED')
  }
  expect(secure.connections + plain.connections).toBe(0)
})

const change = (what) => (site) => void what(site)
test.each([
  ['nothing amiss', () => {}, 'resolved'],
  ['a relative service id', change((site) => (site.service.id = '#anoncreds')), 'resolved'],
  [
    'a list of endpoints',
    change((site) => (site.service.serviceEndpoint = [`${site.origin}/objects/`])),
    'resolved',
  ],
  ['no document', change((site) => delete site.files[DOCUMENT]), undefined],
  ['no object', change((site) => delete site.files[site.path]), undefined],
  ["another DID's document", change((site) => (site.files[DOCUMENT].id += ':other')), undefined],
  ["another DID's service", change((site) => (site.service.id = `${site.did}:other#anoncreds`)), undefined],
  [
    "another issuer's object",
    (site) => site.put({ ...site.schema, issuerId: `${site.did}:other` }),
    undefined,
  ],
  ['another kind of object', (site) => site.registryId, undefined],
  [
    'a service that is not for AnonCreds',
    (site) => (
      Object.assign(site.service, { id: '#blog', type: 'LinkedDomains' }),
      site.id.replace('=anoncreds', '=blog')
    ),
    undefined,
  ],
  [
    'a registry under another name',
    (site) => ((site.service.id = '#v2'), site.id.replace('=anoncreds', '=v2')),
    'resolved',
  ],
  ['changed content', change((site) => site.schema.attrNames.push('age')), 'LEDGER_UNAVAILABLE'],
  ['a web page', change((site) => (site.files[site.path] = '<html>')), 'LEDGER_UNAVAILABLE'],
  ['an error as the document', change((site) => (site.files[DOCUMENT] = { error: 1 })), 'LEDGER_UNAVAILABLE'],
  ['no `resource`', change((site) => (site.files[site.path] = site.schema)), 'LEDGER_UNAVAILABLE'],
  [
    'an endpoint with a query',
    change((site) => (site.service.serviceEndpoint += '?a=')),
    'LEDGER_UNAVAILABLE',
  ],
  [
    'a huge document',
    change((site) => (site.files[DOCUMENT].padding = 'a'.repeat(128 << 10))),
    'LIMIT_EXCEEDED',
  ],
  ['a huge object', (site) => site.put({ ...site.schema, padding: 'a'.repeat(512 << 10) }), 'LIMIT_EXCEEDED'],
  [
    'a deep object',
    change((site) => (site.files[site.path] = `{"resource":{"a":${'['.repeat(9999)}${']'.repeat(9999)}}}`)),
    'LIMIT_EXCEEDED',
  ],
  ['endless redirects', change((site) => (site.files[site.path] = redirect(site.path))), 'LIMIT_EXCEEDED'],
])('a server with %s', async (_, alter, expected) => {
  const site = await foreignSite()
  expect(await codeOf(open().getSchema(alter(site) ?? site.id))).toBe(expected)
})

test('an unknown certificate and a silent server are errors', async () => {
  const site = await foreignSite()
  expect(await codeOf(open({ extraCa: undefined }).getSchema(site.id))).toBe('NETWORK_ERROR')
  site.files[DOCUMENT] = () => {}
  const ledger = open({ timeoutMs: 100 })
  expect(await codeOf(ledger.getSchema(site.id))).toBe('NETWORK_TIMEOUT')
})

test('a hash that starts with a zero byte keeps its leading digit', async () => {
  const site = await foreignSite()
  const schema = { ...site.schema }
  while (!hashOf(schema).startsWith('1')) schema.version = String(Number(schema.version) + 1)
  expect(await codeOf(open().getSchema(site.put(schema)))).toBe('resolved')
})

test.each([
  ['of another issuer', { issuerId: 'did:web:other.test' }],
  ['of another registry', { revRegDefId: 'did:web:other.test/1' }],
  ['of no registry', { revRegDefId: undefined }],
  ['of another size', { revocationList: [0, 0] }],
  ['that is malformed', { revocationList: [0, 0, 0, 7] }],
  ['without a time', { timestamp: undefined }],
  ['from later', { timestamp: 151 }],
  ['that had been replaced', {}, '150'],
  ['whose successor is dated in the future', {}, String(2 ** 40)],
])('a list %s is refused', async (_, fields, next = '') => {
  const site = await foreignSite()
  site.setList(fields, next)
  expect(await codeOf(open().getStatusList(site.registryId, 150))).toBe('LEDGER_UNAVAILABLE')
})

test('a list is cached only once it is replaced, and only for its own times', async () => {
  const [site, ledger] = [await foreignSite(), open({}, { cacheSeconds: 2 ** 40 })]
  const since = async (at) => (await ledger.getStatusList(site.registryId, at))?.timestamp
  site.setList({ timestamp: 100 })
  expect(await since(150)).toBe(100)
  site.setList({ timestamp: 140 }, '200')
  expect(await since(150)).toBe(140)
  delete site.files['/lists/*']
  expect(await Promise.all([139, 140, 199, 200].map(since))).toEqual([undefined, 140, 140, undefined])
})

test('a server that goes back to a list which it had replaced is refused', async () => {
  const [site, ledger] = [await foreignSite(), open()]
  site.setList({ timestamp: 140 })
  await ledger.getStatusList(site.registryId, 150)
  site.setList({ timestamp: 100 })
  expect(await codeOf(ledger.getStatusList(site.registryId, 150))).toBe('LEDGER_UNAVAILABLE')
  expect(await codeOf(ledger.getStatusList(site.registryId, 139))).toBe('resolved')
})

test('a time that the server chokes on fails only the caller who asked for it', async () => {
  const [site, ledger] = [await foreignSite(), open()]
  site.setList({ timestamp: 100 })
  site.files['/lists/50'] = site.files[`/lists/${2 ** 40}`] = (response) => response.writeHead(400).end()
  const outcomes = [50, 60, 150, 2 ** 40].map((at) => codeOf(ledger.getStatusList(site.registryId, at)))
  site.files['/lists/60'] = (response) => response.writeHead(404).end()
  expect(await Promise.all(outcomes)).toEqual(['NETWORK_ERROR', undefined, 'resolved', 'NETWORK_ERROR'])
})

test('an object is fetched once, until the cache expires or overflows', async () => {
  const clock = jest.spyOn(Date, 'now').mockReturnValue(0)
  const [site, ledger] = [await foreignSite(), open()]
  const fetches = () => site.server.paths.filter((path) => path === site.path).length
  await Promise.all([1, 2, 3].map(() => ledger.getSchema(site.id)))
  await ledger.getSchema(site.id)
  expect(site.server.paths).toEqual([DOCUMENT, site.path])
  clock.mockReturnValue(300_000)
  await ledger.getSchema(site.id)
  expect(fetches()).toBe(2)
  // A service that does not exist costs no fetch, but takes a place while it is looked up.
  await Promise.all(
    Array.from({ length: 256 }, (_, n) => ledger.getSchema(site.id.replace('=anoncreds', `=s${n}`))),
  )
  await ledger.getSchema(site.id)
  expect(fetches()).toBe(3)
})

test('a host gets eight fetches at once, and holds up no other host', async () => {
  const [site, other, ledger] = [
    await foreignSite(),
    await hostIssuer({ name: 'other.test' }),
    open({ timeoutMs: 60_000 }),
  ]
  const held = []
  site.server.handler = (_, response) => held.push(response)
  const all = Promise.all(
    Array.from({ length: 20 }, (_, n) => ledger.getSchema(site.id.replace('?', `:${n}?`))),
  )
  while (held.length < 8) await sleep(10)
  expect(await codeOf(ledger.getSchema(other.schemaId))).toBe('resolved')
  expect(site.server.connections).toBe(8)
  site.server.handler = (_, response) => response.writeHead(404).end()
  for (const response of held) response.writeHead(404).end()
  expect(await all).toEqual(Array(20).fill(undefined))
  expect(site.server.connections).toBe(20)
})
