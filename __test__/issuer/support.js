// One issuer with its keys made once, from which each test takes a copy.
const api = require('anoncreds-napi')
const { give, wrapLedger } = require('../support/parties')
const { useVirtualTime } = require('../support/virtual-time')

const ID = 'did:example:university'

async function copyOf(store) {
  const copy = new api.MemoryStore()
  for (const collection of await store.collections()) {
    const records = await store.find(collection)
    await copy.commit(records.map(({ id, value, tags }) => ({ collection, id, value, tags })))
  }
  return copy
}

/** Gives an object that holds, in each test, a new copy of the issuer, its ledger and a holder, on a virtual clock. */
function useIssuer({ attributes = ['name'], registrySize = 20, revocable = true } = {}) {
  const [origin, world] = [{ store: new api.MemoryStore(), ledgerStore: new api.MemoryStore() }, {}]
  const started = []
  beforeAll(async () => {
    const ledger = new api.StoreLedger({ store: origin.ledgerStore })
    const issuer = new api.Issuer({ id: ID, ledger, store: origin.store })
    world.schemaId = await issuer.publishSchema({ name: 'degree', version: '1', attributes })
    const settings = revocable ? { revocable, registrySize } : {}
    world.definitionId = await issuer.publishDefinition({ schemaId: world.schemaId, ...settings })
    await issuer.close()
  })
  beforeEach(async () => {
    world.clock = useVirtualTime()
    ;[world.store, world.ledgerStore] = [await copyOf(origin.store), await copyOf(origin.ledgerStore)]
    world.ledger = new api.StoreLedger({ store: world.ledgerStore })
    world.holder = new api.Holder({ ledger: world.ledger })
    world.issuer = world.start()
  })
  afterEach(async () => {
    jest.restoreAllMocks()
    await Promise.all(started.splice(0).map((issuer) => issuer.close()))
    world.clock.restore()
  })
  return Object.assign(world, {
    start(options) {
      started.push(new api.Issuer({ id: ID, ledger: world.ledger, store: world.store, ...options }))
      return started.at(-1)
    },
    give: (issuer = world.issuer) => give({ ...world, issuer }, { name: 'Ada' }),
    async exchange(content, issuer = world.issuer) {
      const offer = await issuer.offer({ definitionId: world.definitionId, ...content })
      return { offer, request: await world.holder.request({ offer }) }
    },
    /** What the ledger says of each credential now. */
    revoked: (...held) =>
      Promise.all(
        held.map(async ({ credential }) =>
          (await world.ledger.getStatusList(credential.registryId)).isRevoked(credential.revocationIndex),
        ),
      ),
    /** The ledger, with some of its publisher's methods replaced. Each is given the real one first. */
    ledgerWith: (replacements) =>
      wrapLedger(world.ledger, {
        async publisher(identity) {
          const publisher = await world.ledger.publisher(identity)
          for (const [name, replacement] of Object.entries(replacements))
            publisher[name] = replacement.bind(undefined, publisher[name].bind(publisher))
          return publisher
        },
      }),
  })
}

const placeOf = ({ credential }) => `${credential.registryId} ${credential.revocationIndex}`
const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code })

module.exports = { copyOf, fails, ID, placeOf, useIssuer }
