const { randomBytes } = require('node:crypto')
const { join } = require('node:path')
const { DidWebLedger, Issuer, MemoryStore, SqliteStore } = require('anoncreds-napi')
const { ADA, call, newFolder, newWallet, removeFolders, startServer } = require('./support')

const file = { path: join(newFolder(), 'town.db'), key: randomBytes(32) }
const newCheck = () => call('POST', `${server.origin}/checks`, {})
const isInside = async (cookie = '') =>
  'tonight' in (await call('GET', `${server.origin}/inside`, undefined, { cookie }))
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

async function issueTo(wallet) {
  const { id, link } = await server.operate('POST', 'cards', ADA)
  return { id, link, held: (await wallet.accept(link)).credential }
}

test('an offer gives one card', async () => {
  const { link, held } = await issueTo(newWallet())
  expect(held).toMatchObject({ issuerId: server.hall.issuer.id, values: { ...ADA, age: '28' } })
  await expect(newWallet().accept(link)).rejects.toMatchObject({ code: 'INVITATION_NOT_OPEN' })
})

test('the door opens only for the session whose check was verified', async () => {
  const wallet = newWallet()
  const offer = await issueTo(wallet)
  const [own, other] = [await newCheck(), await newCheck()]
  expect(await isInside(own.cookie)).toBe(false)
  await wallet.accept(own.link)
  expect(await isInside(own.cookie)).toBe(true)
  for (const cookie of [other.cookie, '', 'check=unknown', `check=${offer.id}`])
    expect([cookie, await isInside(cookie)]).toEqual([cookie, false])

  const events = await fetch(`${server.origin}/checks/events`, {
    headers: { cookie: own.cookie, connection: 'close' },
  })
  expect(await events.text()).toBe('data: {"state":"verified","done":true}\n\n')
})

test('it checks and revokes its cards after a restart', async () => {
  const wallet = newWallet()
  const { id, held } = await issueTo(wallet)
  await server.close()
  await store.close()
  store = await SqliteStore.open(file)
  server = await startServer({ store, port: server.port })

  const { link, cookie } = await newCheck()
  await wallet.accept(link)
  expect(await isInside(cookie)).toBe(true)
  expect((await server.operate('POST', `cards/${id}/revoke`, {})).revoked).toBe(true)
  expect(await wallet.holder.isRevoked({ credentialId: held.credentialId })).toBe(true)
})

test('a store that issues under did:web keeps its DID and its key', async () => {
  const [earlier, origin] = [new MemoryStore(), 'https://town.example']
  const host = { issuerId: 'did:web:town.example', store: earlier }
  const issuer = new Issuer({ id: host.issuerId, ledger: new DidWebLedger({ host }), store: earlier })
  const schemaId = await issuer.publishSchema({
    name: "Resident's card",
    version: '1.0',
    attributes: Object.keys(ADA),
  })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 100 })
  const site = await startServer({ store: earlier, origin })
  await site.close()
  expect(site.hall.definitionId).toBe(definitionId)
})

test("the operator's routes need the token, and behind a proxy are closed if there is none", async () => {
  expect((await server.operate('POST', 'cards', ADA, 'wrong')).status).toBe(401)
  expect((await call('POST', `${server.origin}/cards/any/revoke`, {})).status).toBe(401)
  const open = await startServer({ store, origin: server.origin, operatorToken: undefined })
  try {
    const url = `http://127.0.0.1:${open.port}/cards`
    expect((await call('POST', url, ADA, { authorization: 'Bearer undefined' })).status).toBe(401)
  } finally {
    await open.close()
  }
})

test('bad input is refused', async () => {
  for (const body of [
    '',
    '{',
    '[]',
    'null',
    {},
    { ...ADA, age: '28' },
    { ...ADA, name: '\ud800' },
    { ...ADA, name: 'a\nb' },
  ])
    expect([body, (await server.operate('POST', 'cards', body)).status]).toEqual([body, 400])
  expect((await call('POST', `${server.origin}/checks`, {}, { 'content-type': 'text/plain' })).status).toBe(
    415,
  )
  for (const path of [
    '/cards/unknown/events',
    '/cards/:id/events',
    '/checks/events',
    '/tsconfig.json',
    '/constructor',
  ])
    expect([path, (await call('GET', server.origin + path)).status]).toEqual([path, 404])
  const { id } = await server.offer()
  expect((await server.operate('POST', `cards/${id}/revoke`, {})).status).toBe(409)
})
