const { subscribe, unsubscribe } = require('node:diagnostics_channel')
const { randomUUID } = require('node:crypto')
const { join } = require('node:path')
const api = require('anoncreds-napi')
const { scratchFolder } = require('../support/world')
const { copyOf, fails, placeOf, useIssuer } = require('./support')

const [world, folder, key] = [useIssuer({ registrySize: 4 }), scratchFolder(), Buffer.alloc(32, 1)]

async function imported(backup) {
  const [path, store] = [join(folder, randomUUID()), new api.MemoryStore()]
  await api.exportStore({ store: backup, path, key })
  await api.importStore({ store, path, key })
  return world.start({ store })
}

async function recovered(backup) {
  const issuer = world.start({ store: await copyOf(backup) })
  await issuer.recover()
  return issuer
}

async function verifies({ credentialId }, ledger = world.ledger) {
  const verifier = new api.Verifier({ ledger })
  const request = await verifier.request({
    from: { definitionId: world.definitionId },
    reveal: ['name'],
    notRevoked: true,
  })
  const presentation = await world.holder.present({ request, use: { name: credentialId } })
  return (await verifier.verify({ request, presentation })).verified
}

describe.each([
  ['an import', imported],
  ['a copy and `recover`', recovered],
])('after %s', (_, restore) => {
  test('later revocations and reinstatements hold, and the accumulator fits them', async () => {
    const [fraud, bob, cleared] = [await world.give(), await world.give(), await world.give()]
    await world.issuer.revoke({ revocationId: cleared.revocationId })
    const backup = await copyOf(world.store)
    await world.issuer.revoke({ revocationId: fraud.revocationId })
    await world.issuer.reinstate({ revocationId: cleared.revocationId })

    const issuer = await restore(backup)
    expect(await issuer.isRevoked({ revocationId: fraud.revocationId })).toBe(true)
    await issuer.revoke({ revocationId: bob.revocationId })
    expect(await world.revoked(fraud, bob, cleared)).toEqual([true, true, false])
    expect(await verifies(cleared)).toBe(true)
  })

  test('no index is used again, even if one backup is restored twice', async () => {
    // A failed attempt leaves a place with the offer, which the backup then holds.
    const [exchange, other] = [await world.exchange({ values: { name: 'Ada' } }), await world.exchange()]
    await fails(world.issuer.issue({ ...exchange, request: other.request }), 'INVALID_REQUEST')
    const backup = await copyOf(world.store)
    const issued = [await world.issuer.issue(exchange), await world.give()]
    for (const issuer of [await restore(backup), await restore(backup)])
      issued.push(await issuer.issue(exchange), await world.give(issuer))
    expect(new Set(issued.map(placeOf)).size).toBe(6)
    expect(new Set(issued.map(({ credential }) => credential.registryId)).size).toBe(3)
  })

  test('a credential of a registry that the backup never knew can be revoked', async () => {
    const backup = await copyOf(world.store)
    const held = []
    for (let n = 0; n < 6; n++) held.push(await world.give())
    await world.issuer.revoke({ revocationId: held[3].revocationId })

    const issuer = await restore(backup)
    await issuer.revoke({ revocationIds: [held[0].revocationId, held[4].revocationId] })
    expect(await world.revoked(...held)).toEqual([true, false, false, true, true, false])
    expect(await verifies(held[5])).toBe(true)
    expect((await issuer.listIssued()).items.map(({ revocationId }) => revocationId)).toEqual(
      [held[4], held[0]].map(({ revocationId }) => revocationId),
    )
  })
})

test.each([
  [
    'a revocation that it never knew',
    (held) => world.issuer.revoke({ revocationId: held.revocationId }),
    () => {},
  ],
  [
    'an id that it never gave',
    () => {},
    (held, issuer) => issuer.isRevoked({ revocationId: held.revocationId }),
  ],
])('an old copy that meets %s moves to a fresh registry by itself', async (_, before, after) => {
  const [backup, notices] = [await copyOf(world.store), []]
  const [first, second] = [await world.give(), await world.give()]
  await before(second)
  const listen = ({ notice }) => notices.push(notice)
  subscribe('anoncreds-napi:notice', listen)
  const issuer = world.start({ store: backup })
  await after(second, issuer)
  const fresh = [await world.give(issuer), await world.give(issuer)]
  unsubscribe('anoncreds-napi:notice', listen)
  expect(fresh[0].credential.registryId).not.toBe(first.credential.registryId)
  expect(fresh[1].credential.registryId).toBe(fresh[0].credential.registryId)
  expect(notices).toEqual(['restore-detected'])
})

