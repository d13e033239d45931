// What a wallet's own traffic tells the servers that it reaches: nothing of its values, and nothing of its past.
const { DidWebLedger, Holder, MemoryStore, PresentationRequest } = require('anoncreds-napi')
const { hostIssuer, network } = require('../did-web/support')
const { answer, skipTime, startSite, walletOf } = require('../didcomm/support')
const { give, makeParties, wrapLedger } = require('../support/parties')
const { scratchFolder, withCode } = require('../support/world')

const tailsDirectory = scratchFolder()
const now = () => Math.floor(Date.now() / 1000)
let parties

beforeAll(async () => {
  parties = await makeParties({ revocable: true, registrySize: 32 })
})
afterEach(() => jest.restoreAllMocks())

/** A holder of one credential, whose ledger notes the times that it is asked about. */
async function watchedHolder(values, getStatusList = (...asked) => parties.ledger.getStatusList(...asked)) {
  const [times, store] = [[], new MemoryStore()]
  const ledger = wrapLedger(parties.ledger, {
    getStatusList: (id, at) => (times.push(at), getStatusList(id, at)),
  })
  const holder = new Holder({ ledger, store, tailsDirectory })
  await give({ ...parties, holder }, values)
  return { holder, store, times }
}

describe('a preview', () => {
  const HOLDERS = [
    { name: 'Ada', age: 17 },
    { name: 'Ada', age: 30 },
    { name: 'Grace', age: 70 },
  ]
  const requestWith = (intervals) => {
    const restrictions = (more) => [{ cred_def_id: parties.definitionId, ...more }]
    const name = { name: 'name', restrictions: restrictions({ 'attr::name::value': 'Ada' }) }
    const age = (p_value) => ({ name: 'age', p_type: '>=', p_value, restrictions: restrictions() })
    return PresentationRequest.create({
      requested_attributes: { name: { ...name, non_revoked: intervals[0] } },
      requested_predicates: {
        adult: { ...age(18), non_revoked: intervals[1] },
        senior: { ...age(65), non_revoked: intervals[2] },
      },
    })
  }

  test.each([
    ['answers', undefined],
    ['has no list', async () => undefined],
    ['fails', () => Promise.reject(new Error('down'))],
  ])('fetches the same lists whatever the values are, from a ledger that %s', async (_, getStatusList) => {
    const later = now() + 1000
    const request = requestWith([{ to: later }, { to: later + 1 }, { from: later + 2, to: later + 3 }])
    for (const values of HOLDERS) {
      const { holder, times } = await watchedHolder(values, getStatusList)
      await holder.preview({ request }).catch((error) => expect(error.code).toBe('LEDGER_UNAVAILABLE'))
      expect(times).toEqual([later, later + 1, later + 3, later + 2])
    }
  })

  test('fetches one list for one interval, and none if the request has no interval or is for another issuer', async () => {
    const { holder, times } = await watchedHolder(HOLDERS[1])
    const preview = (asked) =>
      holder.preview({ request: PresentationRequest.create({ reveal: ['name'], ...asked }) })
    const from = { definitionId: parties.definitionId }
    await preview({ from })
    await preview({ from: { issuerId: 'did:example:other' }, notRevoked: true })
    expect(times).toEqual([])
    expect((await preview({ from, prove: [['age', '>=', 18]], notRevoked: true })).canPresent).toBe(true)
    expect(times).toHaveLength(1)
  })

  test('refuses a request that names too many times, before any fetch', async () => {
    const { holder, times } = await watchedHolder(HOLDERS[1])
    const referents = Array.from({ length: 65 }, (_, at) => [
      at,
      { name: 'name', non_revoked: { to: now() + 2 * at } },
    ])
    const request = PresentationRequest.create({ requested_attributes: Object.fromEntries(referents) })
    await expect(holder.preview({ request })).rejects.toEqual(withCode('LIMIT_EXCEEDED'))
    expect(times).toEqual([])
  })
})

test('two exchanges with one agent share no connection', async () => {
  const { holder } = await watchedHolder({ name: 'Ada', age: 30 })
  const [{ agent, server }, wallet] = [await startSite(parties), walletOf({ ...parties, holder })]
  const { handler } = server
  const exchanges = [new Set(), new Set()]
  for (const sockets of exchanges) {
    server.handler = (request, response) => (sockets.add(request.socket), handler(request, response))
    await answer(wallet, await agent.ask({ from: { definitionId: parties.definitionId }, reveal: ['name'] }))
    expect(sockets.size).toBeGreaterThan(0)
  }
  expect([...exchanges[0]].filter((socket) => exchanges[1].has(socket))).toHaveLength(0)
})

test('a new connection to a ledger resumes no earlier TLS session', async () => {
  const { server, schemaId } = await hostIssuer()
  const [{ handler }, resumed] = [server, []]
  server.handler = (request, response) => {
    resumed.push(request.socket.isSessionReused())
    handler(request, response.setHeader('connection', 'close'))
  }
  expect(await new DidWebLedger({ network }).getSchema(schemaId)).toBeDefined()
  expect(resumed).toEqual([false, false])
})

// It comes last, since it dates lists ahead of the clock.
test('a presentation does not ask for the list of the one before, even with a witness of the first release', async () => {
  const { holder, store, times } = await watchedHolder({ name: 'Ada', age: 30 })
  async function presentAfterRevocation() {
    skipTime(10)
    const { revocationId } = await give(parties, { name: 'Grace', age: 70 })
    await parties.issuer.revoke({ revocationId })
    skipTime(10)
    const from = { definitionId: parties.definitionId }
    const request = await parties.verifier.request({ from, reveal: ['name'], notRevoked: true })
    const start = now()
    times.length = 0
    const presentation = await holder.present({ request })
    expect(times.filter((time) => time < start - 5)).toEqual([])
    expect((await parties.verifier.verify({ request, presentation })).verified).toBe(true)
  }
  await presentAfterRevocation()
  await presentAfterRevocation()

  const [{ id, value }] = await store.find('holder.witnesses', { limit: 1 })
  const { witness, rev_reg, timestamp } = JSON.parse(value)
  await store.commit([
    { collection: 'holder.witnesses', id, value: JSON.stringify({ witness, rev_reg, timestamp }) },
  ])
  await presentAfterRevocation()
})
