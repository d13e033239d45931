const { execFile } = require('node:child_process')
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { DidWebLedger, Issuer, MemoryStore, Verifier } = require('anoncreds-napi')
const { describeWithPeer } = require('../support/outside')
const { hostIssuer, issueTo, network, tls } = require('./support')

const now = () => Math.floor(Date.now() / 1000)
let author, city, definitionId, ada, bob, before

beforeAll(async () => {
  // The real client uses the system's resolver, so these are named localhost.
  author = await hostIssuer({ name: 'localhost', path: ':standards:eu' })
  city = await hostIssuer({ name: 'localhost' })
  definitionId = await city.issuer.publishDefinition({
    schemaId: author.schemaId,
    revocable: true,
    registrySize: 8,
  })
  ada = await issueTo(new DidWebLedger({ network }), city, definitionId)
  bob = await issueTo(new DidWebLedger({ network }), city, definitionId)
  before = now()
})
afterAll(() => city.issuer.flush())

const ask = (verifier, notRevoked = true) =>
  verifier.request({ from: { definitionId }, reveal: ['name'], prove: [['age', '>=', 18]], notRevoked })

test('a revocation is seen at once by a verifier and holders whose caches are warm', async () => {
  const verifier = new Verifier({
    ledger: new DidWebLedger({ allowedIssuers: [city.id, author.id], network }),
  })
  const check = async (holder, request) =>
    verifier.verify({ request, presentation: await holder.present({ request }) })
  expect(await check(bob.holder, await ask(verifier))).toMatchObject({
    verified: true,
    attributes: { name: { value: 'Ada' } },
    credentials: [{ issuerId: city.id, revocation: { status: 'not-revoked' } }],
  })

  await city.issuer.revoke({ revocationId: bob.revocationId })
  const request = await ask(verifier)
  await expect(bob.holder.present({ request })).rejects.toMatchObject({ code: 'CREDENTIAL_REVOKED' })
  // The same nonce, answered against the list from before.
  const earlier = JSON.stringify(request).replace(/"(from|to)":\d+/g, `"$1":${before}`)
  const stale = await bob.holder.present({ request: earlier })
  expect((await verifier.verify({ request, presentation: stale })).reason.code).toBe('TIMESTAMP_OUT_OF_RANGE')
  expect((await verifier.verify({ request: earlier, presentation: stale })).verified).toBe(true)

  const results = await Promise.all([1, 2, 3].map(() => check(ada.holder, request)))
  expect(results.map(({ verified }) => verified)).toEqual([true, true, true])
  expect(city.server.paths.filter((path) => path.includes('/tails/'))).toHaveLength(1)
})

test.each([
  ['its parameters swapped', (id) => id.replace(/\?(.*)&(.*)/, '?$2&$1')],
  ['an escaped character', (id) => id.replace('=/', '=%2F')],
  ['an empty parameter', (id) => `${id}&`],
])('an id with %s does not get past a restriction that excludes it', async (_, respell) => {
  const verifier = new Verifier({ ledger: new DidWebLedger({ network }) })
  const request = (await ask(verifier, false)).toJSON()
  const presentation = (await ada.holder.present({ request })).toJSON()
  request.requested_attributes.name.restrictions = { issuer_id: city.id, $not: { cred_def_id: definitionId } }
  for (const predicate of Object.values(request.requested_predicates)) delete predicate.restrictions
  presentation.identifiers[0].cred_def_id = respell(definitionId)
  expect((await verifier.verify({ request, presentation })).reason?.code).toBe('RESTRICTION_NOT_MET')
})

test('an issuer that is not allowed is a verdict, and one that cannot be reached is an error', async () => {
  const verifier = new Verifier({ ledger: new DidWebLedger({ allowedIssuers: [author.id], network }) })
  const request = await ask(verifier)
  const presentation = await ada.holder.present({ request })
  const { connections, handler } = city.server
  expect((await verifier.verify({ request, presentation })).reason.code).toBe('UNKNOWN_OBJECT')
  expect(city.server.connections).toBe(connections)

  city.server.handler = (_, response) => response.writeHead(503).end()
  const checking = new Verifier({ ledger: new DidWebLedger({ network }) }).verify({ request, presentation })
  await expect(checking.finally(() => (city.server.handler = handler))).rejects.toMatchObject({
    code: 'NETWORK_ERROR',
  })
})

// The hash is that of the canonical JSON by Python's hashlib.
test('the form of an id never changes', async () => {
  const [id, store] = ['did:web:city.example', new MemoryStore()]
  const issuer = new Issuer({
    id,
    ledger: new DidWebLedger({ host: { issuerId: id, store }, allowedIssuers: [] }),
    store,
  })
  expect(await issuer.publishSchema({ name: 'identité', version: '1.0', attributes: ['name', 'age'] })).toBe(
    `${id}?service=anoncreds&relativeRef=/schema/DkGZUCNvu8NNb43B27x5gXD37fUpe1R9BRHWTQEgS5K6`,
  )
})

test('a ledger publishes only for the DID that it hosts, and only for its first issuer', async () => {
  const schema = { name: 'a', version: '1', attributes: ['a'] }
  for (const options of [
    { id: author.id, ledger: city.ledger },
    { id: city.id, ledger: city.ledger },
    { id: city.id, ledger: new DidWebLedger({ network }) },
  ])
    await expect(new Issuer(options).publishSchema(schema)).rejects.toMatchObject({ code: 'NOT_AUTHORIZED' })
})

describeWithPeer('didweb')('credo-ts-didweb-anoncreds', () => {
  test('resolves all that we publish', async () => {
    await city.issuer.revoke({ revocationId: ada.revocationId })
    const folder = mkdtempSync(join(tmpdir(), 'didweb-'))
    writeFileSync(join(folder, 'ca.pem'), tls.cert)
    const asked = {
      schemaId: author.schemaId,
      definitionId,
      registryId: ada.registryId,
      times: [1, before, now()],
    }
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [join(__dirname, 'real-client.js'), JSON.stringify(asked)],
      {
        env: { NODE_EXTRA_CA_CERTS: join(folder, 'ca.pem'), SystemRoot: process.env.SystemRoot },
      },
    ).finally(() => rmSync(folder, { recursive: true }))
    const { schema, definition, registry, lists, tailsHash } = JSON.parse(stdout)

    expect(schema.schema).toEqual((await author.ledger.getSchema(author.schemaId)).toJSON())
    expect(definition.credentialDefinition).toEqual((await city.ledger.getDefinition(definitionId)).toJSON())
    const ours = await city.ledger.getRegistry(ada.registryId)
    expect(registry.revocationRegistryDefinition).toEqual(ours.toJSON())
    expect(tailsHash).toBe(ours.tailsHash)
    const [none, first, last] = lists
    expect(none.resolutionMetadata.error).toBe('notFound')
    expect(first.revocationStatusList).toEqual(
      (await city.ledger.getStatusList(ada.registryId, before)).toJSON(),
    )
    expect(last.revocationStatusList).toEqual((await city.ledger.getStatusList(ada.registryId)).toJSON())
    expect([first, last].map((one) => one.revocationStatusList.revocationList[1])).toEqual([0, 1])
    const previous = await city.ledger.getStatusList(ada.registryId, last.revocationStatusList.timestamp - 1)
    expect(last.revocationStatusListMetadata).toEqual({
      previousVersionId: String(previous.timestamp),
      nextVersionId: '',
    })
    expect(first.revocationStatusListMetadata).toEqual({
      previousVersionId: '',
      nextVersionId: expect.stringMatching(/^\d+$/),
    })
  })
})
