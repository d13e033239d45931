// Mixed operations on the main thread, then in workers that are terminated mid-call: `npm run bench -- soak`.
// It fails on a wrong result, a crash, memory or open files that grow, or a process that does not end by itself.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Report } from './soak/child'
import { setUp } from './soak/operations'
import { median } from './support/measure'
import { printTable } from './support/report'

const RUN_MS = 20 * 60_000
const EXIT_MS = 10_000
/** From the second quarter of a run to its last. Caches fill during the first. */
const MOST_GROWTH = { resident: 16, files: 8 }
const MODES = { main: 'Main thread', workers: 'Workers' }

async function run(mode: string, folder: string): Promise<Report> {
  const args = [
    '--expose-gc',
    '-r',
    require.resolve('tsx/cjs'),
    join(__dirname, 'soak/child.ts'),
    mode,
    folder,
  ]
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], timeout: RUN_MS })
  let output = ''
  child.stdout.once('data', () => setTimeout(() => child.kill(), EXIT_MS).unref())
  child.stdout.on('data', (chunk) => (output += chunk))
  const [status, signal] = await once(child, 'close')
  assert.equal(
    signal ?? status,
    0,
    output ? 'It finished, but did not then end well by itself' : 'It crashed or hung',
  )
  return JSON.parse(output)
}

function quarters({ samples }: Report, field: keyof typeof MOST_GROWTH): number[] {
  const step = samples.length / 4
  const medians = [0, 1, 2, 3].map((quarter) =>
    Math.round(median(samples.slice(quarter * step, (quarter + 1) * step).map((sample) => sample[field]))),
  )
  assert(medians[3] - medians[1] <= MOST_GROWTH[field], `"${field}" grows: ${medians.join(', ')}`)
  return medians
}

async function main(folder: string): Promise<void> {
  await setUp(folder)
  const only = process.argv[2]
  const rows = [
    [
      'Where',
      'Finished',
      'Workers terminated',
      'Cut short',
      'Processor time (s)',
      'Resident MB',
      'Open files',
    ],
  ]
  for (const [mode, label] of Object.entries(MODES).filter(([mode]) => mode === (only ?? mode))) {
    console.log(`${label}…`)
    const report = await run(mode, folder)
    const { completed, terminated, cutShort, seconds } = report
    assert.equal(cutShort > 0, mode === 'workers', 'Workers, and only they, must be stopped mid-call')
    assert.deepEqual(readdirSync(join(folder, 'tails')), [], 'A cancelled registry left a file behind')
    const counts = [completed, terminated, cutShort, Math.round(seconds)].map((count) =>
      count.toLocaleString('en'),
    )
    rows.push([
      label,
      ...counts,
      quarters(report, 'resident').join(', '),
      quarters(report, 'files').join(', '),
    ])
  }
  await printTable(rows)
}

const folder = mkdtempSync(join(tmpdir(), 'anoncreds-soak-'))
void main(folder).finally(() => rmSync(folder, { recursive: true }))
