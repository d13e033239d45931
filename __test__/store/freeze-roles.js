// Writes a fixture of every kind of record that the roles keep: `node __test__/store/freeze-roles.js roles-v2`.
// Run it once for each new version of those records. A released fixture is never made again.
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { exportStore, MemoryStore } = require('anoncreds-napi')
const { KEY } = require('./open')
const { issueOne, partiesOn, provesUnrevoked, publishRevocable } = require('./parties')

async function freeze(path) {
  const store = new MemoryStore()
  const parties = partiesOn(store)
  const { issuer, holder, verifier } = parties
  const definitionId = await publishRevocable(parties, 8)
  const held = []
  for (const number of [10, 20, 30]) {
    const { request, credential, ...place } = await issueOne(parties, definitionId, number)
    held.push({ ...place, credentialId: (await holder.accept({ request, credential })).credentialId })
  }
  await issuer.revoke({ revocationId: held[0].revocationId })
  // Leaves a witness in the wallet.
  await provesUnrevoked(parties, held[1].credentialId)
  const unaccepted = await issueOne(parties, definitionId, 40)
  const offer = await issuer.offer({ definitionId })
  const request = await verifier.request({
    from: { definitionId },
    prove: [['number', '<', 25]],
    notRevoked: true,
  })
  await issuer.flush()
  await exportStore({ store, path: `${path}.bin`, key: KEY })
  const known = { frozenAt: Date.now(), definitionId, held, unaccepted, offer, request }
  writeFileSync(`${path}.json`, `${JSON.stringify(known)}\n`)
}

freeze(join(__dirname, '..', 'fixtures', 'store', process.argv[2]))
