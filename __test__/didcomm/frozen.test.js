const { Holder, MemoryLedger, MemoryStore, Verifier } = require('anoncreds-napi')
const known = require('../fixtures/didcomm/exchanges-v1.json')
const { network, skipTime, startSite, walletOf } = require('./support')

afterEach(() => jest.restoreAllMocks())

test('exchanges and visits stored in version 1 carry on', async () => {
  skipTime(Math.ceil((known.frozenAt - Date.now()) / 1000))
  const [store, ledger] = [new MemoryStore(), MemoryLedger.fromJSON(known.published)]
  await store.commit(known.records)
  // The stored reply is for a name on loopback, which this agent may not reach.
  const guarded = { lookup: network.lookup, dangerouslyAllowHttp: true }
  const { agent, endpoint } = await startSite(
    { verifier: new Verifier({ ledger }) },
    { store, network: guarded },
  )

  const states = []
  for (const { id, envelope } of known.halfway) {
    await fetch(endpoint, { method: 'POST', body: envelope })
    states.push((await agent.status({ id })).state)
  }
  expect(states).toEqual(['verified', 'verified', 'accepted'])
  expect((await agent.wait({ id: known.undelivered })).error.code).toBe('URL_REFUSED')

  const wallet = walletOf({ holder: new Holder({ ledger }), ledger }, { store })
  const { url, id } = known.opened
  expect(await wallet.open({ url })).toMatchObject({ id, values: { name: 'Ada' } })
})
