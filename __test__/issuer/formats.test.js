const { issueOne, partiesOn } = require('../store/parties')
const { thaw } = require('../store/thaw')
const { copyOf } = require('./support')

const isRevoked = async ({ ledger }, { registryId, index }) =>
  (await ledger.getStatusList(registryId)).isRevoked(index)

test('a store of version 1, opened in place, carries on in its registry and keeps its old ids', async () => {
  const { known, store } = await thaw('roles-v1')
  await store.commit([{ collection: 'issuer.restores', id: 'mark', value: null }])
  const [backup, parties] = [await copyOf(store), partiesOn(store)]
  const { issuer } = parties
  expect(await issuer.schemas()).toMatchObject([{ name: 'pass', attributes: ['number'] }])
  const issued = []
  for (let n = 0; n < 4; n++) issued.push(await issueOne(parties, known.definitionId, n))
  expect(issued.map(({ index }) => index)).toEqual([5, 6, 7, 1])
  expect(issued[0].registryId).toBe(known.held[0].registryId)
  await issuer.revoke({ revocationId: known.held[1].revocationId })
  expect(await Promise.all(known.held.map((held) => isRevoked(parties, held)))).toEqual([true, true, false])
  await issuer.close()

  // Its definition has no seed, and still a backup from before the upgrade covers the later registry.
  const restored = partiesOn(backup)
  await restored.issuer.revoke({ revocationId: issued[3].revocationId })
  expect(await isRevoked(restored, issued[3])).toBe(true)
  await restored.issuer.close()
})

test('a backup of version 2 lists, answers again, and makes a later registry again from its seed', async () => {
  const { known, store } = await thaw('issuer-v2')
  const parties = partiesOn(store)
  const { issuer, holder, ledger } = parties
  const { offer, open, request, answer, later } = known
  expect((await issuer.listIssued({ values: { number: 1 } })).items).toMatchObject([
    { revocationId: answer.revocationId, reference: 'member-1', revoked: true },
  ])
  expect(JSON.parse(JSON.stringify(await issuer.issue({ offer, request })))).toEqual(answer)
  const { credential } = await issuer.issue({ offer: open, request: await holder.request({ offer: open }) })
  expect(credential.values).toEqual({ number: '2' })
  await issuer.revoke({ revocationId: later.revocationId })
  expect((await ledger.getRegistry(later.registryId)).tailsHash).toBe(later.tailsHash)
  expect(await isRevoked(parties, later)).toBe(true)
  await issuer.close()
})
