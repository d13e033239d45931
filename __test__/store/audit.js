// Checks of an issuer's published history against what its callers were told.
const { RevocationStatusList, StoreLedger } = require('anoncreds-napi')
const { native } = require('../../dist/support/addon')

const revokedIn = (list) => list.toJSON().revocationList.flatMap((bit, index) => (bit ? index : []))
const slot = ({ registryId, index }) => `${registryId} ${index}`

/**
 * Expects no index to be used twice, no list to drop a revocation, and each list's accumulator to be the one that its
 * bits give in a single step. Gives the slots that are revoked now.
 */
async function audit(store, issued) {
  expect(new Set(issued.map(slot)).size).toBe(issued.length)
  const ledger = new StoreLedger({ store })
  const records = (await store.find('issuer.registries')).map(({ value }) => JSON.parse(value))
  const revoked = []
  for (const registryId of new Set(issued.map((credential) => credential.registryId))) {
    const registry = await ledger.getRegistry(registryId)
    const { privateKey } = records.find(({ id }) => id === registryId)
    const keys = { registry, privateKey, definition: await ledger.getDefinition(registry.definitionId) }
    const blank = await RevocationStatusList.create({ registryId, ...keys })
    let later = await ledger.getStatusList(registryId)
    revoked.push(...revokedIn(later).map((index) => slot({ registryId, index })))
    for (
      let list = later;
      list;
      later = list, list = await ledger.getStatusList(registryId, list.timestamp - 1)
    ) {
      expect(revokedIn(later)).toEqual(expect.arrayContaining(revokedIn(list)))
      const { currentAccumulator } = (await blank.update({ ...keys, revoke: revokedIn(list) })).toJSON()
      // One point has many spellings.
      const accumulator = JSON.stringify({ accum: currentAccumulator })
      expect(native.statusListHasAccumulator(list.handle, accumulator).run()).toBe(true)
    }
  }
  return revoked.sort()
}

module.exports = { audit, slot }
