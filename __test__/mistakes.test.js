// What newcomers get wrong. Each mistake must fail, and say what to do; none may weaken a check.
const api = require('anoncreds-napi')
const bbs = require('anoncreds-napi/bbs')
const ontology = require('anoncreds-napi/ontology')
const { give, makeParties } = require('./support/parties')

const { DidWebLedger, Holder, LinkSecret, MemoryLedger, MemoryStore, SqliteStore, Verifier } = api
const later = (value) => Promise.resolve(value)
const refuses = (call, words, code = 'INVALID_ARGUMENT') =>
  expect((async () => call())()).rejects.toMatchObject({ code, message: expect.stringContaining(words) })

let parties, holder, verifier, from, restrictions, request, presentation, held
const ask = (question, rest) =>
  verifier.request({ requested_attributes: { who: { name: 'name', ...question } }, ...rest })

beforeAll(async () => {
  parties = await makeParties()
  ;({ holder, verifier } = parties)
  held = await give(parties, { name: 'Ada', age: 28 })
  from = { definitionId: parties.definitionId }
  restrictions = [{ cred_def_id: parties.definitionId }]
  request = await ask({ restrictions })
  presentation = await holder.present({ request })
})

test('a missing await is named, and never read as an empty object', async () => {
  const { ledger, store } = parties
  for (const call of [
    () => ask({ restrictions: later(restrictions) }),
    () => ask({ restrictions: [later(restrictions[0])] }),
    () => ask({ restrictions: { $and: [later(restrictions[0])] } }),
    () => ask({ restrictions }, { requested_predicates: later({}) }),
    () => ask({ restrictions }, { non_revoked: later({ from: 1, to: 1 }) }),
    () => verifier.verify({ request, presentation: later(presentation) }),
    () => verifier.verify({ request: later(request), presentation }),
    () => holder.present({ request, use: later({}) }),
    () => holder.list(later({})),
    () => new Holder({ ledger, store: later(store) }),
    () => new DidWebLedger(later({ allowedIssuers: [] })),
    () => MemoryLedger.fromJSON(later({})),
    () => MemoryLedger.fromJSON({ schemas: later({}) }),
    () => api.encodeValues(later({})),
    () => new bbs.Holder().request({ offer: later({}) }),
    () => new bbs.Verifier({ keys: [] }).verify({ request: {}, presentation: later({}) }),
    () =>
      new ontology.Verifier({
        chain: new ontology.EmbeddedChain(),
        trustedIssuers: 'any',
        trustedContracts: [],
      }).verify({ token: later('') }),
  ])
    await refuses(call, '`await`')
})

test('a Map, a Set or bytes are not read as an empty object', async () => {
  await refuses(() => ask({ restrictions: new Set(restrictions) }), 'a Set')
  await refuses(() => holder.present({ request, use: new Map([['who', 'x']]) }), 'a Map')
  await refuses(() => holder.request({ offer: Buffer.from('{}') }), 'bytes')
})

test('a store is never silently replaced by memory', async () => {
  const { store } = parties
  for (const Role of [bbs.Issuer, bbs.Holder, ontology.EmbeddedChain])
    await refuses(() => new Role(store), '{ store }')
  await refuses(() => new MemoryStore({ path: 'wallet.db' }), 'SqliteStore.open')
  await refuses(() => new MemoryLedger({ store }), 'StoreLedger')
  await refuses(() => new SqliteStore({ path: 'wallet.db' }), '`open`')
  await refuses(
    () => SqliteStore.open({ path: `${__dirname}/no/wallet.db`, key: Buffer.alloc(32, 1) }),
    'does not exist',
    'STORE_UNAVAILABLE',
  )
})

test('a request that would ask less than it seems to is not built', async () => {
  await refuses(
    () => verifier.request({ from, reveal: ['name'], notRevokd: true }),
    'notRevoked, name, version, expiresIn',
  )
  await refuses(() => verifier.request({ credentials: { id: { from, revael: ['name'] } } }), '"id"')
  await refuses(() => ask({ restrictions }, { notRevoked: true }), 'non_revoked')
  for (const empty of [[], {}, [{}], [...restrictions, {}]])
    await refuses(() => ask({ restrictions: empty }), 'lets anyone answer')
  await refuses(() => ask({ restrictions: [{ credDefId: 'x' }] }), 'cred_def_id')
  await refuses(() => ask({ restrictions }, { non_revoked: { to: Date.now() } }), 'seconds')
  await refuses(() => verifier.request({ from, prove: ['age', '>=', 18] }), "[['age', '>=', 18]]")
  await refuses(() => verifier.request({ from, prove: [['age', '=>', 18]] }), '>= <= > <')
})

