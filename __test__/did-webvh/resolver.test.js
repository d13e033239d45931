const { DidWebvhLedger, MemoryStore } = require('anoncreds-napi')
const { issueTo, network } = require('../did-web/support')
const {
  approval,
  fileServer,
  hashJson,
  hostIssuer,
  newKey,
  outcomeOf,
  prove,
  textOf,
  writeLog,
} = require('./support')

const LOG = '/a/did.jsonl'
const [updateKey, signer, stranger] = Array.from({ length: 3 }, newKey)
const open = (options) => new DidWebvhLedger({ network, ...options })
const unavailable = (fault) => expect.stringMatching(new RegExp(`^LEDGER_UNAVAILABLE: .*${fault}`))
const method = (key) => ({ id: '#key', type: 'Multikey', publicKeyMultibase: key.multikey })
const KEYS = { verificationMethod: [method(signer)], assertionMethod: ['#key'] }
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

/** Another implementation's server. `setLog` takes the entries after the first. */
async function foreignSite(first = {}) {
  const server = await fileServer()
  const { files } = server
  const setLog = (...later) => {
    const steps = [first, ...later].map((step) => ({ ...step, state: { ...KEYS, ...step.state } }))
    const log = writeLog(`city.test%3A${server.port}:a`, updateKey, steps)
    files[LOG] = textOf(log.entries)
    return log
  }
  const { did, entries } = setLog()
  const pathOf = (id) => `/a/resources/${id.split('/').pop()}`
  const put = (resourceType, content, { key = signer, proof, ...fields } = {}) => {
    const id = `${did}/resources/z${hashJson(content)}`
    const resource = { type: ['AttestedResource'], id, content, metadata: { resourceType }, ...fields }
    files[pathOf(id)] = {
      ...resource,
      proof: prove(resource, key, { verificationMethod: `${did}#key`, ...proof }),
    }
    return id
  }
  const schema = { issuerId: did, name: 'identity', version: '1.0', attrNames: ['name'] }
  const putSchema = (options) => put('anonCredsSchema', schema, options)
  const setLinks = (...links) => put('anonCredsRevocRegDef', { ...realRegistry, issuerId: did }, { links })
  const [id, registryId] = [putSchema(), setLinks()]
  const link = (timestamp, fields) => {
    const list = { ...realList, issuerId: did, revRegDefId: registryId, timestamp, ...fields }
    return { id: put('anonCredsStatusList', list), type: 'anonCredsStatusList', timestamp }
  }
  const since = (ledger, at) =>
    ledger.getStatusList(registryId, at).then(
      (list) => list?.timestamp,
      (error) => `${error.code}: ${error.message}`,
    )
  const path = pathOf(id)
  return {
    server,
    files,
    did,
    entries,
    setLog,
    put,
    putSchema,
    schema,
    id,
    path,
    registryId,
    setLinks,
    link,
    since,
  }
}

/** Moves the clock on from now. */
const later = (seconds) => jest.spyOn(Date, 'now').mockReturnValue(Date.now() + seconds * 1000)

test('an id outside the grammar names nothing, and nothing is fetched', async () => {
  const { server, id, did } = await foreignSite()
  const ids = [
    did,
    id.replace('did:webvh', 'DID:WEBVH'),
    id.replace(/:Qm\w+:/, ':'),
    ...['127.0.0.1', '2130706433', 'city', 'user@city.test'].map((host) => id.replace('city.test', host)),
    ...[':..', ':%2e%2e', ':a%2Fb', ':a%5cb', ':%00', ':', '/a', '?a'].map((end) =>
      id.replace(did, did + end),
    ),
    ...['/resources/../', '//resources/', '/%72esources/', '/resources/%7a'].map((path) =>
      id.replace('/resources/', path),
    ),
    ...['#a', '?a', '/', '\n'].map((end) => id + end),
  ]
  for (const bad of ids) expect([bad, await open().getSchema(bad)]).toEqual([bad, undefined])
  expect(await open({ allowedIssuers: [`${did}:other`] }).getSchema(id)).toBeUndefined()
  const guarded = open({ network: { ...network, dangerouslyAllowPrivateAddresses: false } })
  expect(await outcomeOf(guarded.getSchema(id))).toMatch(/^URL_REFUSED/)
  expect(server.connections).toBe(0)
})

test('a DID in another spelling reaches the server, but names nothing', async () => {
  const { id } = await foreignSite()
  for (const other of [
    id.replace('city.test', 'City.test'),
    id.replace('%3A', '%3a'),
    id.replace(/:Qm\w+:/, `:${hashJson(1)}:`),
  ])
    expect(await open().getSchema(other)).toBeUndefined()
})

