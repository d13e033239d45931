// Fuzzes the parsers: `node scripts/fuzz.mjs [--seconds=600] [--save] [TARGET...]`. See docs/contributing.md.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { readCorpus, saveCorpus } from '../fuzz/corpus.js'
import { root, run, rustHost } from './shell.mjs'

const fuzz = join(root, 'fuzz')
const host = rustHost() ?? ''
/** The instrumentation that libFuzzer reads. It works on stable Rust. */
const COVERAGE = [
  '-Cpasses=sancov-module',
  '-Cllvm-args=-sanitizer-coverage-level=3',
  '-Cllvm-args=-sanitizer-coverage-inline-8bit-counters',
  '-Cllvm-args=-sanitizer-coverage-pc-table',
]

/** The settings that reuse the addon's OpenSSL, if it has been built. */
function builtOpenSsl() {
  const builds = resolve(root, process.env.CARGO_TARGET_DIR ?? 'target', host, 'release/build')
  const folder = (existsSync(builds) ? readdirSync(builds) : [])
    .map((name) => join(builds, name, 'out/openssl-build/install'))
    .find(existsSync)
  return folder ? { OPENSSL_NO_VENDOR: '1', OPENSSL_STATIC: '1', OPENSSL_DIR: folder } : {}
}

/**
 * @param {string} target
 * @param {string} folder Its inputs. New ones are added.
 * @param {string} seconds
 */
function runLibFuzzer(target, folder, seconds) {
  const env = { ...process.env, ...builtOpenSsl(), RUSTFLAGS: COVERAGE.join(' '), FUZZ_TARGET: target }
  const cargo = ['run', '--release', `--target=${host}`, '--target-dir=target']
  const limits = [`-max_total_time=${seconds}`, '-max_len=40000', '-len_control=0', '-timeout=20']
  const output = [`-artifact_prefix=${folder}-`, '-print_final_stats=1']
  run('cargo', [...cargo, '--', folder, ...limits, ...output], { cwd: fuzz, env })
}

const { values, positionals } = parseArgs({
  options: { seconds: { type: 'string', default: '600' }, save: { type: 'boolean' } },
  allowPositionals: true,
})
for (const target of positionals.length > 0 ? positionals : readdirSync(join(fuzz, 'seeds'))) {
  const folder = join(fuzz, 'target/inputs', target)
  const inputs = readCorpus(target)
  mkdirSync(folder, { recursive: true })
  for (const [index, input] of inputs.entries()) writeFileSync(join(folder, `start-${index}`), input)
  if (existsSync(join(fuzz, 'js/targets', `${target}.js`)))
    run(process.execPath, ['fuzz/js/driver.js', target, folder, values.seconds])
  else runLibFuzzer(target, folder, values.seconds)
  const found = readdirSync(folder).map((name) => readFileSync(join(folder, name)))
  if (values.save) saveCorpus(target, found)
}
