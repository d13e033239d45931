// Writes a backup of an issuer, and what it issued afterwards: `node __test__/issuer/freeze.js issuer-v2`.
// Run it once for each new version of the issuer's records. A released fixture is never made again.
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { exportStore, MemoryStore } = require('anoncreds-napi')
const { KEY } = require('../store/open')
const { issueOne, partiesOn, publishRevocable } = require('../store/parties')

async function freeze(path) {
  const store = new MemoryStore()
  const parties = partiesOn(store)
  const { issuer, holder } = parties
  const definitionId = await publishRevocable(parties, 4)
  const offerOf = (number) =>
    issuer.offer({ definitionId, values: { number }, reference: `member-${number}` })
  const [offer, open] = [await offerOf(1), await offerOf(2)]
  const request = await holder.request({ offer })
  const answer = await issuer.issue({ offer, request, keepValues: true })
  await issuer.revoke({ reference: 'member-1' })
  await exportStore({ store, path: `${path}.bin`, key: KEY })
  await issuer.recover()
  const { credential, revocationId, registryId, index } = await issueOne(parties, definitionId, 3)
  const { tailsHash } = await parties.ledger.getRegistry(credential.rev_reg_id)
  const later = { revocationId, registryId, index, tailsHash }
  const known = { frozenAt: Date.now(), offer, open, request, answer, later }
  writeFileSync(`${path}.json`, `${JSON.stringify(known)}\n`)
}

freeze(join(__dirname, '..', 'fixtures', 'store', process.argv[2]))