const change = (what) => (site) => void what(site)
const withState = (state) => change((site) => site.setLog({ state }))
const NOT_ITS_KEY = unavailable('not signed by one of')
test.each([
  ['nothing amiss', () => {}, 'resolved'],
  [
    'a key inside `assertionMethod`',
    withState({ verificationMethod: [], assertionMethod: [method(signer)] }),
    'resolved',
  ],
  ['one proof in a list', change(({ files, path }) => (files[path].proof = [files[path].proof])), 'resolved'],
  ['no log', change((site) => delete site.files[LOG]), undefined],
  ['no object', change((site) => delete site.files[site.path]), undefined],
  ['a deactivated DID', change((site) => site.setLog({ parameters: { deactivated: true } })), undefined],
  [
    "another issuer's object",
    (site) => site.put('anonCredsSchema', { ...site.schema, issuerId: `${site.did}:b` }),
    undefined,
  ],
  ['another type of resource', (site) => site.put('anonCredsCredDef', site.schema), undefined],
  ['content of another kind', (site) => site.put('anonCredsSchema', { issuerId: site.did }), undefined],
  ['an invalid log', change((site) => site.setLog({ signer: stranger })), unavailable('not valid: entry 2')],
  [
    'a log that is not text',
    change((site) => (site.files[LOG] = (response) => response.end(Buffer.from([255])))),
    unavailable('text'),
  ],
  ['a web page', change((site) => (site.files[site.path] = '<html>')), unavailable('JSON object')],
  ['no wrapper type', (site) => site.putSchema({ type: ['Other'] }), unavailable('attested resource')],
  ['another id', (site) => site.putSchema({ id: site.registryId }), unavailable('another id')],
  [
    'other content, signed',
    (site) => site.putSchema({ content: { ...site.schema, name: 'b' } }),
    unavailable('hash'),
  ],
  [
    'changed metadata',
    change((site) => (site.files[site.path].metadata.a = 1)),
    unavailable('does not hold'),
  ],
  ["a stranger's signature", (site) => site.putSchema({ key: stranger }), unavailable('does not hold')],
  [
    'a proof for another purpose',
    (site) => site.putSchema({ proof: { proofPurpose: 'authentication' } }),
    unavailable('does not hold'),
  ],
  ['no proof', change((site) => delete site.files[site.path].proof), NOT_ITS_KEY],
  [
    "another DID's key",
    (site) => site.putSchema({ proof: { verificationMethod: `${site.did}:b#key` } }),
    NOT_ITS_KEY,
  ],
  [
    'a key that only authenticates',
    withState({ assertionMethod: [], authentication: ['#key'] }),
    NOT_ITS_KEY,
  ],
  [
    "an assertion key that is another DID's",
    withState({ assertionMethod: ['did:web:other.test#key'] }),
    NOT_ITS_KEY,
  ],
  [
    'a key that is marked as revoked',
    withState({ verificationMethod: [{ ...method(signer), revoked: '2020-01-01T00:00:00Z' }] }),
    NOT_ITS_KEY,
  ],
  [
    'a key that will be revoked',
    withState({ verificationMethod: [{ ...method(signer), revoked: '2999-01-01T00:00:00Z' }] }),
    'resolved',
  ],
  ['a retired key', withState({ verificationMethod: [] }), NOT_ITS_KEY],
  [
    'a huge object',
    (site) => site.putSchema({ a: 'a'.repeat(512 << 10) }),
    expect.stringMatching(/^LIMIT_EXCEEDED/),
  ],
  [
    'a huge log',
    change((site) => (site.files[LOG] += ' '.repeat(4 << 20))),
    expect.stringMatching(/^LIMIT_EXCEEDED/),
  ],
])('a server with %s', async (_, alter, expected) => {
  const site = await foreignSite()
  expect(await outcomeOf(open().getSchema(alter(site) ?? site.id))).toEqual(expected)
})

test('a `#files` service says where resources are, within the guard', async () => {
  const [site, other] = [await foreignSite(), await fileServer()]
  const filesAt = (serviceEndpoint) =>
    site.setLog({ state: { service: [{ id: '#files', serviceEndpoint }] } })
  other.files[site.path.replace('/a', '/b')] = site.files[site.path]
  delete site.files[site.path]
  filesAt(`https://other.test:${other.port}/b/`)
  expect(await outcomeOf(open().getSchema(site.id))).toBe('resolved')
  filesAt(`http://other.test:${other.port}/b/`)
  expect(await outcomeOf(open().getSchema(site.id))).toMatch(/^URL_REFUSED/)
})

test("the witnesses' file is fetched from beside the log", async () => {
  const site = await foreignSite({
    parameters: { witness: { threshold: 1, witnesses: [{ id: stranger.did }] } },
  })
  expect(await outcomeOf(open().getSchema(site.id))).toEqual(unavailable('lacks the approval'))
  site.files['/a/did-witness.json'] = [approval(site.entries[0], stranger)]
  expect(await outcomeOf(open().getSchema(site.id))).toBe('resolved')
})

