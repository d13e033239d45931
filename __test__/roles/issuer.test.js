const api = require('anoncreds-napi')
const { give, makeParties, wrapLedger } = require('../support/parties')
const { wire, withCode } = require('../support/world')

const values = { name: 'Ada', age: 28 }
let parties, issuer, holder, ledger, store, schemaId, definitionId
beforeAll(async () => {
  parties = await makeParties({ revocable: true, registrySize: 5 })
  ;({ issuer, holder, ledger, store, schemaId, definitionId } = parties)
})
afterEach(() => jest.restoreAllMocks())

async function openExchange(options) {
  const offer = await issuer.offer({ definitionId, ...options })
  return { offer, request: await holder.request({ offer }), values }
}

test('the next registry is published before the first fills', async () => {
  const first = await give(parties, values)
  const nextId = first.registryId.replace(/1$/, '2')
  expect(await ledger.getRegistry(nextId)).toBeUndefined()
  await give(parties, values)
  await issuer.flush()
  expect(await ledger.getStatusList(nextId)).toBeDefined()
})

test('two issuers on one store never give one index twice', async () => {
  const twin = new api.Issuer({ id: issuer.id, ledger, store })
  const issued = await Promise.all(
    Array.from({ length: 14 }, (_, turn) => give({ ...parties, issuer: turn % 2 ? twin : issuer }, values)),
  )
  const places = issued.map(({ credential }) => `${credential.registryId} ${credential.revocationIndex}`)
  expect(new Set(places).size).toBe(14)
  expect(new Set(issued.map(({ credential }) => credential.revocationIndex))).toEqual(new Set([1, 2, 3, 4]))
})

test('an offer is honoured once, even by calls at the same time', async () => {
  const exchange = await openExchange()
  const outcomes = await Promise.allSettled([1, 2, 3].map(() => issuer.issue(exchange)))
  expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual([
    'OFFER_NOT_OPEN',
    'OFFER_NOT_OPEN',
    undefined,
  ])
  await expect(issuer.issue(exchange)).rejects.toEqual(withCode('OFFER_NOT_OPEN'))
})

test('an altered or expired offer is not honoured', async () => {
  const exchange = await openExchange({ expiresIn: 60 })
  for (const field of ['nonce', 'schema_id']) {
    await expect(
      issuer.issue({ ...exchange, offer: { ...wire(exchange.offer), [field]: '1' } }),
    ).rejects.toEqual(withCode('OFFER_NOT_OPEN'))
  }
  jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000)
  await expect(issuer.issue(exchange)).rejects.toEqual(withCode('OFFER_NOT_OPEN'))
})

test('bad requests use up neither the offer nor indexes', async () => {
  const before = (await give(parties, values)).credential.revocationIndex
  const [exchange, other] = [await openExchange(), await openExchange()]
  await expect(issuer.issue({ ...exchange, request: other.request })).rejects.toEqual(
    withCode('INVALID_REQUEST'),
  )
  await expect(issuer.issue({ ...exchange, values: { name: 'Ada' } })).rejects.toEqual(
    withCode('INVALID_VALUE'),
  )
  expect((await issuer.issue(exchange)).credential.revocationIndex).toBe((before % 4) + 1)
})

test('revokes and reinstates a batch across registries, and leaves history alone', async () => {
  const held = await Promise.all(Array.from({ length: 6 }, () => give(parties, values)))
  const seen = () => Promise.all(held.map(({ credentialId }) => holder.isRevoked({ credentialId })))
  const revocationIds = held.slice(1).map(({ revocationId }) => revocationId)
  await expect(issuer.revoke({ revocationIds: [...revocationIds, 'unknown'] })).rejects.toEqual(
    withCode('NOT_FOUND'),
  )
  expect(await issuer.isRevoked({ revocationId: revocationIds[0] })).toBe(false)

  const before = Math.floor(Date.now() / 1000)
  await issuer.revoke({ revocationIds })
  expect(await seen()).toEqual([false, true, true, true, true, true])
  expect(
    (await ledger.getStatusList(held[1].registryId, before)).isRevoked(held[1].credential.revocationIndex),
  ).toBe(false)
  await Promise.all([
    issuer.reinstate({ revocationId: revocationIds[0] }),
    issuer.revoke({ revocationId: held[0].revocationId }),
  ])
  expect(await seen()).toEqual([true, false, true, true, true, true])
})

