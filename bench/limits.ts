// Input at and past each limit, the costliest input, and growth: `npm run bench -- limits [pattern of names]`.
// Each case has a process of its own under a memory cap, which needs Linux and util-linux's `prlimit`.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { cases, type Measured } from './limits/child'
import { figure } from './support/measure'
import { printTable } from './support/report'

const CAP_BYTES = 512 << 20
const REFUSAL_MS = 1000
const COSTLY_MS = 5000
/** Ten times the input may take this many times the time and memory. Quadratic work would take a hundred. */
const MOST_GROWTH = 20
/** A smaller rise in memory is lost in the allocators' own steps. */
const LEAST_RISE_MB = 2

const only = process.argv[2]
const folder = mkdtempSync(join(tmpdir(), 'anoncreds-limits-'))
const faults: string[] = []
const whole = (value: number) => Math.round(value).toLocaleString('en')

function underCap(...args: string[]) {
  const command = [`--data=${CAP_BYTES}`, '--core=0', process.execPath, ...args]
  const ran = spawnSync('prlimit', command, { cwd: folder, encoding: 'utf8', timeout: 120_000 })
  if (ran.pid === 0) throw ran.error
  return ran
}

function run(
  kind: keyof typeof cases,
  index: number,
  size: number,
  expected: string,
  mostMs = Infinity,
): Measured {
  const child = join(__dirname, 'limits/child.ts')
  const ran = underCap('--expose-gc', '-r', require.resolve('tsx/cjs'), child, kind, `${index}`, `${size}`)
  const crash = `a crash (${ran.signal ?? ran.status}): ${ran.stderr.slice(0, 600)}`
  const measured: Measured =
    ran.status === 0
      ? JSON.parse(ran.stdout)
      : { outcome: crash, wall: NaN, cpu: NaN, onLoop: NaN, peak: NaN, rise: NaN }
  const { outcome, cpu, peak } = measured
  const line = `${cases[kind][index].name}${size ? `, ${whole(size)}` : ''}: ${outcome}, ${figure(cpu)} ms, ${whole(peak)} MB`
  console.log(line)
  if (outcome !== expected) faults.push(`${line}; expected ${expected}`)
  else if (cpu > mostMs) faults.push(`${line}; over ${mostMs} ms`)
  return measured
}

function chosen<Case extends { name: string }>(all: Case[]): [number, Case][] {
  return [...all.entries()].filter(([, { name }]) => new RegExp(only ?? '', 'i').test(name))
}

function measureLimits(): string[][] {
  const results = chosen(cases.limits).map(([index, { limit, within = 'ok', past = 'LIMIT_EXCEEDED' }]) => [
    run('limits', index, limit, within, COSTLY_MS),
    run('limits', index, limit + 1, past, REFUSAL_MS),
  ])
  const rows = ['At the limit', 'Just past it'].map((label, side) => {
    const most = (field: 'cpu' | 'wall' | 'peak') =>
      whole(Math.max(0, ...results.map((pair) => pair[side][field])))
    return [label, `${results.length}`, most('cpu'), most('wall'), most('peak')]
  })
  return [
    ['Input', 'Limits', 'Most processor time (ms)', 'Most clock time (ms)', 'Highest peak (MB)'],
    ...rows,
  ]
}

function measureCostly(): string[][] {
  const rows = chosen(cases.costly).map(([index, { name, outcome }]) => {
    const { cpu, onLoop, peak } = run('costly', index, 0, outcome, COSTLY_MS)
    return [
      name,
      outcome === 'ok' ? 'done' : `\`${outcome}\``,
      whole(cpu),
      whole(Math.min(cpu, onLoop)),
      whole(peak),
    ]
  })
  return [['Work', 'Outcome', 'Processor time (ms)', 'On the event loop (ms)', 'Peak (MB)'], ...rows]
}

function measureGrowth(): string[][] {
  const rows = chosen(cases.growth).map(([index, { name, usual, mostRatio = MOST_GROWTH }]) => {
    const [small, large] = [usual, 10 * usual].map((size) => run('growth', index, size, 'ok'))
    if (large.cpu > mostRatio * small.cpu) faults.push(`${name}: time grows out of proportion`)
    if (large.rise > MOST_GROWTH * Math.max(small.rise, LEAST_RISE_MB))
      faults.push(`${name}: memory grows out of proportion`)
    const rises = `${small.rise.toFixed(1)}, ${large.rise.toFixed(1)}`
    return [
      name,
      whole(usual),
      figure(small.cpu),
      figure(large.cpu),
      (large.cpu / small.cpu).toFixed(1),
      rises,
    ]
  })
  return [
    ['Work: what grows', 'Usual size', 'Usual (ms)', 'Ten times (ms)', 'Ratio', 'Rise in memory (MB)'],
    ...rows,
  ]
}

async function main(): Promise<void> {
  const allocates = (bytes: number) => underCap('-e', `Buffer.alloc(${bytes})`).status === 0
  if (!allocates(CAP_BYTES / 4) || allocates(CAP_BYTES)) throw new Error('The memory cap does not work here')
  for (const rows of [measureLimits(), measureCostly(), measureGrowth()]) await printTable(rows)
  for (const fault of faults) console.error(`FAILED ${fault}`)
  if (faults.length > 0) process.exitCode = 1
}

void main().finally(() => rmSync(folder, { recursive: true }))
