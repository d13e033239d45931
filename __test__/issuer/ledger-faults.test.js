const api = require('anoncreds-napi')
const { wrapLedger } = require('../support/parties')
const { fails, useIssuer } = require('./support')

const world = useIssuer({ registrySize: 2000 })
const never = () => new Promise(() => {})
const seconds = () => Math.floor(Date.now() / 1000)

test('a hung publication ends at the time limit, and holds up no issuing and no storing', async () => {
  const [first, second] = [await world.give(), await world.give()]
  let hangs = true
  const publishStatusList = (publish, ...lists) => (hangs ? never() : publish(...lists))
  const issuer = world.start({ ledger: world.ledgerWith({ publishStatusList }), ledgerTimeoutMs: 300 })
  const revoking = [first, second].map(({ revocationId }) =>
    fails(issuer.revoke({ revocationId }), 'LEDGER_UNAVAILABLE'),
  )
  await world.give(issuer)
  await Promise.all(revoking)
  expect(await issuer.isRevoked({ revocationId: second.revocationId })).toBe(true)
  hangs = false
  await issuer.flush()
  expect(await world.revoked(first, second)).toEqual([true, true])
})

test('issuing goes on while the whole ledger hangs, and a signal ends the wait for it', async () => {
  const { revocationId } = await world.give()
  let release
  const gate = new Promise((resolve) => (release = resolve))
  const publisher = (identity) => gate.then(() => world.ledger.publisher(identity))
  const issuer = world.start({ ledger: wrapLedger(world.ledger, { publisher, getStatusList: never }) })
  expect((await world.give(issuer)).credential.revocationIndex).toBe(2)
  const stop = new AbortController()
  const revoking = fails(issuer.revoke({ revocationId, signal: stop.signal }), 'ABORTED')
  while (!(await issuer.isRevoked({ revocationId }))) await new Promise(setImmediate)
  stop.abort()
  await revoking
  release()
})

test('a reinstatement that arrives late does not undo a later revocation', async () => {
  const held = await world.give()
  const { revocationId } = held
  await world.issuer.revoke({ revocationId })
  let deliver
  const publishStatusList = async (publish, ...lists) => {
    deliver = () => publish(...lists)
    throw new Error('No answer')
  }
  await fails(
    world.start({ ledger: world.ledgerWith({ publishStatusList }) }).reinstate({ revocationId }),
    'LEDGER_UNAVAILABLE',
  )
  await world.issuer.revoke({ revocationId })
  expect([await deliver(), await world.revoked(held)]).toEqual([false, [true]])
})

test('a clock that ran ahead hides no revocation, and `flush` mends the date', async () => {
  const [first, second] = [await world.give(), await world.give()]
  const before = seconds()
  world.clock.offset = 86_400_000
  await world.issuer.revoke({ revocationId: first.revocationId })
  world.clock.offset = 0
  await fails(world.revoked(first), 'LEDGER_UNAVAILABLE')
  await world.start().flush()
  expect(await world.revoked(first, second)).toEqual([true, false])
  await world.issuer.revoke({ revocationId: second.revocationId })
  world.clock.now += 2 * 86_400_000
  expect(await world.revoked(first, second)).toEqual([true, true])
  expect((await world.ledger.getStatusList(first.credential.registryId, before)).isRevoked(1)).toBe(false)
})

test('a revocation shows from the moment that its wrong date is mended', async () => {
  const held = await world.give()
  world.clock.offset = 86_400_000
  await world.issuer.revoke({ revocationId: held.revocationId })
  world.clock.offset = 0
  const commit = world.ledgerStore.commit.bind(world.ledgerStore)
  const seen = []
  jest.spyOn(world.ledgerStore, 'commit').mockImplementation(async (changes) => {
    const isDone = await commit(changes)
    if (changes.some(({ collection }) => collection === 'ledger.lists')) seen.push(seconds())
    return isDone
  })
  await world.start().flush()
  const { registryId, revocationIndex } = held.credential
  expect(seen).toHaveLength(1)
  expect((await world.ledger.getStatusList(registryId, seen[0])).isRevoked(revocationIndex)).toBe(true)
})

