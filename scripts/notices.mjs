// Writes THIRD-PARTY-NOTICES.md from the crates that are linked into the addon. With --check, compares instead.
import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { root } from './shell.mjs'

/** @param {string[]} args */
const cargo = (...args) =>
  execFileSync('cargo', [...args, '--locked'], { cwd: root, encoding: 'utf8', maxBuffer: 1 << 26 })

/** @type {string[]} */
const targets = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).napi.targets
const tree = cargo(
  'tree',
  '-p',
  'anoncreds-napi-binding',
  '-e',
  'normal,no-proc-macro',
  '--prefix=none',
  ...targets.map((target) => `--target=${target}`),
)
const linked = new Set(tree.split('\n').map((line) => line.split(' ').slice(0, 2).join(' ')))

/** @type {{ name: string, version: string, license: string | null, source: string | null, manifest_path: string }[]} */
const crates = JSON.parse(cargo('metadata', '--format-version=1')).packages.filter(
  (/** @type {{ name: string, version: string, source: string | null }} */ crate) =>
    crate.source && linked.has(`${crate.name} v${crate.version}`),
)

/**
 * The text that must travel with a crate. Where Apache-2.0 is on offer it is taken, and LICENSE has its text.
 * @param {(typeof crates)[number]} crate
 */
function noticeOf({ license, manifest_path }) {
  const folder = dirname(manifest_path)
  const apacheSuffices = license?.includes('Apache-2.0') && !license.includes('AND')
  const wanted = apacheSuffices ? /^notice/i : /^(licen[cs]e|copying|notice)(?!.*apache)/i
  const files = readdirSync(folder).filter(
    (name) => wanted.test(name) && statSync(join(folder, name)).isFile(),
  )
  return files
    .sort()
    .map((name) => readFileSync(join(folder, name), 'utf8').replaceAll('\r', '').trim())
    .join('\n\n')
}

const text = [
  '# Third-party notices',
  'The addon links OpenSSL 3 (Apache-2.0), SQLite (public domain), the Rust standard library (MIT or Apache-2.0) and the crates below. Where a crate offers Apache-2.0 it is used under that licence, whose text is in LICENSE. `node scripts/notices.mjs` writes this file.',
  crates
    .map(({ name, version, license }) => `- ${name} ${version}: ${license ?? 'see its notice'}`)
    .join('\n'),
  ...crates.flatMap((crate) =>
    noticeOf(crate) ? [`## ${crate.name}`, `\`\`\`text\n${noticeOf(crate)}\n\`\`\``] : [],
  ),
].join('\n\n')

const path = join(root, 'THIRD-PARTY-NOTICES.md')
if (!process.argv.includes('--check')) writeFileSync(path, `${text}\n`)
else if (!existsSync(path) || readFileSync(path, 'utf8') !== `${text}\n`) {
  console.error('THIRD-PARTY-NOTICES.md is out of date. Run `node scripts/notices.mjs`.')
  process.exit(1)
}
