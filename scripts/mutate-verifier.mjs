// Switches each of the verifier's checks off in turn, and fails unless a test notices every time.
// The switch is patched into a copy of the sources; the product has none.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import './build.mjs'
import { root, run, rustHost } from './shell.mjs'

const VERIFIER = 'crates/core/src/verifier'
const copy = mkdtempSync(join(tmpdir(), 'anoncreds-mutants-'))
process.on('exit', () => rmSync(copy, { recursive: true, force: true }))
for (const path of ['Cargo.toml', 'Cargo.lock', 'crates', 'binding'])
  cpSync(join(root, path), join(copy, path), { recursive: true })

const macroFile = join(copy, VERIFIER, 'verdict.rs')
const [before, after] = readFileSync(macroFile, 'utf8').split('if !$condition {')
if (after === undefined) throw new Error('The `require!` macro has changed')
writeFileSync(
  macroFile,
  `${before}if !$condition && std::env::var("CHECK_OFF").ok().as_deref() != Some(concat!(file!(), ":", line!())) {${after}`,
)

// A target folder of its own, so that the patched addon can never be mistaken for the real one.
const target = process.env.MUTANTS_TARGET_DIR ?? join(root, 'target', 'mutants')
run('cargo', ['build', '--release', '--workspace', `--target=${rustHost()}`, `--target-dir=${target}`], {
  cwd: copy,
})
const addon = join(copy, 'mutant.node')
cpSync(
  join(
    target,
    `${rustHost()}/release/libanoncreds_napi_binding.${process.platform === 'darwin' ? 'dylib' : 'so'}`,
  ),
  addon,
)

/**
 * The names of the rule tests that fail with one check off.
 * @param {string} check
 * @returns {string[]}
 */
function failures(check) {
  const args = [
    'node_modules/jest/bin/jest.js',
    'anoncreds/rules',
    '--json',
    '--testNamePattern=^in (legacy|w3c) form',
  ]
  const env = { ...process.env, CHECK_OFF: check, NAPI_RS_NATIVE_LIBRARY_PATH: addon }
  const report = JSON.parse(
    spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8', maxBuffer: 1 << 26 }).stdout,
  )
  /** @type {{ status: string, fullName: string }[]} */
  const tests = report.testResults[0].assertionResults
  if (!tests.some(({ status }) => status === 'passed')) throw new Error('The rule tests did not run')
  return tests.filter(({ status }) => status === 'failed').map(({ fullName }) => fullName)
}

if (failures('none').length > 0) throw new Error('The rule tests fail with every check on')
const checks = readdirSync(join(root, VERIFIER)).flatMap((file) =>
  readFileSync(join(root, VERIFIER, file), 'utf8')
    .split('\n')
    .flatMap((line, index) => (/^\s*require!\(/.test(line) ? `${VERIFIER}/${file}:${index + 1}` : [])),
)
const unnoticed = checks.filter((check) => {
  const failed = failures(check)
  console.log(`${check}: ${failed.length} tests fail${failed[0] ? `, first "${failed[0]}"` : ''}`)
  return failed.length === 0
})
console.log(`${checks.length - unnoticed.length} of ${checks.length} checks are held by a test.`)
process.exitCode = unnoticed.length > 0 ? 1 : 0
