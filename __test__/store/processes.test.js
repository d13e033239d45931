const { fork } = require('node:child_process')
const { once } = require('node:events')
const { audit, slot } = require('./audit')
const { partiesOn, provesUnrevoked, publishRevocable } = require('./parties')
const { describeDurable, fails, open } = require('./places')

const [PROCESSES, CREDENTIALS, REGISTRY_SIZE] = [4, 200, 41]

/** Every second credential goes to the next process to be revoked, while all of them go on issuing. */
async function runIssuers(place, definitionId) {
  const settings = JSON.stringify({ place, definitionId, count: CREDENTIALS / PROCESSES })
  const children = Array.from({ length: PROCESSES }, () =>
    fork(require.resolve('./issuing-process'), [settings]),
  )
  const [issued, revoked] = [[], []]
  for (const [n, child] of children.entries()) {
    child.on('message', (message) => {
      if (message.revoked) revoked.push(message.revoked)
      else if (issued.push(message.issued) % 2 === 0) children[(n + 1) % PROCESSES].send(message.issued)
      if (revoked.length === CREDENTIALS / 2) for (const each of children) each.disconnect()
    })
  }
  try {
    await Promise.all(children.map(async (child) => expect(await once(child, 'exit')).toEqual([0, null])))
  } finally {
    for (const child of children) child.kill()
  }
  return { issued, revoked: issued.filter(({ revocationId }) => revoked.includes(revocationId)) }
}

describeDurable('four processes as one issuer', (newPlace) => {
  test('use no index twice, lose no revocation, and publish lists that match their accumulators', async () => {
    const place = newPlace()
    const store = await open(place)
    const parties = partiesOn(store)
    const { issued, revoked } = await runIssuers(place, await publishRevocable(parties, REGISTRY_SIZE))

    const registryIds = new Set(issued.map(({ registryId }) => registryId))
    expect([issued.length, revoked.length, registryIds.size]).toEqual([200, 100, 5])
    expect(await audit(store, issued)).toEqual(revoked.map(slot).sort())

    // A witness is made from the tails and the list's bits, so a proof checks the accumulator without the issuer's key.
    for (const registryId of registryIds) {
      const [bad, good] = [true, false].map((wanted) =>
        issued.find((each) => each.registryId === registryId && revoked.includes(each) === wanted),
      )
      const prove = async ({ request, credential }) =>
        provesUnrevoked(parties, (await parties.holder.accept({ request, credential })).credentialId)
      expect(await prove(good)).toBe(true)
      await fails(prove(bad), 'CREDENTIAL_REVOKED')
    }
  })
})
