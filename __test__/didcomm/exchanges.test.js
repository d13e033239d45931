// Whole exchanges between our agent and wallets, and how each can end.
const { subscribe, unsubscribe } = require('node:diagnostics_channel')
const { Holder, MemoryStore, Verifier } = require('anoncreds-napi')
const { DidCommAgent } = require('anoncreds-napi/didcomm')
const { PROVING, writeMessage, writeProblem } = require('../../dist/didcomm/wire/message')
const { readPayload, writePayload } = require('../../dist/didcomm/wire/payloads')
const { give, makeParties, wrapLedger } = require('../support/parties')
const { withCode } = require('../support/world')
const { Phone } = require('./phone')
const { ADA, answer, eventually, MODES, network, skipTime, startSite, walletOf } = require('./support')

let parties, holder, definitionId, agent, wallet
const ask = (options, by = agent) =>
  by.ask({ from: { definitionId }, reveal: ['name'], prove: [['age', '>=', 18]], ...options })
const offer = (options, by = agent) => by.offer({ definitionId, values: ADA, ...options })
const stateOf = async ({ id }, by = agent) => (await by.status({ id })).state

beforeAll(async () => {
  parties = await makeParties({ revocable: true, registrySize: 64 })
  ;({ holder, definitionId } = parties)
  await give(parties, ADA)
  ;({ agent } = await startSite(parties))
  wallet = walletOf(parties)
})
afterEach(() => jest.restoreAllMocks())

describe.each(MODES)('%s', (_, connect) => {
  test.each(['anoncreds', 'hlindy'])('a credential is issued, proven in %s, and revoked', async (format) => {
    const own = walletOf({ ...parties, holder: new Holder({ ledger: parties.ledger }) })
    const reference = `member-${connect}-${format}`
    const offered = await offer({ connect, reference })
    expect(await agent.status({ id: offered.id })).toMatchObject({ state: 'waiting', done: false, reference })
    expect((await answer(own, offered)).credential.values).toEqual({ name: 'Ada', age: '28' })
    const { state, revocationId } = await agent.wait({ id: offered.id })
    expect(state).toBe('accepted')

    const asked = await ask({ connect, format, notRevoked: true })
    expect(await answer(own, asked)).toEqual({ kind: 'ask', reply: 'acknowledged' })
    expect(await agent.result({ id: asked.id })).toMatchObject({
      verified: true,
      attributes: { name: { value: 'Ada' } },
      credentials: [{ revocation: { status: 'not-revoked' } }],
    })

    await parties.issuer.revoke({ revocationId })
    skipTime(5)
    const { preview } = await own.open({ url: (await ask({ connect, format, notRevoked: true })).url })
    expect(preview).toMatchObject({ canPresent: false, obstacles: [{ code: 'CREDENTIAL_REVOKED' }] })
  })

  test('a wallet behind two mediators gets each reply at its endpoint', async () => {
    const [offered, asked] = [await offer({ connect }), await ask({ connect })]
    for (const link of [offered, asked])
      await (await Phone.scan(link, { holder, listening: true, mediators: 2 })).finish()
    expect([await stateOf(offered), await stateOf(asked)]).toEqual(['accepted', 'verified'])
  })

  test('a wallet can decline', async () => {
    const [offered, asked] = [await offer({ connect }), await ask({ connect })]
    for (const { url } of [offered, asked]) await wallet.decline({ id: (await wallet.open({ url })).id })
    expect(await agent.wait({ id: offered.id })).toMatchObject({ state: 'declined', done: true })
    expect((await agent.result({ id: asked.id })).reason.code).toBe('REQUEST_DECLINED')
  })

  test('an invitation works once, even for wallets that race', async () => {
    const offered = await offer({ connect })
    const phones = await Promise.all([1, 2, 3].map(() => Phone.scan(offered, { holder })))
    const messages = await Promise.all(
      phones.map((phone) => (connect ? phone.connectMessage() : phone.answer())),
    )
    await Promise.all(phones.map((phone, at) => phone.post(messages[at])))
    const replies = phones.map(({ inbox }) => inbox.at(-1).kind).sort()
    expect(replies).toEqual([connect ? 'connected' : 'credential', 'problem', 'problem'])
    await expect(wallet.open({ url: offered.url })).rejects.toEqual(withCode('INVITATION_NOT_OPEN'))
  })

  test('an invitation expires, also for a wallet that has it open', async () => {
    const [asked, offered] = [await ask({ connect, expiresIn: 60 }), await offer({ connect, expiresIn: 60 })]
    const opened = [await wallet.open({ url: asked.url }), await wallet.open({ url: offered.url })]
    skipTime(61)
    expect((await fetch(asked.url)).status).toBe(410)
    expect(await wallet.accept({ id: opened[0].id })).toMatchObject({ reply: 'refused' })
    await expect(wallet.accept({ id: opened[1].id })).rejects.toEqual(withCode('PEER_REFUSED', 'expired'))
    expect((await agent.result({ id: asked.id })).reason.code).toBe('REQUEST_EXPIRED')
    expect(await agent.wait({ id: offered.id })).toEqual({
      ...{ id: offered.id, kind: 'offer', expiresAt: offered.expiresAt },
      ...{ state: 'expired', done: true },
    })
  })

  test('a request that arrives many times, at two processes, gets one credential', async () => {
    const store = new MemoryStore()
    const [one, other] = [await startSite(parties, { store }), await startSite(parties, { store })]
    const phone = await (await Phone.scan(await offer({ connect }, one.agent), { holder })).connect()
    let turn = 0
    phone.transport = (_, options) => fetch([one, other][turn++ % 2].endpoint, options)
    const request = await phone.answer()
    expect(await Promise.all([1, 2, 3, 4].map(() => phone.post(request)))).toEqual([200, 200, 200, 200])
    expect(await phone.post(await phone.answer())).toBe(202)
    expect(phone.credentials).toHaveLength(1)
  })

  test('a verdict stands, whatever comes after it', async () => {
    const asked = await ask({ connect })
    const phone = await (await Phone.scan(asked, { holder })).connect()
    const presentation = await phone.answer()
    expect([await phone.post(presentation), await phone.post(presentation)]).toEqual([200, 200])
    const verdict = await agent.result({ id: asked.id })
    await phone.post(await phone.answer({ withhold: referentsOf(phone) }))
    await phone.post(writeProblem(PROVING, 'No', phone.thread))
    expect([verdict.verified, await agent.result({ id: asked.id })]).toEqual([true, verdict])
  })
})

