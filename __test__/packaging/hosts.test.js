// What Electron and worker threads ask of an addon.
const { spawnSync } = require('node:child_process')
const { readdirSync, readFileSync } = require('node:fs')
const { join } = require('node:path')
const { root } = require('../support/outside')

test('workers can be ended in the middle of a job, and the rest carry on', () => {
  const inWorker = `
    const { Issuer, MemoryLedger } = require('anoncreds-napi')
    const issuer = new Issuer({ id: 'did:web:city.example', ledger: new MemoryLedger() })
    const onProgress = () => require('node:worker_threads').parentPort.postMessage('working')
    issuer
      .publishSchema({ name: 'card', version: '1.0', attributes: ['name'] })
      .then((schemaId) => issuer.publishDefinition({ schemaId, revocable: true, onProgress }))`
  const script = `
    const { once } = require('node:events')
    const { Worker } = require('node:worker_threads')
    async function endOne() {
      const worker = new Worker(${JSON.stringify(inWorker)}, { eval: true })
      await once(worker, 'message')
      await worker.terminate()
    }
    endOne().then(() => Promise.all([endOne(), endOne()])).then(async () => {
      const { Issuer } = require('anoncreds-napi/bbs')
      console.log((await new Issuer().createKey({ attributes: ['name'] })).attributes.join())
    })`
  const { status, stdout, stderr } = spawnSync(process.execPath, ['-e', script], {
    cwd: root,
    encoding: 'utf8',
  })
  expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: 'name\n', stderr: '' })
})

test('the binding makes no buffer over its own memory, which Electron forbids', () => {
  const folder = join(root, 'binding/src')
  const lendsMemory =
    /\b(Buffer|\w+\d+Array)(Slice)?::(new|from|with_)\w*|from_external|create_external|(->|JobOf<)[^{"\n]*\b(Buffer|Uint8Array)\b[^"\n]*\{/g
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.rs'))
  expect(files).toContain('bytes.rs')
  for (const file of files)
    expect([file, readFileSync(join(folder, file), 'utf8').match(lendsMemory)]).toEqual([file, null])
})
