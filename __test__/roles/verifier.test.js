const api = require('anoncreds-napi')
const { give, makeParties } = require('../support/parties')
const { wire, withCode } = require('../support/world')

let parties, verifier, store, question
beforeAll(async () => {
  parties = await makeParties()
  await give(parties, { name: 'Ada', age: 28 })
  store = new api.MemoryStore()
  verifier = new api.Verifier({ ledger: parties.ledger, store })
  question = { from: { definitionId: parties.definitionId }, reveal: ['name'] }
})
afterEach(() => jest.restoreAllMocks())

async function answered(options, asker = verifier) {
  const request = await asker.request({ ...question, ...options })
  return wire({ request, presentation: await parties.holder.present({ request }) })
}
const codeOf = async (exchange) => (await verifier.verify(exchange)).reason?.code

test('the short form gives a standard request, with a fresh nonce', async () => {
  const options = { ...question, prove: [['age', '>=', 18]], notRevoked: new Date(5000), name: 'Door' }
  const [request, other] = wire([await verifier.request(options), await verifier.request(options)])
  const common = { restrictions: [{ cred_def_id: parties.definitionId }], non_revoked: { from: 5, to: 5 } }
  expect(request).toEqual({
    name: 'Door',
    version: '1.0',
    nonce: expect.stringMatching(/^\d+$/),
    requested_attributes: { name: { name: 'name', ...common } },
    requested_predicates: {
      'age >= 18 [same credential as name]': { name: 'age', p_type: '>=', p_value: 18, ...common },
    },
    non_revoked: common.non_revoked,
  })
  expect(other.nonce).not.toBe(request.nonce)
})

test('a request is accepted once, even by two verifiers at the same time', async () => {
  const exchange = await answered()
  const twin = new api.Verifier({ ledger: parties.ledger, store })
  const results = await Promise.all([verifier, twin, verifier].map((one) => one.verify(exchange)))
  expect(results.map(({ reason }) => reason?.code).sort()).toEqual([
    'REQUEST_NOT_OPEN',
    'REQUEST_NOT_OPEN',
    undefined,
  ])
})

test('a bad presentation leaves the request open', async () => {
  const exchange = await answered()
  expect([await codeOf({ ...exchange, presentation: {} }), await codeOf(exchange)]).toEqual([
    'MALFORMED_PRESENTATION',
    undefined,
  ])
})

test("a request that is altered, or is not the verifier's own, is not open", async () => {
  const exchange = await answered()
  delete exchange.request.requested_attributes.name.restrictions
  expect(await codeOf(exchange)).toBe('REQUEST_NOT_OPEN')
  expect(await codeOf(await answered({}, parties.verifier))).toBe('REQUEST_NOT_OPEN')
})

test('a request expires, and is swept away a day later', async () => {
  const exchange = await answered({ expiresIn: 60 })
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000)
  expect(await codeOf(exchange)).toBe('REQUEST_EXPIRED')
  clock.mockReturnValue(Date.now() + 25 * 3600_000)
  await verifier.request(question)
  expect(await store.find('verifier.requests')).toHaveLength(1)
})

test('an expiry that nothing would enforce is refused', () =>
  expect(parties.verifier.request({ ...question, expiresIn: 60 })).rejects.toEqual(
    withCode('INVALID_ARGUMENT'),
  ))

test('a bad setting is refused at once', () => {
  const { ledger } = parties
  for (const options of [
    {},
    { ledger, store: Promise.resolve(store) },
    { ledger, dangerouslyAcceptUnprovenRawValues: 'false' },
  ]) {
    expect(() => new api.Verifier(options)).toThrow(withCode('INVALID_ARGUMENT'))
  }
})