const referentsOf = ({ opening }) =>
  Object.keys(JSON.parse(readPayload('ask', opening).text).requested_attributes)

describe('verdicts', () => {
  test('a withheld attribute is a rejection, unless it is allowed', async () => {
    const restrictions = [{ cred_def_id: definitionId }]
    const results = []
    for (const allowWithheldAttributes of [undefined, true]) {
      const requested_attributes = { who: { name: 'name', restrictions } }
      const asked = await agent.ask({ requested_attributes, allowWithheldAttributes })
      results.push([await answer(wallet, asked, { withhold: ['who'] }), await agent.result({ id: asked.id })])
    }
    expect(results).toMatchObject([
      [{ reply: 'refused' }, { reason: { code: 'ATTRIBUTE_WITHHELD' } }],
      [{ reply: 'acknowledged' }, { attributes: { who: { status: 'withheld' } } }],
    ])
  })

  test("one exchange's presentation proves nothing in another", async () => {
    const [first, second] = [await ask(), await ask()]
    const [honest, copier] = [await Phone.scan(first, { holder }), await Phone.scan(second, { holder })]
    await copier.post({ ...(await honest.answer()), '~thread': copier.thread })
    expect((await agent.result({ id: second.id })).reason.code).toBe('INVALID_PROOF')
    expect((await copier.heard('problem')).json.description.en).toMatch('INVALID_PROOF')
    expect(await stateOf(first)).toBe('opened')
  })

  test.each([
    ['no attachment', (thread) => writeMessage('presentation', {}, thread)],
    ['other text', (thread) => writePayload('presentation', { format: 'anoncreds', text: '[]' }, thread)],
  ])('a presentation with %s is rejected', async (_, write) => {
    const asked = await ask()
    const phone = await Phone.scan(asked)
    await phone.post(write(phone.thread))
    expect((await agent.result({ id: asked.id })).reason.code).toBe('MALFORMED_PRESENTATION')
  })

  test('a ledger that is down is an error and no verdict, and the wallet may try again', async () => {
    let isDown = true
    const getSchema = async (id) =>
      isDown ? Promise.reject(new Error('down')) : parties.ledger.getSchema(id)
    const errors = []
    const verifier = new Verifier({ ledger: wrapLedger(parties.ledger, { getSchema }) })
    const site = await startSite({ verifier }, { onError: (error) => errors.push(error.code) })
    const [mended, hopeless] = [await ask({}, site.agent), await ask({}, site.agent)]

    const phone = await Phone.scan(hopeless, { holder })
    const [presentation, statuses] = [await phone.answer(), []]
    while (statuses.length < 5) statuses.push(await phone.post(presentation))
    expect([statuses, await stateOf(hopeless, site.agent)]).toEqual([[503, 503, 503, 503, 200], 'failed'])

    const { id } = await wallet.open({ url: mended.url })
    await expect(wallet.accept({ id })).rejects.toEqual(withCode('NETWORK_ERROR'))
    await expect(site.agent.result({ id: mended.id })).rejects.toEqual(withCode('LEDGER_UNAVAILABLE'))
    expect(new Set(errors)).toEqual(new Set(['LEDGER_UNAVAILABLE']))
    isDown = false
    await wallet.accept({ id })
    expect((await site.agent.result({ id: mended.id })).verified).toBe(true)
  })

  test('a counter-proposal ends the exchange', async () => {
    const asked = await ask()
    const phone = await Phone.scan(asked)
    const type = 'https://didcomm.org/present-proof/2.0/propose-presentation'
    await phone.post({ ...writeMessage('presentation', {}, phone.thread), '@type': type })
    expect([phone.inbox.at(-1).kind, await stateOf(asked)]).toEqual(['problem', 'declined'])
  })

  test("a request for another offer's credential is not signed", async () => {
    const [first, second] = [await offer(), await offer()]
    const [honest, copier] = [await Phone.scan(first, { holder }), await Phone.scan(second, { holder })]
    await copier.post({ ...(await honest.answer()), '~thread': copier.thread })
    expect(copier.inbox.at(-1).kind).toBe('problem')
    const status = await agent.wait({ id: second.id })
    expect([status.state, status.error.code, status.revocationId]).toEqual([
      'failed',
      'INVALID_REQUEST',
      undefined,
    ])
  })
})

