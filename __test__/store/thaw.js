const { readFileSync } = require('node:fs')
const { importStore, MemoryStore } = require('anoncreds-napi')
const { useVirtualTime } = require('../support/virtual-time')
const { fixturePath, KEY } = require('./places')

let clock
afterEach(() => clock?.restore())

/** Opens a frozen backup, with the clock set to the moment of freezing until the test ends. */
async function thaw(name) {
  const [known, store] = [JSON.parse(readFileSync(fixturePath(`${name}.json`), 'utf8')), new MemoryStore()]
  clock = Object.assign(useVirtualTime(), { now: known.frozenAt })
  await importStore({ store, path: fixturePath(`${name}.bin`), key: KEY })
  return { known, store }
}

module.exports = { thaw }
