// The smoke flow: every entry point that needs no peer, SQLite, and worker threads. It runs on any runtime, from a
// project that has the package installed, and imports nothing else from the checkout.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { Worker } from 'node:worker_threads'

/** @param {object} [workerData] */
async function inWorker(workerData) {
  const worker = new Worker(new URL('./worker.mjs', import.meta.url), { workerData })
  const [[answer]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')])
  return answer
}

// First in a worker alone: the process must outlive the only thread that had loaded the addon.
assert.equal(await inWorker(), 'done')

const { anoncreds, bbs, ontology } = await import('./flows.mjs')
const { Verifier } = await import('anoncreds-napi')
assert.equal(createRequire(import.meta.url)('anoncreds-napi').Verifier, Verifier)

const exchange = await anoncreds()
const [verdict] = await Promise.all([inWorker(exchange), bbs(), ontology()])
assert.equal(verdict, true)

const runtime = ['electron', 'bun', 'deno'].find((name) => process.versions[name]) ?? 'node'
console.log(
  `The smoke flow passed on ${runtime} ${process.versions[runtime]}, ${process.platform} ${process.arch}.`,
)
