// Runs one case, and prints its measurements as JSON.
import { readFileSync, writeFileSync } from 'node:fs'
import { AnonCredsError } from 'anoncreds-napi'
import { mean, time } from '../support/measure'
import * as anoncreds from './anoncreds'
import * as bbs from './bbs'
import type { Work } from './case'
import * as didWeb from './did-web'
import * as files from './files'
import * as ontology from './ontology'

export const cases = {
  limits: [anoncreds, bbs, ontology, didWeb, files].flatMap(({ limits }) => limits),
  costly: [anoncreds, ontology, didWeb, files].flatMap(({ costly }) => costly),
  growth: [anoncreds, bbs, ontology, files].flatMap(({ growth }) => growth),
}

/** Times are in milliseconds, and memory is resident megabytes. */
export interface Measured {
  outcome: string
  wall: number
  cpu: number
  /** The part of `cpu` that the JavaScript thread used. */
  onLoop: number
  /** The peak of the whole process during the call, and how far that is above its start. */
  peak: number
  rise: number
}

const REPEATS = 5
/** Enough calls that small input pays its share of garbage collection too. */
const LEAST_TIMED_MS = 300

const megabytes = (field: string) =>
  Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync('/proc/self/status', 'latin1'))?.[1]) / 1024
const threadTime = () => parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1')) / 1e6

async function outcomeOf(work: Work): Promise<string> {
  try {
    return ((await work()) as { reason?: { code: string } } | undefined)?.reason?.code ?? 'ok'
  } catch (error) {
    if (error instanceof AnonCredsError) return error.code
    throw error
  }
}

async function measure(kind: keyof typeof cases, index: number, size: number): Promise<Measured> {
  const work = await cases[kind][index].prepare(size)
  globalThis.gc?.()
  // Resets the peak to the present size.
  writeFileSync('/proc/self/clear_refs', '5')
  const [before, started] = [megabytes('VmRSS'), threadTime()]
  let outcome = ''
  const cost = await time(async () => (outcome = await outcomeOf(work)))
  const [peak, onLoop] = [megabytes('VmHWM'), threadTime() - started]
  if (kind === 'growth') {
    const repeats = []
    while (repeats.length < REPEATS || mean(repeats) * repeats.length < LEAST_TIMED_MS)
      repeats.push((await time(work)).cpu)
    cost.cpu = mean(repeats)
  }
  return { outcome, ...cost, onLoop, peak, rise: peak - before }
}

if (require.main === module) {
  const [kind, index, size] = process.argv.slice(2)
  void measure(kind as keyof typeof cases, Number(index), Number(size)).then((measured) => {
    console.log(JSON.stringify(measured))
    process.exit()
  })
}
