// Bundles a program with the library inside it, using no plugin or rule, and runs it where an app would.
import assert from 'node:assert/strict'
import { cpSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { build } from 'esbuild'
import { root } from '../shell.mjs'
import { output, scratch } from './project.mjs'

/** What docs/guides/wallet.md gives for bundles that are ES modules. */
const ESM_BANNER =
  "const require = (await import('node:module')).createRequire(import.meta.url), " +
  '__filename = import.meta.filename, __dirname = import.meta.dirname;'

/** @type {(options: import('esbuild').BuildOptions) => Promise<void>} */
async function withEsbuild(options) {
  const { warnings } = await build({ bundle: true, platform: 'node', minify: true, ...options })
  assert.deepEqual(warnings, [])
}

/** @type {(entry: string, path: string, filename: string) => Promise<void>} */
async function withWebpack(entry, path, filename) {
  const webpack = promisify(createRequire(join(root, 'peers/packaging/package.json'))('webpack'))
  const settings = { mode: 'production', target: 'electron-main', optimization: { minimize: false } }
  const stats = await webpack({ ...settings, entry, output: { path, filename } })
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'))
}

/** @param {string} cwd A project with the package installed. */
export async function checkBundlers(cwd) {
  const entry = join(cwd, 'smoke/bundled.mjs')
  const out = join(cwd, 'out')
  const entryPoints = [entry]
  await withEsbuild({ entryPoints, outfile: join(out, 'esbuild.cjs') })
  await withEsbuild({
    entryPoints,
    outfile: join(out, 'esbuild.mjs'),
    format: 'esm',
    banner: { js: ESM_BANNER },
  })
  await withWebpack(entry, out, 'webpack.cjs')

  // The same bundles with no node_modules, and only the binary beside them.
  const alone = scratch()
  cpSync(out, alone, { recursive: true })
  cpSync(join(cwd, 'node_modules/anoncreds-napi/binding'), alone, { recursive: true })

  for (const file of ['esbuild.cjs', 'esbuild.mjs', 'webpack.cjs']) {
    assert.match(readFileSync(join(out, file), 'utf8'), /ADDON_UNAVAILABLE/, `${file} left the library out`)
    for (const folder of [out, alone])
      assert.match(output(process.execPath, [file], { cwd: folder }), /The bundle works/)
    console.log(`${file} runs, both beside node_modules and with only the binary.`)
  }
}
