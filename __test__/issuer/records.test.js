const { subscribe, unsubscribe } = require('node:diagnostics_channel')
const api = require('anoncreds-napi')
const { fails, ID, useIssuer } = require('./support')

const world = useIssuer({ attributes: ['Full Name', 'age'] })
const values = { 'Full Name': 'Ada Lovelace', age: 28 }
const wire = (value) => JSON.parse(JSON.stringify(value))

async function dump(store) {
  const collections = await store.collections()
  return JSON.stringify(await Promise.all(collections.map((collection) => store.find(collection))))
}

test.each(['legacy', 'w3c-2.0'])(
  'with a reference, any process gives the same %s answer again',
  async (form) => {
    const exchange = { ...(await world.exchange({ values, reference: 'member-17' })), form }
    const answers = await Promise.all([world.issuer, world.start()].map((issuer) => issuer.issue(exchange)))
    answers.push(
      await world.start().issue({ ...wire(exchange), values: { age: '28', fullname: 'Ada Lovelace' } }),
    )
    expect(answers.map(wire)).toEqual(Array(3).fill(wire(answers[0])))
    await world.holder.accept({ request: exchange.request, credential: answers[2].credential })
    expect((await world.issuer.listIssued()).items).toHaveLength(1)
    if (form !== 'legacy') expect(wire(answers[0].credential).credentialSubject.age).toBe(28)

    const request = await world.holder.request({ offer: exchange.offer })
    for (const other of [
      { request },
      { values: { ...values, age: 29 } },
      { reference: 'other' },
      { form: 'w3c-1.1' },
    ])
      await fails(world.issuer.issue({ ...exchange, ...other }), 'OFFER_NOT_OPEN')
    expect(await dump(world.store)).not.toContain('Lovelace')
  },
)

test("an offer's values are checked at once, and a call cannot contradict them", async () => {
  const { issuer, definitionId } = world
  for (const bad of [{ age: 28 }, { ...values, town: 'x' }, { ...values, AGE: 1 }, { ...values, age: 1.5 }])
    await fails(issuer.offer({ definitionId, values: bad }), 'INVALID_VALUE')
  await fails(issuer.offer({ definitionId, reference: '' }), 'INVALID_ARGUMENT')
  await fails(issuer.issue(await world.exchange()), 'INVALID_ARGUMENT')
  const exchange = await world.exchange({ values, reference: 'a' })
  await fails(issuer.issue({ ...exchange, values: { ...values, age: 29 } }), 'INVALID_VALUE')
  await fails(issuer.issue({ ...exchange, reference: 'b' }), 'INVALID_ARGUMENT')
  await fails(issuer.issue({ ...exchange, signal: AbortSignal.abort() }), 'ABORTED')
  expect((await issuer.issue(exchange)).credential.values).toEqual({ 'Full Name': 'Ada Lovelace', age: '28' })
})

test.each([true, false])('a commit in doubt is read back (stored: %s)', async (isStored) => {
  const exchange = await world.exchange({ values })
  const commit = world.store.commit.bind(world.store)
  const spy = jest.spyOn(world.store, 'commit').mockImplementation(async (changes) => {
    if (!changes.some(({ collection }) => collection === 'issuer.issued')) return commit(changes)
    spy.mockRestore()
    if (isStored) await commit(changes)
    throw new api.AnonCredsError('STORE_UNAVAILABLE', 'The connection dropped')
  })
  if (!isStored) await fails(world.issuer.issue(exchange), 'STORE_UNAVAILABLE')
  const { revocationId } = await world.issuer.issue(exchange)
  expect((await world.issuer.listIssued()).items).toMatchObject([{ revocationId }])
})

test('lists and searches in pages, and revokes by reference', async () => {
  const issuer = world.start({ keepValues: true })
  const ids = []
  for (let age = 0; age < 5; age++) {
    const exchange = await world.exchange({ values: { ...values, age }, reference: `member-${age % 3}` })
    ids.push((await issuer.issue({ ...exchange, ...(age === 4 && { keepValues: false }) })).revocationId)
  }
  async function pages(query) {
    const { items, next } = await issuer.listIssued({ limit: 2, ...query })
    const page = items.map(({ revocationId }) => ids.indexOf(revocationId))
    return [page, ...(next ? await pages({ ...query, after: next }) : [])]
  }
  await issuer.revoke({ reference: 'member-1' })
  expect(await pages({ definitionId: world.definitionId })).toEqual([[4, 3], [2, 1], [0]])
  expect(await pages({ revoked: true })).toEqual([[4, 1]])
  expect(await pages({ revoked: false })).toEqual([[3, 2], [0]])
  expect(await pages({ reference: 'member-0' })).toEqual([[3, 0]])
  expect(await pages({ values: { fullname: 'Ada Lovelace', age: 2 } })).toEqual([[2]])
  expect(await pages({ values: { age: 4 } })).toEqual([[]])
  expect(await pages({ revocable: false })).toEqual([[]])
  expect((await issuer.listIssued({ values: { age: 1 } })).items).toEqual([
    {
      revocationId: ids[1],
      definitionId: world.definitionId,
      reference: 'member-1',
      issuedAt: expect.stringMatching(/^\d{4}-.*Z$/),
      revoked: true,
      values: { 'Full Name': 'Ada Lovelace', age: '1' },
    },
  ])
  await issuer.reinstate({ reference: 'member-1', definitionId: world.definitionId })
  expect(await pages({ revoked: true })).toEqual([[]])
  await fails(issuer.revoke({ reference: 'member-9' }), 'NOT_FOUND')
  await fails(issuer.revoke({ reference: 'member-1', revocationId: ids[0] }), 'INVALID_ARGUMENT')
  await fails(issuer.listIssued({ after: 'x' }), 'INVALID_ARGUMENT')
  expect((await world.start({ id: 'did:example:other' }).listIssued()).items).toEqual([])
})