describe('following an exchange', () => {
  test('another agent on the store sees each change', async () => {
    const site = await startSite(parties)
    const watcher = new DidCommAgent({ url: site.endpoint, store: site.store, network })
    const asked = await ask({}, site.agent)
    const changes = watcher.watch({ id: asked.id })
    expect((await changes.next()).value.state).toBe('waiting')
    const { id } = await wallet.open({ url: asked.url })
    expect((await changes.next()).value.state).toBe('opened')
    await wallet.accept({ id })
    expect((await changes.next()).value).toMatchObject({ state: 'verified', result: { verified: true } })
    expect((await changes.next()).done).toBe(true)
  })

  test('a wait ends with its signal, with removal and with close()', async () => {
    const site = await startSite(parties)
    const [{ id, url }, other] = [await ask({}, site.agent), await ask({}, site.agent)]
    await expect(site.agent.result({ id, signal: AbortSignal.timeout(10) })).rejects.toEqual(
      withCode('ABORTED'),
    )
    const [removed, closed] = [id, other.id].map((id) => site.agent.result({ id }).catch(({ code }) => code))
    await site.agent.remove({ id })
    expect([await removed, (await fetch(url)).status]).toEqual(['NOT_FOUND', 404])
    await site.agent.close()
    expect(await closed).toBe('CLOSED')
  })

  test('a credential that is never confirmed counts as done, and can be revoked', async () => {
    const offered = await offer()
    const phone = await Phone.scan(offered, { holder })
    await phone.post(await phone.answer())
    expect(await agent.status({ id: offered.id })).toMatchObject({ state: 'issued', done: false })
    skipTime(301)
    const { state, revocationId } = await agent.wait({ id: offered.id })
    expect([state, await parties.issuer.isRevoked({ revocationId })]).toEqual(['issued', false])
  })

  test('old exchanges are deleted, and no others', async () => {
    const store = new MemoryStore()
    const first = (await startSite(parties, { store })).agent
    const [old, recent] = [await ask({ expiresIn: 1 }, first), await ask({ expiresIn: 200 }, first)]
    skipTime(700)
    await startSite(parties, { store, keepFor: 600 })
    await eventually(() =>
      stateOf(old, first).then(
        () => false,
        ({ code }) => code === 'NOT_FOUND',
      ),
    )
    expect(await stateOf(recent, first)).toBe('expired')
  })
})

