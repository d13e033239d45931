// Writes a backup of a wallet with a proven key, a witness and an open request:
// `node __test__/store/freeze-wallet.js holder-v2`.
// Run it once for each new version of the holder's records. A released fixture is never made again.
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { exportStore, MemoryStore } = require('anoncreds-napi')
const { KEY } = require('./open')
const { issueOne, partiesOn, provesUnrevoked, publishRevocable } = require('./parties')

async function freeze(path) {
  const store = new MemoryStore()
  const parties = partiesOn(store)
  const definitionId = await publishRevocable(parties, 8)
  const issued = []
  for (const number of [10, 20, 30]) issued.push(await issueOne(parties, definitionId, number))
  const [kept, revoked, unaccepted] = issued
  const { credentialId } = await parties.holder.accept({
    request: kept.request,
    credential: kept.credential,
  })
  await parties.issuer.revoke({ revocationId: revoked.revocationId })
  if (!(await provesUnrevoked(parties, credentialId))) throw new Error('The wallet made no witness')
  await exportStore({ store, path: `${path}.bin`, key: KEY })
  const known = { frozenAt: Date.now(), definitionId, credentialId, revokedIndex: revoked.index, unaccepted }
  writeFileSync(`${path}.json`, `${JSON.stringify(known)}\n`)
}

freeze(join(__dirname, '..', 'fixtures', 'store', process.argv[2]))