test('a cancelled offer cannot be answered', async () => {
  const exchanges = []
  for (const reference of ['a', 'a', 'b', 'c']) exchanges.push(await world.exchange({ values, reference }))
  const { issuer } = world
  expect(await issuer.cancelOffer({ reference: 'a' })).toBe(2)
  expect(await issuer.cancelOffer({ offer: wire(exchanges[2].offer) })).toBe(1)
  for (const exchange of exchanges.slice(0, 3)) await fails(issuer.issue(exchange), 'OFFER_NOT_OPEN')
  await issuer.issue(exchanges[3])
  expect(await issuer.cancelOffer({ reference: 'c' })).toBe(0)
})

test('a retired definition stops issuing in every process, and keeps revoking', async () => {
  const { issuer, definitionId, schemaId } = world
  const [held, open] = [
    await issuer.issue(await world.exchange({ values })),
    await world.exchange({ values }),
  ]
  await world.start().retireDefinition({ definitionId })
  await fails(issuer.offer({ definitionId }), 'DEFINITION_RETIRED')
  await fails(issuer.issue(open), 'DEFINITION_RETIRED')
  await issuer.revoke({ revocationId: held.revocationId })
  expect(await world.revoked(held)).toEqual([true])
  expect(await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 20 })).toBe(definitionId)
  expect(await issuer.definitions()).toMatchObject([{ definitionId, retired: true }])
  expect(await issuer.recover()).toEqual({ registryIds: [] })
})

test('many offers are made whole or not at all', async () => {
  const { issuer, definitionId, store } = world
  const offers = Array.from({ length: 300 }, (_, age) => ({
    values: { ...values, age },
    reference: `m${age}`,
  }))
  await expect(issuer.offerMany({ definitionId, offers: offers.with(299, { values: {} }) })).rejects.toThrow(
    'offers[299]',
  )
  const commit = store.commit.bind(store)
  jest.spyOn(store, 'commit').mockImplementationOnce(commit).mockRejectedValueOnce(new Error('Disk full'))
  await expect(issuer.offerMany({ definitionId, offers })).rejects.toThrow('Disk full')
  expect(await store.find('issuer.offers')).toEqual([])

  const offer = (await issuer.offerMany({ definitionId, offers }))[200]
  const { credential } = await issuer.issue({ offer, request: await world.holder.request({ offer }) })
  expect(credential.values.age).toBe('200')
})

test('expired offers and answers are swept', async () => {
  const { issuer, definitionId, store } = world
  await issuer.offerMany({ definitionId, offers: Array(200).fill({ values }), expiresIn: 60 })
  await issuer.issue(await world.exchange({ values, reference: 'a', expiresIn: 60 }))
  await issuer.offer({ definitionId })
  const counts = () =>
    Promise.all(['issuer.offers', 'issuer.answers'].map(async (name) => (await store.find(name)).length))
  expect(await counts()).toEqual([201, 1])
  world.clock.now += 2 * 86_400_000
  await issuer.flush()
  expect(await counts()).toEqual([1, 0])
})

test('each call is reported with its time, and with no value, reference or id', async () => {
  const events = []
  const listen = (event) => event.role === 'issuer' && events.push(event)
  subscribe('anoncreds-napi:call', listen)
  await world.issuer.issue(await world.exchange({ values, reference: 'member-17' }))
  await fails(world.issuer.revoke({ reference: 'member-18' }), 'NOT_FOUND')
  unsubscribe('anoncreds-napi:call', listen)
  const event = { role: 'issuer', outcome: 'ok', durationMs: expect.any(Number) }
  expect(events).toEqual([
    { ...event, call: 'offer' },
    { ...event, call: 'issue' },
    { ...event, call: 'revoke', outcome: 'failed', code: 'NOT_FOUND' },
  ])
})

test('a store names its issuers', async () => {
  await world.start({ id: 'did:example:club' }).publishSchema({ name: 'a', version: '1', attributes: ['a'] })
  expect(await api.Issuer.idsIn({ store: world.store })).toEqual(['did:example:club', ID])
})
