// What the handler does with requests and messages that are not an exchange's next step.
const { randomUUID } = require('node:crypto')
const { request: send } = require('node:http')
const { newKey } = require('../../dist/didcomm/wire/envelope')
const { PROVING, writeAck, writeMessage, writeProblem } = require('../../dist/didcomm/wire/message')
const { writePeerDid } = require('../../dist/didcomm/wire/peer-did')
const { describeWithPeer, requirePeer } = require('../support/outside')
const { give, makeParties } = require('../support/parties')
const { Phone } = require('./phone')
const { ADA, answer, startSite, walletOf } = require('./support')

let parties, agent, endpoint, store
const ask = (options, by = agent) =>
  by.ask({ from: { definitionId: parties.definitionId }, reveal: ['name'], ...options })
const scan = async (options) => {
  const link = await ask(options)
  return Object.assign(await Phone.scan(link, { holder: parties.holder }), { link })
}
const stateOf = async ({ link }) => (await agent.status({ id: link.id })).state

beforeAll(async () => {
  parties = await makeParties()
  await give(parties, ADA)
  ;({ agent, endpoint, store } = await startSite(parties, { maxMessageBytes: 100_000 }))
})

describe('a refused message leaves the invitation open', () => {
  const other = newKey()
  const withService = (fields) => (phone) => [{ '~service': { ...phone.service, ...fields } }]
  const smallOrder = '1'.repeat(32)

  test.each([
    ['an anonymous envelope', 400, () => [{}, { from: null }]],
    ['an envelope for an unknown key', 404, () => [{}, { to: other.name }]],
    ['another key than its service names', 400, () => [{}, { from: other }]],
    ['another thread', 400, () => [{ '~thread': { thid: randomUUID() } }]],
    ['no type', 400, () => [{ '@type': 'https://example.org/present-proof/2.0/presentation' }]],
    ['an overlong id', 400, () => [{ '@id': 'x'.repeat(257) }]],
    ['a step out of turn', 400, ({ thread }) => [writeAck(PROVING, thread)]],
    ['a problem report in another thread', 400, () => [writeProblem(PROVING, 'No', { thid: randomUUID() })]],
    ['five mediators', 400, withService({ routingKeys: Array(5).fill(other.name) })],
    ['a routing key that is no key', 400, withService({ routingKeys: ['did:web:mediator.test#1'] })],
    ['a routing key of small order', 400, withService({ routingKeys: [smallOrder] })],
    [
      'an overlong endpoint',
      400,
      withService({ serviceEndpoint: `https://wallet.test/${'x'.repeat(2048)}` }),
    ],
    [
      'deep nesting',
      400,
      () => [{ before: ['\\', '"', '\\"'], extra: JSON.parse('['.repeat(200) + ']'.repeat(200)) }],
    ],
  ])('with %s', async (_, status, change) => {
    const phone = await scan()
    const [honest, [fields, keys]] = [await phone.answer(), change(phone)]
    expect(await phone.post({ ...honest, ...fields }, keys)).toBe(status)
    expect([await phone.post(honest), await stateOf(phone)]).toEqual([200, 'verified'])
  })

  const did = writePeerDid(other.name, 'https://wallet.test')
  test.each([
    ["another invitation's id", () => ({ '~thread': { pthid: randomUUID() } })],
    ["another key's DID", () => ({ did })],
    [
      'a DID that would have to be fetched',
      () => ({ did: 'did:web:wallet.test', 'did_doc~attach': undefined }),
    ],
    [
      "a DID that does not hold its document's hash",
      ({ key }) => ({ did: [...did.split(':', 3), writePeerDid(key.name, 'x').split(':')[3]].join(':') }),
    ],
    ['no way to be answered', () => ({ '~transport': undefined })],
  ])('a request to connect with %s', async (_, change) => {
    const phone = await scan({ connect: true })
    expect(await phone.post({ ...phone.connectMessage(), ...change(phone) })).toBe(400)
    await phone.finish()
    expect(await stateOf(phone)).toBe('verified')
  })
})

test("a connection takes only its wallet's messages, for its own key and in its own thread", async () => {
  const phone = await (await scan({ connect: true })).connect()
  const presentation = await phone.answer()
  const aside = { '~transport': undefined }
  expect(await phone.post({ ...presentation, ...aside }, { from: newKey() })).toBe(410)
  expect(
    await phone.post({ ...writeProblem(PROVING, 'No', phone.thread), ...aside }, { from: newKey() }),
  ).toBe(410)
  expect(await phone.post(presentation, { to: phone.invitation.party.address.key })).toBe(400)
  expect(await phone.post({ ...presentation, '~thread': { thid: randomUUID() } })).toBe(400)
  expect(await phone.post(writeMessage('ping', {}))).toBe(202)
  expect(await stateOf(phone)).toBe('opened')
  expect([await phone.post(presentation), await stateOf(phone)]).toEqual([200, 'verified'])
})

