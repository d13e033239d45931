// Habits of Credo's registries for cheqd, Hedera and did:web, each played by a variant of the one in memory.
const { mkdtempSync, rmSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { Holder, Issuer, Verifier } = require('anoncreds-napi')
const { CredoLedger } = require('anoncreds-napi/credo')
const { give } = require('../support/parties')
const { withCode } = require('../support/world')
const { folderTails, memoryRegistry } = require('./memory')

const folder = mkdtempSync(join(tmpdir(), 'anoncreds-credo-'))
const plain = memoryRegistry()
const registry = { ...plain }
const ledger = new CredoLedger({
  agentContext: {},
  registries: [registry],
  tailsFileService: folderTails(folder),
})
const [issuer, holder, verifier] = [
  new Issuer({ id: 'did:indy:test:NcYxiDXkpYi6ov5FcYDi1e', ledger }),
  new Holder({ ledger }),
  new Verifier({ ledger }),
]
const now = () => Math.floor(Date.now() / 1000)
const unavailable = (promise, message) =>
  expect(promise).rejects.toEqual(withCode('LEDGER_UNAVAILABLE', message))
const changeLists = (change) => {
  registry.getRevocationStatusList = async (...asked) => {
    const answer = await plain.getRevocationStatusList(...asked)
    return { ...answer, revocationStatusList: { ...answer.revocationStatusList, ...change() } }
  }
}
let definitionId, held

beforeAll(async () => {
  // cheqd words "no list yet" as it words an outage, which must not stop the first one.
  registry.getRevocationStatusList = async (...asked) => {
    const answer = await plain.getRevocationStatusList(...asked)
    return { ...answer, resolutionMetadata: { error: 'notFound', message: 'unable to resolve: invalid' } }
  }
  const schemaId = await issuer.publishSchema({ name: 'id', version: '1.0', attributes: ['name'] })
  definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 20 })
  held = await give({ issuer, holder, definitionId }, { name: 'Ada' })
})
beforeEach(() => Object.assign(registry, plain))
afterEach(() => jest.restoreAllMocks())
afterAll(() => rmSync(folder, { recursive: true }))

const revocable = () => give({ issuer, holder: new Holder({ ledger }), definitionId }, { name: 'Bob' })
const isRevoked = async ({ registryId, credential }) =>
  (await ledger.getStatusList(registryId, now())).isRevoked(credential.revocationIndex)

test.each([
  [{ error: 'notFound' }, undefined],
  [{ error: 'notFound', message: 'There is no schema did:indy:test:NcYxiDXkpYi6ov5FcYDi1e/a: b' }, undefined],
  [{ error: 'unsupportedAnonCredsMethod', message: 'Unable to resolve: no registry' }, undefined],
  [{ error: 'notFound', message: 'Unable to resolve schema: 14 UNAVAILABLE' }, 'LEDGER_UNAVAILABLE'],
  [{ error: 'invalid', message: 'fetch failed' }, 'LEDGER_UNAVAILABLE'],
  [{ error: 'invalid' }, 'LEDGER_UNAVAILABLE'],
])('the answer %j gives %s', async (resolutionMetadata, code) => {
  Object.assign(registry, { methodName: 'other', getSchema: async () => ({ resolutionMetadata }) })
  expect(await ledger.getSchema(`${issuer.id}/a: b`).catch((error) => error.code)).toBe(code)
})

test('a list from later than was asked, or without a time, is no answer', async () => {
  for (const timestamp of [now() + 1000, undefined]) {
    changeLists(() => ({ timestamp }))
    await unavailable(ledger.getStatusList(held.registryId, now()), /not in force/)
  }
})

test("a registry is not opened where its list would hide its sibling's", async () => {
  const list = await ledger.getStatusList(held.registryId, now())
  const sibling = `${held.registryId}0`
  registry.getRevocationStatusList = (context, _, at) =>
    plain.getRevocationStatusList(context, held.registryId, at)
  const publisher = await ledger.publisher({ issuerId: issuer.id })
  const first = list.constructor.fromJSON({ ...list.toJSON(), revRegDefId: sibling })
  await unavailable(ledger.getStatusList(sibling, now()), /another registry/)
  await unavailable(publisher.publishStatusList(first, undefined), /another registry/)
})

test("Hedera's lists, which are dated when they are read, are verified and replaced", async () => {
  const bob = await revocable()
  registry.methodName = 'hedera'
  changeLists(() => ({ timestamp: now() }))
  const request = await verifier.request({ from: { definitionId }, reveal: ['name'], notRevoked: true })
  const presentation = await holder.present({ request })
  await issuer.revoke({ revocationId: bob.revocationId })
  expect(await isRevoked(bob)).toBe(true)
  expect(await verifier.verify({ request, presentation })).toMatchObject({ verified: true })
})

test('revoking waits for a registry that lags', async () => {
  const bob = await revocable()
  registry.registerRevocationStatusList = async (...given) => {
    setTimeout(() => plain.registerRevocationStatusList(...given), 100)
    return { revocationStatusListState: { state: 'finished' } }
  }
  await issuer.revoke({ revocationId: bob.revocationId })
  expect(await isRevoked(bob)).toBe(true)
})

test('a list that is "finished" but never served stays to be published', async () => {
  const bob = await revocable()
  registry.registerRevocationStatusList = async () => {
    let time = Date.now()
    jest.spyOn(Date, 'now').mockImplementation(() => (time += 20_000))
    return { revocationStatusListState: { state: 'finished' } }
  }
  await unavailable(issuer.revoke({ revocationId: bob.revocationId }), /does not serve/)
  jest.restoreAllMocks()
  Object.assign(registry, plain)
  await issuer.flush()
  expect(await isRevoked(bob)).toBe(true)
})
