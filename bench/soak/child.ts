// One soak, on the main thread or in workers. It prints a report as JSON, and must then end by itself.
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'
import { openOperations } from './operations'

export interface Report {
  completed: number
  terminated: number
  /** Operations that were in flight when their worker was terminated. */
  cutShort: number
  seconds: number
  /** Resident megabytes and open files, at even steps. */
  samples: { resident: number; files: number }[]
}

const OPERATIONS = 5000
const CONCURRENCY = 64
const WORKERS_AT_ONCE = 2
/** How many operations a worker finishes before it is terminated, and how many lie between two samples. */
const STEP = 125
const [STARTED, COMPLETED] = [0, 1]

interface Task {
  folder: string
  counts: Int32Array
}

/** Keeps some operations in flight for as long as `goesOn` says. */
async function drive({ folder, counts }: Task, lanes: number, goesOn: () => boolean, onStep: () => void) {
  const operate = await openOperations(folder)
  let finished = 0
  const lane = async () => {
    while (goesOn()) {
      await operate(Atomics.add(counts, STARTED, 1))
      Atomics.add(counts, COMPLETED, 1)
      if (++finished % STEP === 0) onStep()
    }
  }
  await Promise.all(Array.from({ length: lanes }, lane))
}

async function soak(mode: string, folder: string): Promise<Report> {
  const counts = new Int32Array(new SharedArrayBuffer(8))
  const task: Task = { folder, counts }
  const samples: Report['samples'] = []
  const sample = () => {
    globalThis.gc?.()
    samples.push({ resident: process.memoryUsage.rss() / 2 ** 20, files: readdirSync('/dev/fd').length })
  }
  let terminated = 0
  const replaceWorkers = async () => {
    while (Atomics.load(counts, COMPLETED) < OPERATIONS) {
      const worker = new Worker(__filename, {
        workerData: task,
        execArgv: ['-r', require.resolve('tsx/cjs')],
      })
      await once(worker, 'message')
      await worker.terminate()
      terminated++
      sample()
    }
  }
  if (mode === 'main') await drive(task, CONCURRENCY, () => counts[STARTED] < OPERATIONS, sample)
  else await Promise.all(Array.from({ length: WORKERS_AT_ONCE }, replaceWorkers))

  // The last workers' registries may not yet have reached the step at which they stop.
  for (let waits = 0; waits < 50 && readdirSync(join(folder, 'tails')).length > 0; waits++) await sleep(100)

  const [{ user, system }, [started, completed]] = [process.cpuUsage(), counts]
  return { completed, terminated, cutShort: started - completed, seconds: (user + system) / 1e6, samples }
}

if (isMainThread)
  void soak(process.argv[2], process.argv[3]).then((report) => console.log(JSON.stringify(report)))
else
  void drive(
    workerData,
    CONCURRENCY / WORKERS_AT_ONCE,
    () => true,
    () => parentPort?.postMessage('step'),
  )
