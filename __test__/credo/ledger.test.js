const { mkdtempSync, readFileSync, rmSync } = require('node:fs')
const { createServer } = require('node:http')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { Holder, Issuer, RevocationRegistryDefinition, Schema, Verifier } = require('anoncreds-napi')
const { AnonCredsNapiModule, CredoLedger } = require('anoncreds-napi/credo')
const { folderTails, memoryRegistry } = require('./memory')

const issuerId = 'did:indy:test:NcYxiDXkpYi6ov5FcYDi1e'
const folder = mkdtempSync(join(tmpdir(), 'anoncreds-credo-'))
const registry = memoryRegistry()
const tailsFileService = folderTails(folder)
const ledgerWith = (changes, options) =>
  new CredoLedger({
    agentContext: {},
    registries: [{ ...registry, ...changes }],
    tailsFileService,
    ...options,
  })
const ledger = ledgerWith()
const schemaOf = (attributes, name = 'other') => Schema.create({ issuerId, name, version: '1.0', attributes })
const publisherWith = (...changes) => ledgerWith(...changes).publisher({ issuerId, secret: '' })

const [issuer, holder, verifier] = [
  new Issuer({ id: issuerId, ledger }),
  new Holder({ ledger }),
  new Verifier({ ledger }),
]
let schemaId, definitionId, registryId, revocationId

beforeAll(async () => {
  schemaId = await issuer.publishSchema({ name: 'id', version: '1.0', attributes: ['name'] })
  definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 4 })
  const offer = await issuer.offer({ definitionId })
  const request = await holder.request({ offer })
  const issued = await issuer.issue({ offer, request, values: { name: 'Ada' } })
  await holder.accept({ request, credential: issued.credential })
  ;[revocationId, registryId] = [issued.revocationId, issued.credential.toJSON().rev_reg_id]
})
afterAll(() => rmSync(folder, { recursive: true }))

const ask = () => verifier.request({ from: { definitionId }, reveal: ['name'], notRevoked: true })
const listNow = () => ledger.getStatusList(registryId, Math.floor(Date.now() / 1000))

test('the roles prove, verify and revoke, and a stale writer cannot undo it', async () => {
  const request = await ask()
  expect(await verifier.verify({ request, presentation: await holder.present({ request }) })).toMatchObject({
    verified: true,
  })

  const before = await listNow()
  await issuer.revoke({ revocationId })
  await expect(holder.present({ request: await ask() })).rejects.toMatchObject({ code: 'CREDENTIAL_REVOKED' })
  expect(await (await publisherWith()).publishStatusList(before, before)).toBe(false)
  expect((await listNow()).isRevoked(1)).toBe(true)
})

test('publishing again gives the same id, and writes nothing', async () => {
  const publisher = await publisherWith({ registerRevocationStatusList: undefined })
  expect(await publisher.publishSchema(await ledger.getSchema(schemaId))).toBe(schemaId)
  expect(await publisher.publishDefinition(await ledger.getDefinition(definitionId))).toBe(definitionId)
  expect(await publisher.publishRegistry(await ledger.getRegistry(registryId))).toBe(registryId)
  expect(await publisher.publishStatusList(await listNow(), await listNow())).toBe(true)
  await expect(publisher.publishSchema(schemaOf(['age'], 'id'))).rejects.toMatchObject({
    code: 'ALREADY_EXISTS',
  })
})

test('a registration gets its options, and one that does not finish throws', async () => {
  const registerSchema = jest.fn(async () => ({
    schemaState: { state: 'action', schemaId: `${issuerId}/x` },
  }))
  const registrationOptions = { endorserMode: 'external' }
  const publisher = await publisherWith({ registerSchema }, { registrationOptions })
  await expect(publisher.publishSchema(schemaOf(['a']))).rejects.toMatchObject({ code: 'LEDGER_UNAVAILABLE' })
  expect(registerSchema.mock.calls[0][1].options).toEqual(registrationOptions)
})

test('nobody publishes for another issuer, or on no registry', async () => {
  const foreign = Schema.create({ issuerId: 'did:web:other', name: 'a', version: '1', attributes: ['a'] })
  await expect((await publisherWith()).publishSchema(foreign)).rejects.toMatchObject({
    code: 'NOT_AUTHORIZED',
  })
  await expect(ledger.publisher({ issuerId: 'did:web:other' })).rejects.toMatchObject({
    code: 'NOT_AUTHORIZED',
  })
})

