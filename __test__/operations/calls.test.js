// What every call of a role has in common: events, signals, the bound on waiting calls, and closing.
const { execFileSync } = require('node:child_process')
const { subscribe, unsubscribe } = require('node:diagnostics_channel')
const { Holder, MemoryStore, Verifier } = require('anoncreds-napi')
const { root } = require('../support/outside')
const { give, makeParties, wrapLedger } = require('../support/parties')
const { published } = require('./published')

const withCode = (code) => expect.objectContaining({ code })
let parties, store, held, request, presentation

beforeAll(async () => {
  parties = await makeParties({ revocable: true, registrySize: 8 })
  store = new MemoryStore()
  parties.holder = new Holder({ ledger: parties.ledger, store })
  held = await give(parties, { name: 'Ada Secret', age: 28 })
  request = await parties.verifier.request({
    from: { definitionId: parties.definitionId },
    reveal: ['name'],
    notRevoked: true,
  })
  presentation = await parties.holder.present({ request })
})

/** A ledger that answers nothing until it is released. */
function heldLedger() {
  let release
  const gate = new Promise((resolve) => (release = resolve))
  const methods = ['getSchema', 'getDefinition', 'getRegistry', 'getStatusList']
  const late = methods.map((name) => [name, (...args) => gate.then(() => parties.ledger[name](...args))])
  return { ledger: wrapLedger(parties.ledger, Object.fromEntries(late)), release }
}

test('an event gives the outcome and the time of each call, and nothing else', async () => {
  const events = []
  const listen = (event) => events.push(event)
  subscribe('anoncreds-napi:call', listen)
  await parties.verifier.verify({ request, presentation })
  await parties.verifier.verify({ request, presentation: 'Ada Secret' })
  await parties.holder.get({ credentialId: 'f'.repeat(32) }).catch(() => {})
  unsubscribe('anoncreds-napi:call', listen)
  const durationMs = expect.any(Number)
  expect(events).toEqual([
    { role: 'verifier', call: 'verify', outcome: 'ok', durationMs },
    { role: 'verifier', call: 'verify', outcome: 'rejected', code: 'MALFORMED_PRESENTATION', durationMs },
    { role: 'holder', call: 'get', outcome: 'failed', code: 'NOT_FOUND', durationMs },
  ])
})

test('a signal ends every call that waits for a ledger', async () => {
  const { ledger, release } = heldLedger()
  const [holder, verifier] = [new Holder({ ledger, store }), new Verifier({ ledger })]
  const { credentialId } = held
  const offer = await parties.issuer.offer({ definitionId: parties.definitionId })
  const asked = await parties.holder.request({ offer })
  const { credential } = await parties.issuer.issue({ offer, request: asked, values: { name: 'Bo', age: 1 } })
  const exported = await holder.exportCredential({ credentialId })
  const calls = [
    (signal) => verifier.verify({ request, presentation, signal }),
    (signal) => holder.request({ offer, signal }),
    (signal) => holder.accept({ request: asked, credential, signal }),
    (signal) => holder.importCredential({ ...exported, signal }),
    (signal) => holder.isRevoked({ credentialId, signal }),
    (signal) => holder.preview({ request, signal }),
    (signal) => holder.present({ request, signal }),
  ]
  for (const call of calls) {
    await expect(call(AbortSignal.timeout(20))).rejects.toEqual(withCode('ABORTED'))
    await expect(call('stop')).rejects.toEqual(withCode('INVALID_ARGUMENT'))
  }
  release()
  expect(await holder.list()).toHaveLength(1)
})

test('close finishes the work in hand, refuses more, and leaves the store open', async () => {
  const { ledger, release } = heldLedger()
  const [holder, verifier] = [new Holder({ ledger, store }), new Verifier({ ledger })]
  const ended = []
  const verifying = verifier.verify({ request, presentation }).then(({ verified }) => ended.push(verified))
  const presenting = holder.present({ request }).then(() => ended.push(true))
  const closing = Promise.all([holder.close(), verifier.close()])
  await expect(verifier.verify({ request, presentation })).rejects.toEqual(withCode('CLOSED'))
  await expect(holder.list()).rejects.toEqual(withCode('CLOSED'))
  release()
  await closing
  await new Promise(setImmediate)
  expect(ended).toEqual([true, true])
  await Promise.all([verifying, presenting])
  expect(await parties.holder.list()).toHaveLength(1)
})

test('past the limit a call fails with BUSY, which is never a verdict, and those let in finish', async () => {
  const script = `
    const { MemoryLedger, Verifier, verifyPresentation } = require('anoncreds-napi')
    const { published, ...asked } = JSON.parse(require('node:fs').readFileSync(0, 'utf8'))
    const ledger = MemoryLedger.fromJSON(published)
    const outcomes = (count, call) => Promise.all(Array.from({ length: count }, () =>
      call().then((result) => result.reason?.code ?? 'verified', (error) => error.code)))
    const verifier = new Verifier({ ledger })
    outcomes(5, () => verifier.verify(asked)).then(async (roles) => {
      const objects = await outcomes(40, () => verifyPresentation({ ...asked, ledger }))
      console.log(JSON.stringify({ roles, objects: [...new Set(objects)].sort(), later: await outcomes(1, () => verifier.verify(asked)) }))
    })`
  const printed = execFileSync(process.execPath, ['-e', script], {
    cwd: root,
    env: { ...process.env, ANONCREDS_QUEUE_LIMIT: '3' },
    input: JSON.stringify({ published: await published(parties, held), request, presentation }),
  })
  expect(JSON.parse(printed)).toEqual({
    roles: ['verified', 'verified', 'verified', 'BUSY', 'BUSY'],
    objects: ['BUSY', 'verified'],
    later: ['verified'],
  })
})

test("a holder's unanswered requests are swept once they expire, those of the first format too", async () => {
  const store = new MemoryStore()
  const holder = new Holder({ ledger: parties.ledger, store })
  const offer = await parties.issuer.offer({ definitionId: parties.definitionId })
  const count = async () => (await store.find('holder.requests')).length
  await store.commit([
    { collection: 'holder.requests', id: 'old', value: '{"definitionId":"d","metadata":{}}' },
  ])
  await holder.request({ offer, expiresIn: 60 })
  await holder.request({ offer })
  expect(await count()).toBe(3)

  const start = Date.now()
  const clock = jest.spyOn(Date, 'now')
  try {
    for (const [days, left] of [
      [1, 3],
      [400, 1],
    ]) {
      clock.mockReturnValue(start + days * 86_400_000)
      await holder.request({ offer })
      expect(await count()).toBe(left)
    }
  } finally {
    clock.mockRestore()
  }
})
