// Each case is a process of its own, which must end by itself with nothing on standard error.
const { execFile } = require('node:child_process')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { root } = require('./support/outside')
const { scratchFolder } = require('./support/world')

const folder = scratchFolder()

async function run(program, ...args) {
  const script = `(${program})(...process.argv.slice(1))`
  return promisify(execFile)(process.execPath, ['-e', script, ...args], { cwd: root })
}

/** Starts work on all three pools, of which the registries would take minutes, and holds the store's write lock. */
async function startWork(path, tailsDirectory, onStarted) {
  const api = require('anoncreds-napi')
  const { definitionId, definition } = require('./__test__/fixtures/anoncreds/throwaway-keys.json').licence
  const store = await api.SqliteStore.open({ path, key: Buffer.alloc(32) })
  const linkSecret = api.LinkSecret.create()
  const offer = api.CredentialOffer.create({
    schemaId: definition.schemaId,
    definitionId,
    keyProof: require('./__test__/fixtures/anoncreds/throwaway-keys.json').licence.keyProof,
  })
  for (let job = 0; job < 8; job++) {
    api.RevocationRegistryDefinition.create({
      definitionId,
      definition,
      tag: '1',
      size: 2 ** 20,
      tailsDirectory,
    })
    api.CredentialRequest.create({ definition, offer, linkSecret })
  }
  await store.fill(
    (async function* () {
      yield [{ collection: 'c', id: 'uncommitted', value: '', tags: [] }]
      onStarted()
      await new Promise(() => {})
    })(),
  )
}

test('a terminated worker gives up its jobs, its transaction and its half-written files', async () => {
  async function program(path, tailsDirectory, work) {
    const { once } = require('node:events')
    const { Worker } = require('node:worker_threads')
    const start = `(${work})(...process.argv.slice(-2), () => require('node:worker_threads').parentPort.postMessage(0))`
    // Only workers have loaded the addon so far, so Node tries to unload it with each.
    for (let round = 0; round < 3; round++) {
      const worker = new Worker(start, { eval: true, argv: [path, tailsDirectory] })
      await once(worker, 'message')
      await worker.terminate()
    }
    const api = require('anoncreds-napi')
    const { definitionId, definition } = require('./__test__/fixtures/anoncreds/throwaway-keys.json').licence
    // This queues behind the workers' registries, unless they were cancelled.
    await api.RevocationRegistryDefinition.create({
      definitionId,
      definition,
      tag: '1',
      size: 2,
      tailsDirectory,
    })
    const store = await api.SqliteStore.open({ path, key: Buffer.alloc(32) })
    await store.commit([{ collection: 'c', id: 'later', value: '' }])
    while (require('node:fs').readdirSync(tailsDirectory).length > 1)
      await require('node:timers/promises').setTimeout(20)
    console.log((await store.find('c')).map(({ id }) => id).join())
  }
  const ran = await run(program, join(folder, 'a.db'), join(folder, 'a'), String(startWork))
  expect(ran).toEqual({ stdout: 'later\n', stderr: '' })
})

test('process.exit with jobs in flight ends cleanly', async () => {
  const program = `(...places) => (${startWork})(...places, () => (console.log('started'), process.exit(0)))`
  const ran = await run(program, join(folder, 'b.db'), join(folder, 'b'))
  expect(ran).toEqual({ stdout: 'started\n', stderr: '' })
})
