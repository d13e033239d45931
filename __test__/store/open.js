// Shared by tests and the processes that they start.
const { SqliteStore } = require('anoncreds-napi')

const KEY = Buffer.from(Array.from({ length: 32 }, (_, n) => n))

/** Opens `{ path }` or `{ connection, schema }`, with the tests' key unless given another secret. */
function openAt(place, options = {}) {
  const Store = place.path ? SqliteStore : require('anoncreds-napi/postgres').PostgresStore
  return Store.open({ ...place, ...('passphrase' in options ? {} : { key: KEY }), ...options })
}

/** Arguments for Node that run code in another process, with the store open as `store`. */
function withStore(place, code) {
  const openAt = `require(${JSON.stringify(__filename)}).openAt`
  return ['-e', `${openAt}(${JSON.stringify(place)}).then(async (store) => { ${code} })`]
}

module.exports = { KEY, openAt, withStore }
