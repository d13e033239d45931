// Verifies an exchange that the main thread made or, given none, runs a flow of its own.
import { parentPort, workerData } from 'node:worker_threads'
import { MemoryLedger, Verifier } from 'anoncreds-napi'
import { bbs } from './flows.mjs'

if (workerData) {
  const { ledger, request, presentation } = workerData
  const verifier = new Verifier({ ledger: MemoryLedger.fromJSON(ledger) })
  parentPort?.postMessage((await verifier.verify({ request, presentation })).verified)
} else {
  await bbs()
  parentPort?.postMessage('done')
}