test.each([
  [0, 0],
  [100, 100],
  [3600, 300],
])(
  'with a `ttl` of %d, a deactivation counts after %d seconds, for cached objects too',
  async (ttl, seconds) => {
    const [site, ledger] = [await foreignSite({ parameters: { ttl } }), open()]
    later(0)
    await ledger.getSchema(site.id)
    site.setLog({ parameters: { deactivated: true } })
    expect(await outcomeOf(ledger.getSchema(site.id))).toBe(ttl ? 'resolved' : undefined)
    later(seconds)
    expect(await ledger.getSchema(site.id)).toBeUndefined()
  },
)

test('a shorter or a forked log is refused, and with a store after a restart too', async () => {
  const [site, historyStore] = [await foreignSite({ parameters: { ttl: 0 } }), new MemoryStore()]
  const [ledger, step] = [open(), { state: { service: [] } }]
  const outcomes = () =>
    Promise.all([ledger, open({ historyStore })].map((one) => outcomeOf(one.getSchema(site.id))))
  for (const [steps, expected] of [
    [[step], 'resolved'],
    [[], unavailable('lacks an entry')],
    [[{}, {}], unavailable('lacks an entry')],
    [[step, { parameters: { deactivated: true } }], undefined],
    [[step], unavailable('lacks an entry')],
  ]) {
    site.setLog(...steps)
    expect(await outcomes()).toEqual([expected, expected])
  }
})

test('a shorter log that arrives after a longer one is neither used nor kept', async () => {
  const [site, ledger] = [await foreignSite(), open()]
  const shorter = site.files[LOG]
  site.setLog({ parameters: { deactivated: true } })
  const longer = site.files[LOG]
  const hold = () => new Promise((held) => (site.files[LOG] = held))

  const first = [hold(), ledger.getSchema(site.id)]
  const firstResponse = await first[0]
  // A fetch that hangs holds back the next for only a second.
  const second = [hold(), ledger.getSchema(site.id)]
  const secondResponse = await second[0]
  site.files[LOG] = shorter
  firstResponse.end(longer)
  expect(await first[1]).toBeUndefined()
  secondResponse.end(shorter)
  expect(await outcomeOf(second[1])).toEqual(unavailable('lacks an entry'))
  expect(await ledger.getSchema(site.id)).toBeUndefined()
})

test('a history store that cannot be written fails nothing', async () => {
  const [site, historyStore] = [await foreignSite(), new MemoryStore()]
  jest.spyOn(historyStore, 'commit').mockRejectedValue(new Error('full'))
  expect(await outcomeOf(open({ historyStore }).getSchema(site.id))).toBe('resolved')
})

describe('a DID that has moved', () => {
  async function move() {
    const [site, home] = [await foreignSite({ parameters: { portable: true, ttl: 0 } }), await fileServer()]
    const newDid = site.did.replace(/city.test%3A\d+/, `other.test%3A${home.port}`)
    const step = { state: { id: newDid, alsoKnownAs: [site.did] } }
    site.setLog(step)
    home.files[LOG] = site.files[LOG]
    return { site, home, newDid, step }
  }

  test('keeps its objects at either home, under their old ids only', async () => {
    const { site, home, newDid } = await move()
    expect(await outcomeOf(open().getSchema(site.id))).toBe('resolved')
    const renamed = site.id.replace(site.did, newDid)
    const proof = { verificationMethod: `${newDid}#key` }
    site.putSchema({ proof })
    home.files[site.path] = site.files[site.path]
    site.putSchema({ id: renamed, proof })
    expect(await outcomeOf(open().getSchema(site.id))).toBe('resolved')
    home.files[site.path] = site.files[site.path]
    expect(await open().getSchema(renamed)).toBeUndefined()
  })

  test('is judged by the log at its new home, whatever the old one serves', async () => {
    const { site, home, step } = await move()
    const [ledger, atMove] = [open(), site.files[LOG]]
    site.setLog(step, { ...step, parameters: { deactivated: true } })
    ;[home.files[LOG], site.files[LOG]] = [site.files[LOG], atMove]
    expect(await ledger.getSchema(site.id)).toBeUndefined()
    site.setLog()
    expect(await ledger.getSchema(site.id)).toBeUndefined()
  })

  test.each([
    [3, 'resolved'],
    [4, unavailable('moved more than 3 times')],
  ])('is followed from home to home within a bound: %d moves', async (moves, expected) => {
    const site = await foreignSite({ parameters: { portable: true } })
    const steps = []
    const didAt = (move) => (move === 0 ? site.did : `${site.did}:${move}`)
    for (let move = 1; move <= moves; move++) {
      steps.push({ state: { id: didAt(move), alsoKnownAs: [didAt(move - 1)] } })
      const log = textOf(site.setLog(...steps).entries)
      site.files[`/a/${move - 1}/did.jsonl`] = site.files[`/a/${move}/did.jsonl`] = log
    }
    site.files[LOG] = site.files['/a/0/did.jsonl']
    expect(await outcomeOf(open().getSchema(site.id))).toEqual(expected)
  })

  test('cannot be checked if its new home has no log, or another', async () => {
    const { site, home, step } = await move()
    site.setLog({}, step)
    expect(await outcomeOf(open().getSchema(site.id))).toEqual(unavailable('does not continue'))
    delete home.files[LOG]
    expect(await outcomeOf(open().getSchema(site.id))).toEqual(unavailable('does not continue'))
  })
})

