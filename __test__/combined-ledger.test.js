const {
  CombinedLedger,
  DidWebLedger,
  DidWebvhLedger,
  Issuer,
  MemoryLedger,
  MemoryStore,
  Verifier,
} = require('anoncreds-napi')
const { hostIssuer, issueTo, listen, network } = require('./did-web/support')

const INDY_DID = 'NcYxiDXkpYi6ov5FcYDi1e'
const schemaOf = (issuerId) => ({ issuerId, name: 'a', version: '1', attrNames: ['a'] })
const holding = (id, issuerId) => MemoryLedger.fromJSON({ schemas: { [id]: schemaOf(issuerId) } })

test("a did:webvh issuer uses a did:web author's schema, and revokes", async () => {
  const open = (host) =>
    new CombinedLedger({
      methods: { web: new DidWebLedger({ network }), webvh: new DidWebvhLedger({ network, host }) },
    })
  const [author, server, store] = [
    await hostIssuer({ name: 'other.test' }),
    await listen(),
    new MemoryStore(),
  ]
  const id = await DidWebvhLedger.createDid({ location: `city.test:${server.port}/a/b`, store })
  server.handler = new DidWebvhLedger({ host: { issuerId: id, store } }).handler()
  const issuer = new Issuer({ id, ledger: open({ issuerId: id, store }), store })
  const definitionId = await issuer.publishDefinition({
    schemaId: author.schemaId,
    revocable: true,
    registrySize: 4,
  })
  const [ada, bob] = [
    await issueTo(open(), { issuer }, definitionId),
    await issueTo(open(), { issuer }, definitionId),
  ]
  await issuer.revoke({ revocationId: bob.revocationId })

  const verifier = new Verifier({ ledger: open() })
  const request = await verifier.request({ from: { definitionId }, reveal: ['name'], notRevoked: true })
  const result = await verifier.verify({ request, presentation: await ada.holder.present({ request }) })
  expect(result).toMatchObject({ verified: true, credentials: [{ issuerId: id, schemaId: author.schemaId }] })
  await expect(bob.holder.present({ request })).rejects.toMatchObject({ code: 'CREDENTIAL_REVOKED' })
})

test.each([
  ['did:a:1/s', 'did:a:1', 'a', true],
  ['did:a:1/s', 'did:a:1', 'fallback', false],
  ['DID:A:1/s', 'did:c:1', 'fallback', false],
  ['did:ab:1/s', 'did:ab:1', 'a', false],
  ['did:constructor:1/s', 'did:constructor:1', 'fallback', true],
  ['https://city.example/s', 'https://city.example', 'fallback', true],
  [`${INDY_DID}:2:a:1`, INDY_DID, 'indy', true],
  [`${INDY_DID}:2:a:1`, `did:indy:test:${INDY_DID}`, 'indy', true],
  ['did:a:1/s', `did:indy:test:${INDY_DID}`, 'a', false],
  ['did:c:1/s', 'did:a:1', 'fallback', false],
])('%s of %s, on the ledger for %s, resolves: %s', async (id, issuerId, place, resolves) => {
  const all = { a: new MemoryLedger(), indy: new MemoryLedger(), fallback: new MemoryLedger() }
  const { fallback, ...methods } = { ...all, [place]: holding(id, issuerId) }
  const found = await new CombinedLedger({ methods, fallback }).getSchema(id)
  expect(found?.issuerId).toBe(resolves ? issuerId : undefined)
})

test('an id of no method names nothing, and cannot be published under', async () => {
  const ledger = new CombinedLedger({ methods: { a: holding('did:b:1/s', 'did:b:1') } })
  expect(await ledger.getSchema('did:b:1/s')).toBeUndefined()
  await expect(ledger.publisher({ issuerId: 'did:b:1', secret: 's' })).rejects.toMatchObject({
    code: 'NOT_AUTHORIZED',
  })
})

test.each([
  {},
  { methods: [new MemoryLedger()] },
  { methods: { 'did:web': new MemoryLedger() } },
  { methods: { web: undefined } },
  { methods: {}, fallback: {} },
])("a caller's mistake is refused (%#)", (options) => {
  expect(() => new CombinedLedger(options)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }))
})
