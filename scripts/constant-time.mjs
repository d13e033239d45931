// Blinds, signs, accepts and proves under valgrind, with every secret marked undefined, so that a branch or an
// address that depends on one is reported. It needs Linux on x86-64: `node scripts/constant-time.mjs`.
// To see function names in a report, set CARGO_PROFILE_RELEASE_STRIP=false.
import { spawnSync } from 'node:child_process'
import { root, rustHost } from './shell.mjs'

/** The status that valgrind is told to end with if it reported anything. */
const REPORTED = 99
const LEAK = /depends on uninitialised value|Use of uninitialised value/

/** Builds with the profile and the target of the addon, and gives the program's path. */
function build() {
  const what = ['--workspace', '--example', 'constant_time', '--message-format=json-render-diagnostics']
  const { stdout, status } = spawnSync('cargo', ['build', '--release', `--target=${rustHost()}`, ...what], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const path = status === 0 && /"executable":"([^"]+constant_time)"/.exec(stdout)?.[1]
  return path || fail('The test program could not be built.')
}

/** @param {string[]} args */
function underValgrind(...args) {
  const options = ['--quiet', `--error-exitcode=${REPORTED}`, '--leak-check=no']
  const outcome = spawnSync('valgrind', [...options, program, ...args], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  })
  return outcome.error ? fail(`valgrind could not be started: ${outcome.error.message}`) : outcome
}

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(message)
  process.exit(1)
}

if (process.platform !== 'linux' || process.arch !== 'x64')
  fail('Secrets are marked only on Linux on x86-64.')
const program = build()

for (const control of ['branch', 'power']) {
  const { status, stderr } = underValgrind('trace-control', control)
  if (status !== REPORTED || !LEAK.test(stderr))
    fail(`${stderr}\nThe leaky control "${control}" was not caught.`)
  console.log(`The leaky control "${control}" was caught.`)
}

// Valgrind has no AVX-512, so the IFMA kernel is not in this list: bench/timing.ts covers it.
const kernels = underValgrind('kernels').stdout.match(/\w+/g) ?? fail('The test program named no kernel.')
for (const kernel of kernels) {
  const { status, stdout, stderr } = underValgrind('trace', kernel)
  if (status !== 0) fail(`${stderr}\nThe ${kernel} kernel failed the check.`)
  console.log(`${kernel}: ${stdout.trim()}, with no report.`)
}
