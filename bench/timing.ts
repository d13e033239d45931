// Whether the time of each step follows its secrets, on every kernel that this processor has, IFMA included:
// `npm run bench -- timing [SECONDS]`. More seconds for each step find smaller differences.
import { execFileSync } from 'node:child_process'
import { root } from './support/libraries'
import { printTable } from './support/report'

/** The usual threshold of Welch's t in tests for leaks. Chance alone passes it once in about 100,000 runs. */
const THRESHOLD = 4.5

interface Finding {
  kernel: string
  step: string
  runs: number
  t: number
}

function measure(seconds: string): Finding[] {
  const host = /^host: (\S+)/m.exec(execFileSync('rustc', ['-vV'], { encoding: 'utf8' }))?.[1]
  const program = ['run', '--release', `--target=${host}`, '--example', 'constant_time']
  const lines = execFileSync('cargo', [...program, '--', 'time', seconds], {
    cwd: root,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  return lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as Finding)
}

async function main(seconds = '3') {
  const findings = measure(seconds)
  const differs = ({ t }: Finding) => Math.abs(t) > THRESHOLD
  const rows = findings.map((finding) => [
    `${finding.kernel}: ${finding.step}`,
    finding.runs.toLocaleString('en'),
    Math.abs(finding.t).toFixed(1),
    differs(finding) ? 'yes' : 'no',
  ])
  await printTable([['Kernel and step', 'Runs', 'Welch’s t', 'Time differs'], ...rows])

  for (const finding of findings) {
    const isControl = finding.step === 'control'
    if (differs(finding) === isControl) continue
    const fault = isControl
      ? 'the leaky control was not caught'
      : `the time of "${finding.step}" follows its secrets`
    console.error(`${finding.kernel}: ${fault}.`)
    process.exitCode = 1
  }
}

void main(process.argv[2])
