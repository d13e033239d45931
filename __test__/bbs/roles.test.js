const { execFileSync } = require('node:child_process')
const { MemoryStore } = require('anoncreds-napi')
const { Holder, Issuer, Presentation, Verifier } = require('anoncreds-napi/bbs')
const { root } = require('../support/outside')
const { VALUES, coded, outcome, wire } = require('./support')

let store, issuer, holder, verifier, key, from
beforeEach(async () => {
  store = new MemoryStore()
  issuer = new Issuer({ store })
  holder = new Holder({ store })
  key = await issuer.createKey({ attributes: Object.keys(VALUES) })
  verifier = new Verifier({ keys: [wire(key)], store })
  from = { keyId: key.id }
})
afterEach(() => jest.restoreAllMocks())

const setClock = (seconds) => jest.spyOn(Date, 'now').mockReturnValue(seconds * 1000)

async function ask(options) {
  const offer = wire(await issuer.offer({ ...from, ...options }))
  return { offer, request: wire(await holder.request({ offer })) }
}

async function obtain(values = VALUES, options) {
  const { offer, request } = await ask(options)
  const { credential } = await issuer.issue({ offer, request, values })
  return holder.accept({ request, credential: wire(credential) })
}

async function answer(options, credentialId) {
  const request = wire(await verifier.request({ from, reveal: ['name'], ...options }))
  return { request, presentation: wire(await holder.present({ request, credentialId })) }
}

describe('Issuer', () => {
  test('honours an offer once, even when asked at once through two instances', async () => {
    const asked = { ...(await ask()), values: VALUES }
    const results = await Promise.allSettled(
      [issuer, new Issuer({ store }), issuer].map((one) => one.issue(asked)),
    )
    expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['OFFER_NOT_OPEN', 'OFFER_NOT_OPEN'])
    await expect(issuer.issue(asked)).rejects.toEqual(coded('OFFER_NOT_OPEN'))
  })

  test('leaves an offer open after a failed call', async () => {
    const [asked, other] = [{ ...(await ask()), values: VALUES }, await ask()]
    await expect(issuer.issue({ ...asked, values: {} })).rejects.toEqual(coded('INVALID_VALUE'))
    await expect(issuer.issue({ ...asked, request: other.request })).rejects.toEqual(coded('INVALID_REQUEST'))
    expect((await issuer.issue(asked)).credential.values).toEqual(VALUES)
  })

  test("refuses an offer that is another's, changed or expired", async () => {
    const asked = { ...(await ask({ expiresIn: 60 })), values: VALUES }
    const extended = { ...asked.offer, expiresAt: asked.offer.expiresAt + 1 }
    await expect(new Issuer().issue(asked)).rejects.toEqual(coded('OFFER_NOT_OPEN'))
    await expect(issuer.issue({ ...asked, offer: extended })).rejects.toEqual(coded('OFFER_NOT_OPEN'))
    setClock(asked.offer.expiresAt)
    await expect(issuer.issue(asked)).rejects.toEqual(coded('OFFER_NOT_OPEN'))
  })

  test('finds its keys in the store, and no others', async () => {
    expect(wire(await new Issuer({ store }).keys())).toEqual([wire(key)])
    await expect(new Issuer().offer(from)).rejects.toEqual(coded('NOT_FOUND'))
  })
})

describe('Holder', () => {
  test('lists, chooses and removes credentials', async () => {
    const [ada, grace] = [await obtain(), await obtain({ ...VALUES, name: 'Grace' })]
    const club = await obtain(
      { member: true },
      { keyId: (await issuer.createKey({ attributes: ['member'] })).id },
    )
    expect(ada).toEqual({ credentialId: expect.any(String), keyId: key.id, values: VALUES })
    expect(await new Holder({ store }).list()).toEqual([club, grace, ada])
    expect(await holder.list(from)).toEqual([grace, ada])

    const shownName = async (id) => (await verifier.verify(await answer({}, id))).attributes.name
    expect([await shownName(), await shownName(ada.credentialId)]).toEqual(['Grace', 'Ada'])
    await expect(shownName(club.credentialId)).rejects.toEqual(coded('CANNOT_PRESENT'))
    await holder.remove({ credentialId: grace.credentialId })
    expect(await shownName()).toBe('Ada')
    await expect(holder.remove({ credentialId: grace.credentialId })).rejects.toEqual(coded('NOT_FOUND'))
  })

  test('cannot present without a credential that has the attributes', async () => {
    const request = wire(await verifier.request({ from }))
    await expect(holder.present({ request })).rejects.toEqual(coded('CANNOT_PRESENT'))
    const { credentialId } = await obtain()
    const unknown = { ...request, reveal: ['toString'] }
    await expect(holder.present({ request: unknown })).rejects.toEqual(coded('CANNOT_PRESENT'))
    await expect(holder.present({ request: unknown, credentialId })).rejects.toEqual(coded('CANNOT_PRESENT'))
  })

  test('keeps a request after a false answer, and stores the true one once', async () => {
    const { offer, request } = await ask()
    const { credential } = await issuer.issue({ offer, request, values: VALUES })
    const altered = { ...wire(credential), values: { ...VALUES, age: 29 } }
    await expect(holder.accept({ request, credential: altered })).rejects.toEqual(coded('INVALID_CREDENTIAL'))
    const results = await Promise.allSettled([1, 2].map(() => holder.accept({ request, credential })))
    expect(results.flatMap(({ reason }) => reason?.code ?? [])).toEqual(['NOT_FOUND'])
    expect(await holder.list()).toHaveLength(1)
    expect(await store.find('bbs.blindings')).toEqual([])
  })

  test('first requests made at once agree on one link secret', async () => {
    for (const { credentialId } of await Promise.all([obtain(), obtain(), obtain()]))
      expect(outcome(await verifier.verify(await answer({}, credentialId)))).toBe('verified')
  })

  test('reports a damaged record', async () => {
    const { credentialId: id } = await obtain()
    await store.commit([{ collection: 'bbs.secrets', id: 'link-secret', value: null }])
    await expect(answer()).rejects.toEqual(coded('STORE_DAMAGED'))
    await store.commit([{ collection: 'bbs.credentials', id, value: '{}' }])
    await expect(holder.list()).rejects.toEqual(coded('STORE_DAMAGED'))
    await holder.remove({ credentialId: id })
    expect(await holder.list()).toEqual([])
  })
})

