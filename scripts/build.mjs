// Installs and builds whatever is missing or out of date.
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { isInstalled } from './installed.mjs'
import { root, run, runTool, rustHost } from './shell.mjs'

/**
 * The newest modification time of any file at or under a path; 0 if there is none.
 * @param {string} path
 * @returns {number}
 */
function modified(path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false })
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0
  return Math.max(0, ...readdirSync(join(root, path)).map((name) => modified(join(path, name))))
}

if (!isInstalled(root)) {
  console.log('Installing the development dependencies.')
  run('npm', ['ci', '--ignore-scripts', '--include=dev', '--loglevel=error'])
}

const binaries = readdirSync(join(root, 'binding')).filter((name) => name.endsWith('.node'))
const built = Math.min(
  modified('binding/index.js'),
  Math.max(0, ...binaries.map((name) => modified(`binding/${name}`))),
)
const sources = [
  'crates',
  'binding/src',
  'binding/header.d.ts',
  'binding/Cargo.toml',
  'Cargo.toml',
  'Cargo.lock',
]
if (sources.some((path) => modified(path) > built)) {
  if (!rustHost()) {
    console.error(
      'Building from source needs Rust (rustup.rs), a C compiler, make and Perl. Rust was not found.',
    )
    process.exit(1)
  }
  if (built === 0)
    console.log('Building the addon. The first build compiles OpenSSL and takes a few minutes.')
  const paths = ['--manifest-path', 'binding/Cargo.toml', '--output-dir', 'binding']
  runTool('@napi-rs/cli/dist/cli.js', ['build', '--platform', '--release', ...paths])
}

runTool('typescript/bin/tsc', ['-p', '.'])
