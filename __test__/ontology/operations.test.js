const { subscribe, unsubscribe } = require('node:diagnostics_channel')
const { MemoryStore } = require('anoncreds-napi')
const { Issuer, Owner } = require('anoncreds-napi/ontology')
const { altered, claims, context, withCode, world } = require('./support')

const DAY = 24 * 3600 * 1000
afterEach(() => jest.restoreAllMocks())

test('answered requests are swept a day after they expire, and not before', async () => {
  const store = new MemoryStore()
  const collection = 'ontology.answered-requests'
  await store.commit([
    { collection, id: '0'.repeat(64), value: '{"version":1,"credentialId":"undated"}' },
    {
      collection,
      id: '1'.repeat(64),
      value: '{"version":1,"credentialId":"dated","expiresAt":1700000000000}',
    },
  ])
  const { issuer, owner } = await world({ store })
  const start = Date.now()
  async function answer(id, days, expiresIn) {
    jest.spyOn(Date, 'now').mockReturnValue(start + days * DAY)
    await issuer.respond({
      request: await owner.request({ issuer: issuer.id, expiresIn }),
      context,
      claims,
      id,
    })
    return (await store.find(collection, { limit: 10 }))
      .map(({ value }) => JSON.parse(value).credentialId)
      .sort()
  }
  await answer('brief', 0, 60)
  expect(await answer('long', 1, 10 * 24 * 3600)).toEqual(['brief', 'long', 'undated'])
  expect(await answer('new', 2, 60)).toEqual(['long', 'new', 'undated'])
})

test('close finishes the work in hand, and each call is an event', async () => {
  const { issuer, issue, verifier: makeVerifier } = await world()
  const [verifier, events] = [makeVerifier(), []]
  const note = ({ role, call, outcome, code }) => events.push([role, call, outcome, code])
  subscribe('anoncreds-napi:call', note)
  const issuing = issue()
  await issuer.close()
  expect(events).toEqual([['ontology-issuer', 'issue', 'ok', undefined]])
  await verifier.verify({ token: 'x' })
  unsubscribe('anoncreds-napi:call', note)
  expect(events[1]).toEqual(['ontology-verifier', 'verify', 'rejected', 'MALFORMED'])
  await verifier.close()
  await expect(issue()).rejects.toEqual(withCode('CLOSED'))
  await expect(verifier.verify({ token: await issuing })).rejects.toEqual(withCode('CLOSED'))
})

test('every question to the chain carries the signal', async () => {
  const { chain, contract, university, student } = await world()
  const { signal } = new AbortController()
  const getKey = jest.fn((options) => chain.getKey(options))
  const watched = altered(chain, { getKey })
  const issuer = new Issuer({ identity: university, chain: watched, contract })
  const party = new Owner({ identity: student, chain: watched })
  const request = await party.request({ issuer: issuer.id })
  await issuer.readRequest({ request, signal })
  const { sealed } = await issuer.respond({ request, context, claims, signal })
  const token = await party.open({ request, sealed, signal })
  await issuer.attest({ countersignature: await party.countersign({ token, signal }), signal })
  await issuer.issue({ subject: student.id, context, claims, signal })
  await issuer.revocationList({ url: 'https://a.example/1', signal })
  expect(getKey.mock.calls.map(([options]) => options.signal === signal)).toEqual(Array(8).fill(true))
  await expect(issuer.readRequest({ request, signal: AbortSignal.abort() })).rejects.toEqual(
    withCode('ABORTED'),
  )
})

test('an owner closes and reports as the other roles do', async () => {
  const { issuer, owner } = await world()
  const events = []
  const note = ({ role, call, outcome }) => events.push([role, call, outcome])
  subscribe('anoncreds-napi:call', note)
  const asking = owner.request({ issuer: issuer.id })
  await owner.close()
  unsubscribe('anoncreds-napi:call', note)
  expect(events).toEqual([['ontology-owner', 'request', 'ok']])
  expect((await issuer.readRequest({ request: await asking })).owner).toBe(owner.id)
  await expect(owner.request({ issuer: issuer.id })).rejects.toEqual(withCode('CLOSED'))
})
