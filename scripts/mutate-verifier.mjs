// Switches each of the verifier's checks off in turn, and fails unless a rule case notices every time.
// The switch is patched into a copy of the sources, and the cases run in a copy of the package; the product has none.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import './build.mjs'
import { root, run, rustHost } from './shell.mjs'

const VERIFIER = 'crates/core/src/verifier'
const SOURCES = ['.cargo', 'Cargo.toml', 'Cargo.lock', 'crates', 'binding']
const PACKAGE = ['package.json', 'dist', '__test__/support', '__test__/fixtures/anoncreds']
/** A `require!`, or a rejection for something missing. The group of each is its reason. */
const CHECK = /(?<=^ *)require!\([^;]*?,\s*([A-Z]\w+),\s*"|(?<=Reason::(\w+)\s*)\.because\(/gm

const copy = mkdtempSync(join(tmpdir(), 'anoncreds-mutants-'))
process.on('exit', () => rmSync(copy, { recursive: true, force: true }))
for (const path of [...SOURCES, ...PACKAGE])
  cpSync(join(root, path), join(copy, path), { recursive: true, preserveTimestamps: true })
symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'))

const checks = readdirSync(join(copy, VERIFIER)).flatMap(checksIn)
addSwitch()
buildAddon()

const rules = createRequire(join(copy, 'package.json'))('./__test__/support/rule-cases')
const exchange = await rules.soundExchange(copy)
/** @type {{ name: string, code?: string, form: string }[]} */
const cases = rules.FORMS.flatMap((/** @type {string} */ form) =>
  rules.casesIn(form).map((/** @type {object} */ one) => ({ ...one, form })),
)

const broken = await firstFailure(cases, 'none')
if (broken) throw new Error(`With every check on, this case fails: ${broken}`)
let held = 0
for (const { place, code } of checks) {
  const failure = await firstFailure(
    cases.filter((one) => one.code === code),
    place,
  )
  console.log(`${place} ${code}: ${failure ?? 'NO CASE NOTICES'}`)
  if (failure) held++
}
console.log(`${held} of ${checks.length} checks are held by a case.`)
process.exitCode = held === checks.length ? 0 : 1

/** @param {string} file */
function checksIn(file) {
  const text = readFileSync(join(copy, VERIFIER, file), 'utf8')
  const found = [...text.matchAll(CHECK)].map((match) => ({
    place: `${VERIFIER}/${file}:${text.slice(0, match.index).split('\n').length}`,
    code: (match[1] ?? match[2] ?? '').replace(/\B[A-Z]/g, '_$&').toUpperCase(),
  }))
  // rejection.rs defines the ways to reject. Elsewhere, each use of one must have been found.
  const uses = text.match(/require!\(|(?<!Code::\w+\s*)\.because\(|Rejection \{/g) ?? []
  if (file !== 'rejection.rs' && uses.length !== found.length)
    throw new Error(`${file} rejects in a way that this script cannot switch off`)
  return found
}

/** A `require!` that is off lets everything pass. Any other check has nothing to go on with, so it throws instead. */
function addSwitch() {
  const file = join(copy, VERIFIER, 'rejection.rs')
  const isOff = 'std::env::var("CHECK_OFF") == Ok(format!("{}:{}", at.file(), at.line()))'
  const because = 'pub(super) fn because(self, message: impl Into<String>) -> Stop {'
  let text = readFileSync(file, 'utf8')
  for (const [before, after] of /** @type {const} */ ([
    ['if !$condition {', `if !$condition && !{ let at = std::panic::Location::caller(); ${isOff} } {`],
    [
      because,
      `#[track_caller] ${because} let at = std::panic::Location::caller();
      if ${isOff} { return Stop::Failed(crate::Code::Internal.because("Switched off")); }`,
    ],
  ])) {
    if (!text.includes(before)) throw new Error(`rejection.rs no longer has \`${before}\``)
    text = text.replace(before, () => after)
  }
  writeFileSync(file, text)
}

function buildAddon() {
  // A target folder of its own, so that the patched addon can never be mistaken for the real one.
  const target = process.env.MUTANTS_TARGET_DIR ?? join(root, 'target', 'mutants')
  const options = ['--package=anoncreds-napi-binding', `--target=${rustHost()}`, `--target-dir=${target}`]
  run('cargo', ['build', '--release', ...options], { cwd: copy })
  const library = `libanoncreds_napi_binding.${process.platform === 'darwin' ? 'dylib' : 'so'}`
  for (const name of readdirSync(join(copy, 'binding')).filter((name) => name.endsWith('.node')))
    cpSync(join(target, `${rustHost()}/release`, library), join(copy, 'binding', name))
}

/**
 * The first of these cases that gets another verdict than it expects while one check is off.
 * @param {typeof cases} some
 * @param {string} place
 */
async function firstFailure(some, place) {
  process.env.CHECK_OFF = place
  for (const one of some) {
    const outcome = await rules.verifyCase(exchange, one, one.form).then(
      (/** @type {{ reason?: { code: string } }} */ result) => result.reason?.code,
      (/** @type {{ code?: string }} */ error) => `a thrown ${error.code}`,
    )
    if (outcome !== one.code) return `"${one.name}" gives ${outcome ?? 'a pass'}`
  }
  return undefined
}