test('a slow commit does not change what was in force meanwhile', async () => {
  const held = await world.give()
  const { registryId } = held.credential
  const commit = world.ledgerStore.commit.bind(world.ledgerStore)
  let during
  jest.spyOn(world.ledgerStore, 'commit').mockImplementation(async (changes) => {
    if (!during && changes.some(({ collection }) => collection === 'ledger.lists')) {
      world.clock.now += 5000
      during = { at: seconds(), list: await world.ledger.getStatusList(registryId) }
    }
    return commit(changes)
  })
  await world.issuer.revoke({ revocationId: held.revocationId })
  expect((await world.ledger.getStatusList(registryId, during.at)).toJSON()).toEqual(during.list.toJSON())
  expect(await world.revoked(held)).toEqual([true])
})

test('a list is stored in less than its JSON, and a call that changes nothing adds none', async () => {
  const [first, second] = [await world.give(), await world.give()]
  for (let n = 0; n < 3; n++) await world.issuer.revoke({ revocationId: first.revocationId })
  await world.issuer.reinstate({ revocationId: second.revocationId })
  const lists = await world.ledgerStore.find('ledger.lists')
  expect(lists.map(({ value }) => value.length < 1000)).toEqual([true, true])
})

test('`close` finishes the calls in hand, and refuses later ones', async () => {
  const [held, exchange] = [await world.give(), await world.exchange({ values: { name: 'Ada' } })]
  const ended = []
  void world.issuer.revoke({ revocationId: held.revocationId }).then(() => ended.push('revoke'))
  void world.issuer.issue(exchange).then(() => ended.push('issue'))
  await world.issuer.close()
  await new Promise(setImmediate)
  expect([ended.sort(), await world.revoked(held)]).toEqual([['issue', 'revoke'], [true]])
  await fails(world.issuer.offer({ definitionId: world.definitionId }), 'CLOSED')
})

describe('start-up calls', () => {
  test('a cancelled definition is not in use, and can be tried again with another size', async () => {
    const [{ issuer, schemaId }, stop] = [world, new AbortController()]
    const wanted = { schemaId, tag: 'second', revocable: true }
    const onProgress = (fraction) => fraction > 0.5 && stop.abort()
    await fails(
      issuer.publishDefinition({ ...wanted, registrySize: 1_000_000, signal: stop.signal, onProgress }),
      'ABORTED',
    )
    expect(await issuer.definitions()).toHaveLength(1)
    const definitionId = await issuer.publishDefinition({ ...wanted, registrySize: 5 })
    const { credential } = await issuer.issue(await world.exchange({ definitionId, values: { name: 'Ada' } }))
    expect((await world.ledger.getRegistry(credential.registryId)).size).toBe(5)
    expect(await world.ledger.getKeyPrivacyProof(definitionId)).toBeDefined()
    await fails(issuer.publishDefinition({ ...wanted, registrySize: 6 }), 'ALREADY_EXISTS')
  })

  test.each(['memory', 'did:web', 'did:webvh'])(
    'reordered attributes are the same schema on %s',
    async (kind) => {
      const store = new api.MemoryStore()
      const id =
        kind === 'did:webvh'
          ? await api.DidWebvhLedger.createDid({ location: 'uni.example/a/b', store })
          : 'did:web:uni.example'
      const Web = kind === 'did:web' ? api.DidWebLedger : api.DidWebvhLedger
      const ledger = kind === 'memory' ? new api.MemoryLedger() : new Web({ host: { issuerId: id, store } })
      const publish = (attributes) =>
        world.start({ id, ledger, store }).publishSchema({ name: 'degree', version: '1', attributes })
      const schemaId = await publish(['name', 'grade'])
      expect(await publish(['grade', 'name'])).toBe(schemaId)
      expect(await world.start({ id, ledger, store }).schemas()).toEqual([
        { schemaId, name: 'degree', version: '1', attributes: ['name', 'grade'] },
      ])
    },
  )
})