test('brackets inside a text do not count as nesting', async () => {
  const phone = await scan()
  expect(await phone.post({ ...(await phone.answer()), comment: `\\"${'['.repeat(200)}` })).toBe(200)
})

test('the older prefix of message types is read', async () => {
  const phone = await scan()
  const type = 'did:sov:BzCbsNYhMrjHiqZDTUASHg;spec/present-proof/2.1/presentation'
  await phone.post({ ...(await phone.answer()), '@type': type })
  expect(await stateOf(phone)).toBe('verified')
})

test('a stranger without a link writes nothing to the store', async () => {
  const commit = jest.spyOn(store, 'commit')
  for (const body of ['', '{}', '[', '{"protected":"","iv":"","ciphertext":"","tag":""}'])
    expect((await fetch(endpoint, { method: 'POST', body })).status).toBe(400)
  for (const path of ['', '/i/', `/i/${'a'.repeat(22)}`, '/i/%00', '/other'])
    expect((await fetch(endpoint + path)).status).toBe(404)
  expect(commit).not.toHaveBeenCalled()
  commit.mockRestore()
})

test.each([
  ['says so', { 'content-length': 100_001 }, ''],
  ['does not say so', {}, 'x'.repeat(100_001)],
])('a body that is too large and %s is refused before it ends', async (_, headers, part) => {
  const request = send(endpoint, { method: 'POST', headers })
  const response = new Promise((resolve, reject) => request.on('response', resolve).on('error', reject))
  request.flushHeaders()
  request.write(part)
  expect((await response).statusCode).toBe(413)
  request.destroy()
})

test('a link is not cached, does not hold the id, and is not spent by a look', async () => {
  const { id, url } = await ask()
  expect((await fetch(url, { method: 'HEAD' })).status).toBe(200)
  expect((await fetch(url, { method: 'DELETE' })).status).toBe(405)
  const inBrowser = await fetch(url, { headers: { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' } })
  expect(await inBrowser.text()).toMatch('Open your wallet app')
  expect((await agent.status({ id })).state).toBe('waiting')
  const response = await fetch(url)
  expect(response.headers.get('cache-control')).toBe('no-store')
  expect(url + (await response.text())).not.toMatch(id.slice(12))
})

test('a store that fails is a 503 without detail, and the operator hears of it', async () => {
  const errors = []
  const site = await startSite(parties, { onError: (error) => errors.push(error.code) })
  const { url } = await ask({}, site.agent)
  await site.store.close()
  const response = await fetch(url)
  expect([response.status, await response.text(), errors]).toEqual([503, '', ['STORE_CLOSED']])
})

describeWithPeer('didweb')('frameworks', () => {
  const express = () => requirePeer('didweb', 'express')
  const withOwnRoute = (app) => app.get('/didcomm/own', (_, response) => response.send('mine'))
  const parsed = (parser) => (handler) =>
    withOwnRoute(express()().use(express()[parser]({ type: '*/*' }), handler))
  const mounts = {
    'node:http': (handler) => (request, response) => handler(request, response, () => response.end('mine')),
    Express: (handler) => withOwnRoute(express()().use(express().json(), handler)),
    'Express, under a mount point,': (handler) => withOwnRoute(express()().use('/didcomm', handler)),
    'Express, after a JSON parser,': parsed('json'),
    'Express, after a text parser,': parsed('text'),
    'Express, after a raw parser,': parsed('raw'),
    async Fastify(handler) {
      const app = requirePeer('didweb', 'fastify')()
      app.addHook('onRequest', (request, reply, done) => handler(request.raw, reply.raw, done))
      await app.get('/didcomm/own', async () => 'mine').ready()
      return app.routing
    },
  }

  test.each(Object.keys(mounts))('%s serves exchanges beside its own routes', async (name) => {
    const site = await startSite(parties)
    site.server.handler = await mounts[name](site.server.handler)
    const asked = await ask({ connect: true }, site.agent)
    await answer(walletOf(parties), asked)
    expect((await site.agent.result({ id: asked.id })).verified).toBe(true)
    expect(await (await fetch(`${site.endpoint}/own`)).text()).toBe('mine')
  })
})
