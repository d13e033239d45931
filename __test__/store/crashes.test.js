const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { join } = require('node:path')
const { setTimeout: sleep } = require('node:timers/promises')
const { StoreLedger } = require('anoncreds-napi')
const { seeded } = require('../support/random')
const { audit, slot } = require('./audit')
const { readJournal } = require('./journal')
const { partiesOn, provesUnrevoked, publishRevocable } = require('./parties')
const { describeDurable, newFolder, open } = require('./places')

jest.setTimeout(900_000)

const KILLS = 100
const REGISTRY_SIZE = 13
const TARGETS = [
  'issuer.',
  'issuer.counters',
  'issuer.issued',
  'issuer.lists',
  'holder.credentials',
  'ledger.lists',
]

function someDeath({ below, pick }, round) {
  if (round % 20 === 19) return { when: 'revoked' }
  if (round % 4 === 0) return { when: 'any time', milliseconds: below(300) }
  const collection = pick(TARGETS)
  const skip = collection === 'issuer.' ? below(8) : 0
  return { when: pick(['before', 'within', 'within', 'after']), collection, skip, microseconds: below(4000) }
}

describeDurable('a killed process', (newPlace) => {
  let place, definitionId, folder, journal
  beforeAll(async () => {
    ;[place, folder] = [newPlace(), newFolder()]
    journal = join(folder, 'journal')
    // Closed again, so that each run is alone with what the last one left.
    const store = await open(place)
    definitionId = await publishRevocable(partiesOn(store), REGISTRY_SIZE)
    await store.close()
  })

  async function runUntil(death) {
    const { deaths } = readJournal(journal)
    const script = [
      require.resolve('./doomed-process'),
      JSON.stringify({ place, definitionId, journal, death }),
    ]
    const env = { ...process.env, TMPDIR: folder }
    await once(spawn(process.execPath, script, { env, stdio: 'inherit', timeout: 60_000 }), 'exit')
    expect(readJournal(journal).deaths).toBe(deaths + 1)
  }

  test('has its stored revocation published by the next start, unasked', async () => {
    // The first commit to the issuer's lists is the revocation: the registry already has its first list.
    await runUntil({ when: 'after', collection: 'issuer.lists', skip: 0 })
    const [{ registryId, index }] = readJournal(journal).issued
    const store = await open(place)
    const isPublished = async () =>
      (await new StoreLedger({ store }).getStatusList(registryId)).isRevoked(index)
    expect(await isPublished()).toBe(false)
    const { issuer } = partiesOn(store)
    for (let looks = 0; looks < 600 && !(await isPublished()); looks++) await sleep(50)
    expect(await isPublished()).toBe(true)
    await issuer.flush()
  })

  test(`loses nothing that it had acknowledged, in ${KILLS} kills`, async () => {
    const random = seeded('crashes')
    for (let round = 0; round < KILLS; round++) await runUntil(someDeath(random, round))

    const { issued, accepted, asked, revoked } = readJournal(journal)
    const store = await open(place)
    const parties = partiesOn(store)
    const { issuer, holder } = parties
    await issuer.flush()
    expect(issued.length).toBeGreaterThan(REGISTRY_SIZE)
    expect(revoked.size).toBeGreaterThanOrEqual(KILLS / 20)

    const stored = []
    for (const [number, each] of issued.entries()) {
      const { revocationId, request, credential } = each
      const isRevoked = await issuer.isRevoked({ revocationId })
      if (isRevoked) stored.push(each)
      // A revocation that was asked for but never acknowledged may have gone either way.
      if (revoked.has(revocationId) || !asked.has(revocationId))
        expect(isRevoked).toBe(revoked.has(revocationId))
      if (!accepted.has(revocationId))
        accepted.set(revocationId, (await holder.accept({ request, credential })).credentialId)
      const held = await holder.get({ credentialId: accepted.get(revocationId) })
      expect(held.values).toEqual({ number: String(number) })
    }
    expect(await holder.list()).toHaveLength(issued.length)
    expect(await audit(store, issued)).toEqual(stored.map(slot).sort())

    const unrevoked = issued.filter((each) => !stored.includes(each))
    for (const { revocationId } of [unrevoked[0], unrevoked.at(-1)])
      expect(await provesUnrevoked(parties, accepted.get(revocationId))).toBe(true)
  })
})