describe('sending', () => {
  const notices = []
  const note = ({ notice, code }) => notices.push(`${notice} ${code}`)
  beforeAll(() => subscribe('anoncreds-napi:notice', note))
  afterAll(() => unsubscribe('anoncreds-napi:notice', note))

  async function unreachable(options, changes) {
    const site = await startSite(parties, options.site)
    const offered = await offer({}, site.agent)
    const phone = Object.assign(await Phone.scan(offered, { holder, listening: true, ...options }), changes)
    notices.length = 0
    expect(await phone.post(await phone.answer())).toBe(202)
    return { ...site, id: offered.id, phone }
  }

  test('a reply that fails is sent again', async () => {
    const { phone } = await unreachable({}, { status: 503 })
    await eventually(() => notices.includes('reply-postponed NETWORK_ERROR'))
    phone.status = 200
    await phone.heard('credential')
    expect(phone.credentials).toHaveLength(1)
  })

  test('after eight tries the exchange fails, and says what to revoke', async () => {
    const { phone, id, store, agent } = await unreachable({}, { status: 500 })
    for (let tries = 1; tries < 8; tries++) {
      await eventually(async () => JSON.parse((await store.find('didcomm.outbox'))[0].value).tries === tries)
      // Stays within the lease, so that no try is taken for one whose process died.
      skipTime(2 ** (tries - 1))
    }
    const failed = { state: 'failed', error: { code: 'NETWORK_ERROR' }, revocationId: expect.any(String) }
    expect(await agent.wait({ id })).toMatchObject(failed)
    await eventually(async () => (await store.find('didcomm.outbox')).length === 0)
    expect(phone.posts).toBe(8)
  })

  // Each endpoint is the test's own server, which the agent is not allowed to reach.
  const { lookup } = network
  test.each([
    ['an address on loopback', '127.0.0.1', { lookup, dangerouslyAllowHttp: true }],
    ['a name that resolves to loopback', 'wallet.test', { lookup, dangerouslyAllowHttp: true }],
  ])('nothing is sent to %s', async (_, endpoint, guarded) => {
    const { phone, id, agent } = await unreachable({ endpoint, site: { network: guarded } })
    expect(await agent.wait({ id })).toMatchObject({ state: 'failed', error: { code: 'URL_REFUSED' } })
    expect([phone.server.connections, notices]).toEqual([0, ['reply-abandoned URL_REFUSED']])
  })

  test("an endpoint's redirect is not followed", async () => {
    const elsewhere = (await Phone.scan(await ask(), { listening: true })).server
    await unreachable({}, { status: 307, headers: { location: elsewhere.origin } })
    await eventually(() => notices.includes('reply-postponed NETWORK_ERROR'))
    expect(elsewhere.connections).toBe(0)
  })
})

describe('mistakes', () => {
  test('open exchanges are capped, and ended ones make room', async () => {
    const { agent: small } = await startSite(parties, { maxOpenExchanges: 3 })
    const tries = await Promise.allSettled(Array.from({ length: 5 }, () => ask({}, small)))
    expect(tries.map(({ reason }) => reason?.code).filter(Boolean)).toEqual([
      'LIMIT_EXCEEDED',
      'LIMIT_EXCEEDED',
    ])
    await expect(offer({}, small)).rejects.toEqual(withCode('LIMIT_EXCEEDED', 'maxOpenExchanges'))
    await answer(wallet, tries[0].value)
    await ask({}, small)
    await expect(ask({}, small)).rejects.toEqual(withCode('LIMIT_EXCEEDED'))
  })

  test('bad options are named before anything is stored', async () => {
    const [store, url] = [new MemoryStore(), 'https://shop.example/didcomm']
    const make = (options) =>
      new DidCommAgent({ url, store, issuer: parties.issuer, verifier: parties.verifier, ...options })
    for (const [call, words] of [
      [() => make({ url: 'http://shop.example' }), 'dangerouslyAllowHttp'],
      [() => make({ url: `${url}?a` }), 'query'],
      [() => make({ store: undefined }), 'store'],
      [() => make({ verifier: holder }), 'a Verifier'],
      [() => ask({}, make({ verifier: undefined })), '`verifier`'],
      [() => offer({}, make({ issuer: undefined })), '`issuer`'],
      [() => ask({ notRevokd: true }, make()), 'notRevoked'],
      [() => ask({ expiresIn: 0 }, make()), 'expiresIn'],
      [() => ask({ connect: 'false' }, make()), 'connect'],
      [() => offer({ format: 'indy' }, make()), 'hlindy'],
      [() => offer({ format: 'hlindy' }, make()), 'Indy ids'],
      [async () => agent.result({ id: (await offer()).id }), '`wait`'],
    ])
      await expect((async () => call())()).rejects.toEqual(withCode('INVALID_ARGUMENT', words))
    await expect(offer({ values: { name: 'Ada' } }, make())).rejects.toThrow('age')
    expect(await store.collections()).toEqual([])
  })
})