test.each([
  [{ notRevoked: true }, {}],
  [{ nonRevoked: { from: 1, to: 1 } }, {}],
  [{ non_revoked: { form: 1, to: 1 } }, {}],
  [{ requested_predicate: {} }, {}],
  [{ restrictions: [] }, {}],
  [{ prove: [] }, {}],
  [{}, { restriction: [] }],
  [{}, { restirctions: [] }],
  [{}, { non_revokd: {} }],
])('a wire request with %j and %j is not verified against', async (outer, inner) => {
  const json = { ...request.toJSON(), ...outer }
  Object.assign(json.requested_attributes.who, inner)
  await refuses(() => verifier.verify({ request: json, presentation }), 'would not be made')
  await refuses(
    () => api.verifyPresentation({ request: JSON.stringify(json), presentation, ledger: parties.ledger }),
    'would not be made',
  )
})

test("another agent's own fields in a wire request are still ignored", async () => {
  const json = { ...request.toJSON(), comment: 'Door 4', revision: 2, non_revoked: null }
  json.requested_attributes.who.label = 'Name'
  const result = await new Verifier({ ledger: parties.ledger }).verify({ request: json, presentation })
  expect(result.attributes.who.value).toBe('Ada')
})

test('a wallet query with a wrong key or a lost value does not give a wrong list', async () => {
  await refuses(() => holder.list({ query: { schemaName: 'identity' } }), 'schema_name')
  await refuses(() => holder.list({ query: { schema_name: undefined } }), 'has no value')
})

test('misplaced arguments are named', async () => {
  await refuses(() => verifier.verify(request, presentation), '{ request, presentation')
  await refuses(
    () => verifier.verify({ request: presentation, presentation: request }),
    'A Presentation was given where a PresentationRequest belongs',
    'MALFORMED',
  )
  await refuses(() => new api.Schema({ name: 'identity' }), '`create`')
  await refuses(() => new LinkSecret(), '`create`')
  for (const given of [null, 7, 'text', {}, Object.create(null)])
    await refuses(() => new LinkSecret(given), '`create`')
  await refuses(
    () => new DidWebLedger({ host: { issuerId: 'did:web:localhost:8080', store: parties.store } }),
    '%3A8080',
  )
})

test('a secret that went through JSON.stringify points to export()', async () => {
  const saved = JSON.stringify(await holder.exportCredential({ credentialId: held.credentialId }))
  await refuses(() => holder.importCredential(JSON.parse(saved)), 'export()', 'MALFORMED')
  await refuses(() => api.CredentialDefinitionPrivate.import('[redacted]'), 'export()', 'MALFORMED')
  await refuses(() => bbs.LinkSecret.import(JSON.stringify(bbs.LinkSecret.create())), 'export()', 'MALFORMED')
})

test('JSON text stands for a pinned ledger', async () => {
  const { ledger, schemaId } = parties
  const pinned = MemoryLedger.fromJSON(
    JSON.stringify({ schemas: { [schemaId]: await ledger.getSchema(schemaId) } }),
  )
  expect((await pinned.getSchema(schemaId)).name).toBe('identity')
})

test('JSON text stands for each BBS+ message', async () => {
  const text = JSON.stringify
  const [issuer, wallet] = [new bbs.Issuer(), new bbs.Holder()]
  const key = await issuer.createKey({ attributes: ['name'] })
  const offer = text(await issuer.offer({ keyId: key.id }))
  const asked = text(await wallet.request({ offer }))
  const { credential } = await issuer.issue({ offer, request: asked, values: { name: 'Ada' } })
  await wallet.accept({ request: asked, credential: text(credential) })
  const door = new bbs.Verifier({ keys: [text(key)] })
  const question = text(await door.request({ from: { keyId: key.id }, reveal: ['name'] }))
  for (const bad of ['{', '['.repeat(65), ' '.repeat((8 << 20) + 1)])
    expect((await door.verify({ request: question, presentation: bad })).reason.code).toBe(
      'MALFORMED_PRESENTATION',
    )
  const answer = text(await wallet.present({ request: question }))
  expect((await door.verify({ request: question, presentation: answer })).attributes).toEqual({ name: 'Ada' })
})
