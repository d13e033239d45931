// The real Issuer and StoreLedger, behind a store and a network that fail when told to.
const { rmSync } = require('node:fs')
const { join } = require('node:path')

const ID = 'did:example:university'
const KEY = Buffer.alloc(32, 1)

async function copyOf(api, store) {
  const copy = new api.MemoryStore()
  for (const collection of await store.collections()) {
    const records = await store.find(collection)
    await copy.commit(records.map(({ id, value, tags }) => ({ collection, id, value, tags })))
  }
  return copy
}

/** What every history starts from, made once because keys are slow. */
async function makeOrigin(api) {
  const [store, ledgerStore] = [new api.MemoryStore(), new api.MemoryStore()]
  const ledger = new api.StoreLedger({ store: ledgerStore })
  const issuer = new api.Issuer({ id: ID, ledger, store })
  const schemaId = await issuer.publishSchema({ name: 'degree', version: '1', attributes: ['name'] })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 6 })
  const request = await new api.Holder({ ledger }).request({ offer: await issuer.offer({ definitionId }) })
  await issuer.flush()
  // The signature is the one thing that is left out: it takes most of the time, and has no say in which index is used.
  api.Credential.issue = async ({ revocation }) => ({
    registryId: revocation.statusList.registryId,
    index: revocation.index,
  })
  return { store, ledgerStore, definitionId, request }
}

class World {
  /** `{ after, kind }`: the write that is `after` writes away fails in that way. */
  fault
  faultsFired = 0
  /** Status lists that were sent, reported as failed, and are still on their way. */
  late = []
  processes = []

  static async from(api, origin, folder) {
    const world = Object.assign(new World(), origin, { api, folder })
    world.store = await copyOf(api, origin.store)
    world.ledgerStore = await copyOf(api, origin.ledgerStore)
    world.ledger = new api.StoreLedger({ store: world.ledgerStore })
    return world
  }

  /** The issuer of one of the processes, which is started if it is not running. */
  issuer(number) {
    if (!this.processes[number]?.alive) this.processes[number] = this.#start()
    return this.processes[number].issuer
  }

  stopAll() {
    for (const process of this.processes) if (process) process.alive = false
  }

  backUp() {
    return copyOf(this.api, this.store)
  }

  async restore(backup, how) {
    const { api } = this
    this.stopAll()
    this.late = []
    if (how !== 'import') return void (this.store = await copyOf(api, backup))
    const path = join(this.folder, 'backup')
    await api.exportStore({ store: backup, path, key: KEY })
    this.store = new api.MemoryStore()
    await api.importStore({ store: this.store, path, key: KEY })
    rmSync(path)
  }

  #start() {
    const process = { alive: true }
    const reach = (store) => ({
      get: (...given) => this.#read(process, () => store.get(...given)),
      find: (...given) => this.#read(process, () => store.find(...given)),
      commit: (changes) => this.#write(process, () => store.commit(changes)),
      collections: () => store.collections(),
      close: () => store.close(),
    })
    const ledger = new this.api.StoreLedger({ store: reach(this.ledgerStore) })
    const connect = ledger.publisher.bind(ledger)
    ledger.publisher = async (identity) => {
      const publisher = await connect(identity)
      const publish = publisher.publishStatusList.bind(publisher)
      publisher.publishStatusList = async (...lists) => {
        if (this.fault?.kind !== 'late list' || !process.alive) return publish(...lists)
        this.#fire()
        this.late.push(async () => (await this.ledger.publisher(identity)).publishStatusList(...lists))
        throw this.#outage()
      }
      return publisher
    }
    return Object.assign(process, {
      issuer: new this.api.Issuer({ id: ID, ledger, store: reach(this.store) }),
    })
  }

  async #read(process, read) {
    if (!process.alive) throw this.#outage()
    return read()
  }

  async #write(process, write) {
    if (!process.alive) throw this.#outage()
    if (!this.fault || this.fault.kind === 'late list' || this.fault.after-- > 0) return write()
    const kind = this.#fire()
    if (kind === 'lost reply' || kind === 'crash after') await write()
    if (kind.startsWith('crash')) process.alive = false
    throw this.#outage()
  }

  #fire() {
    const { kind } = this.fault
    this.fault = undefined
    this.faultsFired++
    return kind
  }

  #outage() {
    return new this.api.AnonCredsError('STORE_UNAVAILABLE', 'The simulation cut the connection')
  }
}

module.exports = { makeOrigin, World }
