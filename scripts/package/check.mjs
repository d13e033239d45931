// `npm run check:package`: packs the checkout, installs the tarball as a user without Rust would, and tries it.
import '../build.mjs'
import assert from 'node:assert/strict'
import { existsSync, readdirSync, symlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { deadLinks } from '../links.cjs'
import { readManifest } from '../platforms.mjs'
import { root, run } from '../shell.mjs'
import { checkBundlers } from './bundlers.mjs'
import { installInNewProject, output, pack, runReadmeExample, runSmoke, scratch } from './project.mjs'
import { checkSymbols } from './symbols.mjs'
import { checkTypes } from './types.mjs'

/** An environment whose PATH has Node, npm and a shell, and so no compiler of any kind. */
function withoutCompilers() {
  const bin = scratch()
  const folders = (process.env.PATH ?? '').split(delimiter)
  for (const name of ['node', 'npm', 'sh']) {
    const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path))
    assert.ok(found, `${name} is not on the PATH`)
    symlinkSync(found, join(bin, name))
  }
  return { ...process.env, PATH: bin }
}

run(process.execPath, ['scripts/peers.mjs', 'packaging'])
const tarball = pack(root, scratch())
const env = withoutCompilers()
const cwd = installInNewProject(['--ignore-scripts', tarball], env)
const installed = join(cwd, 'node_modules/anoncreds-napi')

runReadmeExample(cwd, env)
runSmoke(process.execPath, ['smoke/main.mjs'], { cwd, env })
const version = output(join(cwd, 'node_modules/.bin/anoncreds'), ['--version'], { cwd, env })
assert.ok(version.includes(readManifest(root).version), 'The command does not know its version')

for (const file of ['LICENSE', 'THIRD-PARTY-NOTICES.md'])
  assert.ok(existsSync(join(installed, file)), `The package lacks ${file}`)
assert.deepEqual(deadLinks(installed), [], 'The packed manual has dead links')
for (const file of readdirSync(join(installed, 'binding')).filter((name) => name.endsWith('.node')))
  checkSymbols(join(installed, 'binding', file))

const tools = join(root, 'peers/packaging/node_modules/.bin')
run(join(tools, 'publint'), ['run', '--strict', tarball])
run(join(tools, 'attw'), ['--format=ascii', '--no-definitely-typed', tarball])
checkTypes(cwd)
await checkBundlers(cwd)
console.log('The package passed every check.')