test.each(['the next start', 'a later offer'])(
  'a revocation that the ledger missed is published by %s',
  async (when) => {
    const { revocationId, credentialId } = await give(parties, values)
    let down = true
    const publisher = (identity) => (down ? Promise.reject(new Error('down')) : ledger.publisher(identity))
    const cutOff = new api.Issuer({ id: issuer.id, ledger: wrapLedger(ledger, { publisher }), store })
    await expect(cutOff.revoke({ revocationId })).rejects.toEqual(withCode('LEDGER_UNAVAILABLE'))
    expect([await issuer.isRevoked({ revocationId }), await holder.isRevoked({ credentialId })]).toEqual([
      true,
      false,
    ])

    down = false
    if (when === 'the next start') new api.Issuer({ id: issuer.id, ledger, store })
    else await cutOff.offer({ definitionId })
    while (!(await holder.isRevoked({ credentialId })))
      await new Promise((resolve) => setTimeout(resolve, 100))
  },
)

test('a revocation whose commit lost its answer is still published', async () => {
  const { revocationId, credentialId } = await give(parties, values)
  await issuer.flush()
  jest.spyOn(store, 'commit').mockImplementationOnce(async (changes) => {
    await store.commit(changes)
    throw new api.AnonCredsError('STORE_UNAVAILABLE', 'The connection dropped')
  })
  await expect(issuer.revoke({ revocationId })).rejects.toEqual(withCode('STORE_UNAVAILABLE'))
  await issuer.offer({ definitionId })
  while (!(await holder.isRevoked({ credentialId }))) await new Promise((resolve) => setTimeout(resolve, 100))
})

test('on a ledger that gives a new id each time, racing issuers agree on one', async () => {
  const [ownStore, waiting] = [new api.MemoryStore(), []]
  const publishDefinition = () =>
    new Promise((resolve) => {
      if (waiting.push(resolve) === 2) waiting.forEach((give, n) => give(`did:example:town/${n}`))
    })
  const numbering = wrapLedger(ledger, { publisher: async () => ({ publishDefinition }) })
  const start = () => new api.Issuer({ id: 'did:example:town', ledger: numbering, store: ownStore })
  const ids = await Promise.all([start(), start()].map((one) => one.publishDefinition({ schemaId })))
  const [{ definitionId: kept }] = await start().definitions()
  expect(ids).toEqual([kept, kept])
})

test('publishing again gives the same ids, and other content is refused', async () => {
  const schema = { name: 'identity', version: '1.0', attributes: ['name', 'age'] }
  expect(await issuer.publishSchema(schema)).toBe(schemaId)
  expect(await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 5 })).toBe(definitionId)
  expect(await issuer.definitions()).toEqual([{ definitionId, schemaId, tag: 'default', revocable: true }])
  await expect(issuer.publishSchema({ ...schema, attributes: ['name'] })).rejects.toEqual(
    withCode('ALREADY_EXISTS'),
  )
  await expect(issuer.publishDefinition({ schemaId })).rejects.toEqual(withCode('ALREADY_EXISTS'))
})

describe('the ledger takes an object only from its issuer', () => {
  test('not from another that claims the id', () =>
    expect(
      new api.Issuer({ id: issuer.id, ledger }).publishSchema({ name: 'a', version: '1', attributes: ['a'] }),
    ).rejects.toEqual(withCode('NOT_AUTHORIZED')))

  test("not a stranger's object that names the issuer, its definition or its registry", async () => {
    const { registryId } = await give(parties, values)
    const issuerId = 'did:example:stranger'
    const stranger = await ledger.publisher({ issuerId, secret: 'own' })
    const [registry, list] = [await ledger.getRegistry(registryId), await ledger.getStatusList(registryId)]
    for (const attempt of [
      async () => stranger.publishSchema(await ledger.getSchema(schemaId)),
      async () => stranger.publishDefinition(await ledger.getDefinition(definitionId)),
      () => stranger.publishRegistry(registry),
      () => stranger.publishRegistry({ ...wire(registry), issuerId }),
      () => stranger.publishStatusList(list, list),
      () => stranger.publishStatusList({ ...wire(list), issuerId }, list),
    ]) {
      await expect(attempt()).rejects.toEqual(withCode('NOT_AUTHORIZED'))
    }
  })

  test('not under an id that was loaded from JSON', async () => {
    const loaded = api.MemoryLedger.fromJSON({ schemas: { [schemaId]: await ledger.getSchema(schemaId) } })
    await expect(loaded.publisher({ issuerId: issuer.id, secret: 'any' })).rejects.toEqual(
      withCode('NOT_AUTHORIZED'),
    )
  })
})