describe('lists', () => {
  test('are found by time, in any order of links, and dated by their link if need be', async () => {
    const [site, ledger] = [await foreignSite(), open()]
    expect(await site.since(ledger, 150)).toBeUndefined()
    site.setLinks(site.link(200, { timestamp: undefined }), { id: site.id, type: 'related' }, site.link(100))
    expect(await Promise.all([99, 100, 199, 200].map((at) => site.since(ledger, at)))).toEqual([
      undefined,
      100,
      100,
      200,
    ])
  })

  test('of two in one second, the later link counts, and cannot be taken back', async () => {
    const [site, ledger] = [await foreignSite(), open()]
    const links = [site.link(100), site.link(100, { revocationList: [0, 1, 0, 0] })]
    site.setLinks(...links)
    expect((await ledger.getStatusList(site.registryId)).isRevoked(1)).toBe(true)
    site.setLinks(links[0])
    expect(await site.since(ledger, 150)).toEqual(unavailable('went back'))
  })

  test.each([
    [
      'of another issuer',
      (site) => site.link(100, { issuerId: 'did:web:other.test' }),
      "not this registry's",
    ],
    ['of another registry', (site) => site.link(100, { revRegDefId: site.id }), "not this registry's"],
    ['of another size', (site) => site.link(100, { revocationList: [0, 0] }), "not this registry's"],
    [
      'that is malformed',
      (site) => site.link(100, { revocationList: [0, 0, 0, 7] }),
      'malformed status list',
    ],
    ['of another time', (site) => site.link(100, { timestamp: 101 }), "not its link's"],
    [
      'that is missing',
      (site) => ({ ...site.link(100), id: `${site.did}/resources/z${hashJson(1)}` }),
      'lacks a status list',
    ],
    ['that is a schema', (site) => ({ ...site.link(100), id: site.id }), 'lacks a status list'],
    [
      'under another DID',
      (site) => ({ ...site.link(100), id: site.link(100).id.replace(':a/', ':b/') }),
      'malformed link',
    ],
    ['without a time', (site) => ({ ...site.link(100), timestamp: undefined }), 'malformed link'],
    ['dated in the future', (site) => site.link(Math.floor(Date.now() / 1000) + 3600), 'in the future'],
  ])('one %s is refused, and the one before does not stand in', async (_, link, fault) => {
    const site = await foreignSite()
    site.setLinks(site.link(50), link(site))
    expect(await site.since(open(), 150)).toEqual(unavailable(fault))
  })

  test('cannot be cut from a registry without its key', async () => {
    const site = await foreignSite()
    site.setLinks(site.link(100), site.link(140))
    const ledger = open()
    await ledger.getRegistry(site.registryId)
    site.files[`/a/resources/${site.registryId.split('/').pop()}`].links.pop()
    expect(await site.since(ledger, 150)).toEqual(unavailable('does not hold'))
  })

  test('that a registry no longer names do not stand in for those that were never seen', async () => {
    const [site, historyStore, ledger] = [await foreignSite(), new MemoryStore(), open()]
    const ask = async () => [await site.since(ledger, 150), await site.since(open({ historyStore }), 150)]
    site.setLinks(site.link(100))
    expect(await ask()).toEqual([100, 100])
    // A list of the time 140 has come and gone.
    site.setLinks(site.link(200), site.link(300))
    expect(await ask()).toEqual([undefined, undefined])
  })

  test('never go back to an older set, and with a store not after a restart', async () => {
    const [site, historyStore, ledger] = [await foreignSite(), new MemoryStore(), open()]
    const [first, second, third] = [100, 140, 200].map((time) => site.link(time))
    for (const [links, expected] of [
      [[first], 100],
      [[first, second], 140],
      [[first], unavailable('went back')],
      [[], unavailable('went back')],
      [[first, third], 140],
    ]) {
      site.setLinks(...links)
      expect([await site.since(ledger, 150), await site.since(open({ historyStore }), 150)]).toEqual([
        expected,
        expected,
      ])
    }
  })
})