test('an old copy does not issue from a registry that the ledger has already', async () => {
  await world.give()
  const backup = await copyOf(world.store)
  const lost = []
  for (let n = 0; n < 4; n++) lost.push(await world.give())
  const issuer = world.start({ store: backup })
  // Nothing shows the restore until the next registry is opened, which the middle index starts.
  await world.give(issuer)
  await issuer.flush()
  expect(lost.map(placeOf)).not.toContain(placeOf(await world.give(issuer)))
})

test('a call that needs a registry does not inherit the failure of opening it in the background', async () => {
  let refuse
  const refusal = new Promise((resolve) => (refuse = resolve))
  const publishTails = jest.fn((publish, ...given) => publish(...given))
  publishTails.mockImplementationOnce(() => refusal.then(() => Promise.reject(new Error('down'))))
  const issuer = world.start({ ledger: world.ledgerWith({ publishTails }) })
  for (let n = 0; n < 3; n++) await world.give(issuer)
  const fourth = world.give(issuer)
  while ((await world.store.find('issuer.counters'))[0].value !== '4') await new Promise(setImmediate)
  refuse()
  expect((await fourth).credential.revocationIndex).toBe(1)
})

test('a process notices that its database went back beneath it', async () => {
  const counters = async () => world.store.find('issuer.counters')
  const held = [await world.give()]
  const [{ id, value }] = await counters()
  held.push(await world.give())
  await world.store.commit([{ collection: 'issuer.counters', id, value }])
  held.push(await world.give())
  expect(new Set(held.map(placeOf)).size).toBe(3)
})

test('a ledger that was restored gets its registries and revocations back', async () => {
  const [ledgerStore, held] = [await copyOf(world.ledgerStore), []]
  for (let n = 0; n < 4; n++) held.push(await world.give())
  await world.issuer.revoke({ revocationIds: [held[0].revocationId, held[3].revocationId] })
  world.ledger = new api.StoreLedger({ store: ledgerStore })
  expect(await world.revoked(held[0])).toEqual([false])
  await world.start().recover()
  expect(await world.revoked(...held)).toEqual([true, false, false, true])
})

test('revocation ids bring back the registries that were lost with the ledger', async () => {
  const [store, ledgerStore] = [await copyOf(world.store), await copyOf(world.ledgerStore)]
  let held
  for (let n = 0; n < 4; n++) held = await world.give()
  const ledger = new api.StoreLedger({ store: ledgerStore })
  expect(await ledger.getRegistry(held.credential.registryId)).toBeUndefined()
  await world.start({ store, ledger }).recover({ revocationIds: [held.revocationId] })
  expect(await verifies(held, ledger)).toBe(true)
})

test('a registry that comes back under another id is not taken for the lost one', async () => {
  const backup = await copyOf(world.store)
  let held
  for (let n = 0; n < 4; n++) held = await world.give()
  const publishRegistry = (publish, registry) => publish({ ...registry.toJSON(), tag: 'another' })
  const issuer = world.start({ store: backup, ledger: world.ledgerWith({ publishRegistry }) })
  await fails(issuer.revoke({ revocationId: held.revocationId }), 'NOT_FOUND')
})

test("an altered id, or another issuer's, names nothing", async () => {
  const { revocationId } = await world.give()
  for (let at = 0; at < revocationId.length; at++) {
    const altered =
      revocationId.slice(0, at) + (revocationId[at] === 'a' ? 'b' : 'a') + revocationId.slice(at + 1)
    await fails(world.issuer.revoke({ revocationId: altered }), 'NOT_FOUND')
  }
  const other = world.start({ id: 'did:example:other' })
  await other.publishSchema({ name: 'card', version: '1', attributes: ['name'] })
  await fails(other.revoke({ revocationId }), 'NOT_FOUND')
})