test('absent is told apart from unreachable', async () => {
  expect(await ledger.getSchema(`${issuerId}/anoncreds/v0/SCHEMA/none/1.0`)).toBeUndefined()
  expect(await ledger.getSchema('did:web:other/schema')).toBeUndefined()
  for (const getSchema of [
    async () => ({ resolutionMetadata: { error: 'timeout' } }),
    () => Promise.reject(new Error('down')),
  ]) {
    await expect(ledgerWith({ getSchema }).getSchema(schemaId)).rejects.toMatchObject({
      code: 'LEDGER_UNAVAILABLE',
    })
  }
})

test.each([
  ['did:cheqd:testnet:one/resources/1', 'did:cheqd:testnet:one', true],
  ['did:cheqd:testnet:one/resources/1', 'did:cheqd:testnet:two', false],
  ['did:web:one.example?service=anoncreds', 'did:web:two.example', false],
  ['NcYxiDXkpYi6ov5FcYDi1e:2:id:1.0', issuerId, true],
  ['55GkHamhTU1ZbTbV2ab9DE:2:id:1.0', issuerId, false],
])('%s naming the issuer %s is found: %s', async (id, named, found) => {
  const schema = { ...schemaOf(['a']).toJSON(), issuerId: named }
  const open = ledgerWith({
    supportedIdentifier: /./g,
    getSchema: async () => ({ schema, resolutionMetadata: {} }),
  })
  expect([await open.getSchema(id), await open.getSchema(id)].map(Boolean)).toEqual([found, found])
})

test('without a tails service, tails come by the guarded client', async () => {
  const published = await ledger.getRegistry(registryId)
  const bytes = readFileSync(join(folder, 'published', published.tailsHash))
  const server = createServer((_, response) => response.end(bytes))
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const local = RevocationRegistryDefinition.fromJSON(published).withTailsLocation(
    `http://127.0.0.1:${server.address().port}/`,
  )
  const fetchWith = async (network) => {
    const chunks = []
    for await (const chunk of ledgerWith({}, { tailsFileService: undefined, network }).getTails(local))
      chunks.push(chunk)
    return Buffer.concat(chunks)
  }
  try {
    await expect(fetchWith({})).rejects.toMatchObject({ code: 'URL_REFUSED' })
    expect(await fetchWith({ dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: true })).toEqual(
      bytes,
    )
  } finally {
    server.closeAllConnections()
    server.close()
  }
})

test.each([{ registries: [] }, { registries: [{}] }, { agentContext: undefined }, { registry }])(
  'bad options are refused (%#)',
  (options) => {
    expect(() => ledgerWith({}, options)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }))
  },
)

test('the module says when it is listed too early', () => {
  expect(() => new AnonCredsNapiModule().register({ registeredModules: {} })).toThrow(/must come after/)
})

describe('what the registry cannot take is refused before anything is written', () => {
  test.each([
    ['a registry too large for Indy', {}, 23_001, 'LIMIT_EXCEEDED'],
    ['a registry with nowhere for its tails', { tailsFileService: undefined }, 4, 'INVALID_ARGUMENT'],
  ])('%s', async (tag, options, registrySize, code) => {
    const registerCredentialDefinition = jest.fn()
    const refusing = new Issuer({
      id: issuerId,
      ledger: ledgerWith({ registerCredentialDefinition }, options),
    })
    await expect(
      refusing.publishDefinition({ schemaId, tag, revocable: true, registrySize }),
    ).rejects.toMatchObject({ code })
    expect(registerCredentialDefinition).not.toHaveBeenCalled()
  })

  test("the largest registry that is allowed leaves 4 KiB of Indy's message for the rest", async () => {
    const registrySize = 23_000
    await (await publisherWith()).checkDefinition({ schemaId, revocable: true, registrySize })
    expect(JSON.stringify([...Array(registrySize).keys()]).length).toBeLessThan(124 * 1024)
  })

  test.each(['did:web:a.example', 'did:webvh:Qm1:a.example'])(
    'an object under %s that nobody hosts',
    async (id) => {
      const hosted = new Map()
      const publish = (uploads) => {
        const ledger = ledgerWith({
          supportedIdentifier: /^did:web/,
          getSchema: async (_, schemaId) => ({ schema: hosted.get(schemaId), resolutionMetadata: {} }),
          async registerSchema(_, { schema }) {
            if (uploads) hosted.set(`${id}/resources/1`, schema)
            return { schemaState: { state: 'finished', schemaId: `${id}/resources/1` } }
          },
        })
        return new Issuer({ id, ledger }).publishSchema({ name: 'id', version: '1.0', attributes: ['name'] })
      }
      await expect(publish(false)).rejects.toMatchObject({
        code: 'LEDGER_UNAVAILABLE',
        message: expect.stringMatching(/leaves the hosting to its caller/),
      })
      expect(await publish(true)).toBe(`${id}/resources/1`)
    },
  )
})