describe('Verifier', () => {
  beforeEach(() => obtain())

  test('accepts a request once, even when asked at once through two instances', async () => {
    const shown = await answer()
    const verifiers = [verifier, new Verifier({ keys: [key], store }), verifier]
    const results = await Promise.all(verifiers.map((one) => one.verify(shown)))
    expect(results.map(outcome).sort()).toEqual(['REQUEST_NOT_OPEN', 'REQUEST_NOT_OPEN', 'verified'])
  })

  test('stops replays without being given a store', async () => {
    verifier = new Verifier({ keys: [key] })
    const shown = await answer()
    expect(await verifier.verify(shown)).toEqual({
      verified: true,
      keyId: key.id,
      attributes: { name: 'Ada' },
    })
    expect(outcome(await verifier.verify(shown))).toBe('REQUEST_NOT_OPEN')
  })

  test('leaves a request open after a bad presentation', async () => {
    const [shown, other] = [await answer(), await answer()]
    expect(outcome(await verifier.verify({ ...shown, presentation: {} }))).toBe('MALFORMED_PRESENTATION')
    expect(outcome(await verifier.verify({ ...shown, presentation: other.presentation }))).toBe(
      'INVALID_PROOF',
    )
    expect(outcome(await verifier.verify(shown))).toBe('verified')
  })

  test('refuses a true answer to a request that was changed', async () => {
    const original = wire(await verifier.request({ from, reveal: ['name'] }))
    for (const change of [{ reveal: [] }, { context: 'x' }, { expiresAt: original.expiresAt + 1 }]) {
      const request = { ...original, ...change }
      const presentation = await holder.present({ request })
      expect(outcome(await verifier.verify({ request, presentation }))).toBe('REQUEST_NOT_OPEN')
    }
  })

  test('a request lasts as long as was asked, and is then cleared away', async () => {
    const start = Math.floor(Date.now() / 1000)
    setClock(start)
    const [early, late] = [await answer({ expiresIn: 60 }), await answer({ expiresIn: 60 })]
    const lasting = await answer()
    setClock(start + 59.9)
    expect(outcome(await verifier.verify(early))).toBe('verified')
    setClock(start + 60)
    expect(outcome(await verifier.verify(late))).toBe('REQUEST_EXPIRED')
    expect(outcome(await Presentation.verify({ ...late, keys: [key] }))).toBe('REQUEST_EXPIRED')
    setClock(start + 61)
    await verifier.request({ from })
    expect(await store.find('bbs.requests')).toHaveLength(2)
    expect(outcome(await verifier.verify(late))).toBe('REQUEST_EXPIRED')
    expect(outcome(await verifier.verify(lasting))).toBe('verified')
  })

  test('takes any of several keys, and says which', async () => {
    const next = await issuer.createKey({ attributes: ['name'] })
    verifier = new Verifier({ keys: [key, next] })
    const either = { from: [from, { keyId: next.id }] }
    expect((await verifier.verify(await answer(either))).keyId).toBe(key.id)
    await obtain({ name: 'Ada' }, { keyId: next.id })
    expect((await verifier.verify(await answer(either))).keyId).toBe(next.id)
  })

  test('asks only for trusted keys and their attributes', async () => {
    await expect(new Verifier({ keys: [] }).request({ from })).rejects.toEqual(coded('NOT_FOUND'))
    await expect(verifier.request({ from, reveal: ['Name'] })).rejects.toEqual(coded('INVALID_ARGUMENT'))
    for (const options of [undefined, {}, { keys: [key], store: 'file.db' }, { keys: [key], ledger: {} }])
      expect(() => new Verifier(options)).toThrow(coded('INVALID_ARGUMENT'))
  })

  test('throws when its store fails, rather than blame the presentation', async () => {
    const shown = await answer()
    await store.close()
    await expect(verifier.verify(shown)).rejects.toEqual(coded('STORE_CLOSED'))
  })
})

test('the example runs the whole flow', () => {
  const args = [require.resolve('tsx/cli'), 'examples/bbs.ts']
  const output = execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8' })
  expect(output).toContain('As the wallet sent it: verified')
  expect(output).toContain('A second time: refused (REQUEST_NOT_OPEN)')
})
