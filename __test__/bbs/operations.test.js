const { subscribe, unsubscribe } = require('node:diagnostics_channel')
const { MemoryStore } = require('anoncreds-napi')
const { Holder, Issuer, Verifier } = require('anoncreds-napi/bbs')

const DAY = 24 * 3600 * 1000
const moveClock = (time) => jest.spyOn(Date, 'now').mockReturnValue(time)
afterEach(() => jest.restoreAllMocks())

async function parties() {
  const store = new MemoryStore()
  const [issuer, holder] = [new Issuer(), new Holder({ store })]
  const key = await issuer.createKey({ attributes: ['name'] })
  async function obtain() {
    const offer = await issuer.offer({ keyId: key.id })
    const request = await holder.request({ offer })
    return { request, ...(await issuer.issue({ offer, request, values: { name: 'Ada' } })) }
  }
  return { store, issuer, holder, verifier: new Verifier({ keys: [key] }), from: { keyId: key.id }, obtain }
}

test('the holder refuses a request from the moment that it expires', async () => {
  const { holder, verifier, from, obtain } = await parties()
  const { credentialId } = await holder.accept(await obtain())
  const request = await verifier.request({ from })
  moveClock(request.expiresAt * 1000 - 1)
  await holder.present({ request })
  moveClock(request.expiresAt * 1000)
  for (const options of [{ request }, { request, credentialId }])
    await expect(holder.present(options)).rejects.toMatchObject({
      code: 'CANNOT_PRESENT',
      message: expect.stringMatching(/expired/),
    })
})

test('unanswered requests are swept after 13 months, counted for undated ones from when a sweep sees them', async () => {
  const { store, holder, obtain } = await parties()
  const start = Date.now()
  const undated = await obtain()
  const [{ id, value }] = await store.find('bbs.blindings', { limit: 1 })
  const abandoned = await obtain()
  await store.commit([
    {
      collection: 'bbs.blindings',
      id,
      value: JSON.stringify({ ...JSON.parse(value), expiresAt: undefined }),
    },
  ])
  moveClock(start + 396 * DAY)
  await obtain()
  expect(await store.find('bbs.blindings', { limit: 9 })).toHaveLength(3)
  moveClock(start + 398 * DAY)
  await obtain()
  await expect(holder.accept(abandoned)).rejects.toMatchObject({ code: 'NOT_FOUND' })
  expect((await holder.accept(undated)).values).toEqual({ name: 'Ada' })
})

test('close finishes the work in hand, and each call is an event', async () => {
  const { issuer, holder, verifier, from } = await parties()
  const events = []
  const note = ({ role, call, outcome }) => events.push(`${role} ${call} ${outcome}`)
  subscribe('anoncreds-napi:call', note)
  for (const [role, call] of [
    [issuer, () => issuer.createKey({ attributes: ['a'] })],
    [holder, () => holder.list()],
    [verifier, () => verifier.request({ from })],
  ]) {
    const working = call()
    await role.close()
    await expect(call()).rejects.toMatchObject({ code: 'CLOSED' })
    await working
  }
  unsubscribe('anoncreds-napi:call', note)
  expect(events).toEqual(
    ['bbs-issuer createKey', 'bbs-holder list', 'bbs-verifier request'].flatMap((call) => [
      `${call} ok`,
      `${call} failed`,
    ]),
  )
})

test('a stored request with an expiry still takes its credential', async () => {
  const { records, request, credential } = require('../fixtures/bbs/dated-blinding.json')
  const store = new MemoryStore()
  await store.commit(records)
  expect((await new Holder({ store }).accept({ request, credential })).values).toEqual({ name: 'Ada' })
})

test('a signal stops each call that does cryptography, and uses nothing up', async () => {
  const { issuer, holder, verifier, from } = await parties()
  async function abortedThenDone(role, call, options) {
    const stop = new AbortController()
    const stopped = role[call]({ ...options, signal: stop.signal })
    stop.abort()
    await expect(stopped).rejects.toMatchObject({ code: 'ABORTED' })
    await expect(role[call]({ ...options, signal: 1 })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' })
    return role[call]({ ...options, signal: new AbortController().signal })
  }
  await abortedThenDone(issuer, 'createKey', { attributes: ['a'] })
  expect(await issuer.keys()).toHaveLength(2)
  const offer = await issuer.offer(from)
  const asked = await abortedThenDone(holder, 'request', { offer })
  const issued = await abortedThenDone(issuer, 'issue', { offer, request: asked, values: { name: 'Ada' } })
  await abortedThenDone(holder, 'accept', { request: asked, ...issued })
  const request = await verifier.request({ from })
  const presentation = await abortedThenDone(holder, 'present', { request })
  expect((await abortedThenDone(verifier, 'verify', { request, presentation })).verified).toBe(true)
})
