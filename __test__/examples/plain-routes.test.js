// The example server's routes for clients without DIDComm.
const { randomBytes, randomUUID } = require('node:crypto')
const { join } = require('node:path')
const { DidWebvhLedger, Holder, SqliteStore } = require('anoncreds-napi')
const { ADA, call, newFolder, removeFolders, startServer } = require('./support')

const network = { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.1', '::1'] }
const file = { path: join(newFolder(), 'town.db'), key: randomBytes(32) }
const newHolder = () => new Holder({ ledger: new DidWebvhLedger({ network }) })
let store, server

beforeAll(async () => {
  store = await SqliteStore.open(file)
  server = await startServer({ store })
})
afterAll(async () => {
  await server.close()
  await store.close()
  removeFolders()
})

async function issueTo(holder) {
  const { id, link } = await server.operate('POST', 'operator/offers', ADA)
  const { offer } = await call('GET', link)
  const request = await holder.request({ offer })
  const { credential } = await call('POST', link, { request })
  return { id, link, offer, request, credential, held: await holder.accept({ request, credential }) }
}

async function presentationBy(holder) {
  const { id, link } = await server.operate('POST', 'operator/checks')
  const { request } = await call('GET', link)
  return { id, link, presentation: await holder.present({ request }) }
}

test('an offer gives one card, again to the wallet that asked, and to no other', async () => {
  const { link, offer, request, credential, held } = await issueTo(newHolder())
  expect(held).toMatchObject({ issuerId: server.hall.issuer.id, values: { ...ADA, age: '28' } })
  expect(await call('POST', link, { request })).toEqual({ status: 200, credential })
  const other = await call('POST', link, { request: await newHolder().request({ offer }) })
  expect(other).toEqual({ status: 400, error: expect.any(String) })
  expect((await call('GET', link)).status).toBe(410)
})

test('a presentation counts once, and only for its own check', async () => {
  const holder = newHolder()
  await issueTo(holder)
  const { id, link, presentation } = await presentationBy(holder)
  const other = await server.operate('POST', 'operator/checks')
  await call('GET', other.link)
  expect((await call('POST', other.link, { presentation })).verified).toBe(false)
  expect((await server.operate('GET', `operator/checks/${other.id}`)).verified).toBe(false)

  expect(await call('POST', link, { presentation })).toEqual({ status: 200, verified: true })
  expect((await call('POST', link, { presentation })).reason.code).toBe('REQUEST_NOT_OPEN')
  const result = await server.operate('GET', `operator/checks/${id}`)
  expect(result).toMatchObject({ verified: true, attributes: { district: { value: 'Riverside' } } })
  expect(Object.keys(result.attributes)).toEqual(['district'])
})

test('it checks and revokes its cards after a restart', async () => {
  const holder = newHolder()
  const { id, held } = await issueTo(holder)
  await server.close()
  await store.close()
  store = await SqliteStore.open(file)
  server = await startServer({ store, port: server.port })

  const { link, presentation } = await presentationBy(holder)
  expect((await call('POST', link, { presentation })).verified).toBe(true)
  await server.operate('POST', `operator/offers/${id}/revoke`)
  expect(await holder.isRevoked({ credentialId: held.credentialId })).toBe(true)
})

test("the operator's routes need the token, and are closed if there is none", async () => {
  expect((await server.operate('POST', 'operator/offers', ADA, 'wrong')).status).toBe(401)
  expect((await call('POST', `${server.origin}/operator/checks`)).status).toBe(401)
  const open = await startServer({ store, origin: server.origin, operatorToken: undefined })
  try {
    const url = `http://127.0.0.1:${open.port}/operator/checks`
    expect((await call('POST', url, undefined, { authorization: 'Bearer undefined' })).status).toBe(401)
  } finally {
    await open.close()
  }
})

test('bad input is refused, and leaves the offer open', async () => {
  const { link } = await server.operate('POST', 'operator/offers', ADA)
  for (const body of ['', '{', '[]', 'null', {}, { request: 7 }, { request: { nonce: '1' } }])
    expect([body, (await call('POST', link, body)).status]).toEqual([body, 400])
  expect((await call('GET', link)).type).toBe('offer')
  expect((await call('GET', `${server.origin}/offers/${randomUUID()}`)).status).toBe(404)
  expect((await call('GET', `${server.origin}/nothing`)).status).toBe(404)
  expect((await server.operate('POST', 'operator/offers', { ...ADA, age: '28' })).status).toBe(400)
})
