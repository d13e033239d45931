// Publishes a release to a registry on loopback that has no uplink, installs it by name, and tries it:
// `node scripts/package/from-registry.mjs [FOLDER_OF_BINARIES]`.
import '../build.mjs'
import assert from 'node:assert/strict'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run } from '../shell.mjs'
import {
  dependencyTarballs,
  installInNewProject,
  output,
  runReadmeExample,
  runSmoke,
  scratch,
} from './project.mjs'
import { packRelease } from './stage.mjs'

run(process.execPath, ['scripts/peers.mjs', 'registry'])
const release = packRelease({ binaries: process.argv[2] ?? join(root, 'binding'), destination: scratch() })

const registry = fork(join(root, 'scripts/package/registry.mjs'), [scratch()])
process.on('exit', () => registry.kill())
const [port] = await once(registry, 'message')

// npm sends nothing without a token, though this registry asks for none.
const settings = join(scratch(), 'npmrc')
writeFileSync(settings, `//127.0.0.1:${port}/:_authToken=none\n`)
const local = [`--registry=http://127.0.0.1:${port}/`, `--userconfig=${settings}`, `--cache=${scratch()}`]
for (const tarball of [...dependencyTarballs(), ...Object.values(release.platforms), release.root])
  output('npm', ['publish', tarball, '--ignore-scripts', ...local], { cwd: scratch() })
console.log(`Published the root package with ${Object.keys(release.platforms).join(', ')}.`)

const cwd = installInNewProject(['anoncreds-napi', '--ignore-scripts', ...local])
registry.kill()

const installed = readdirSync(join(cwd, 'node_modules')).filter((name) => name.startsWith('anoncreds-napi-'))
assert.equal(installed.length, 1, "Only this platform's package should be installed")
assert.deepEqual(readdirSync(join(cwd, 'node_modules/anoncreds-napi/binding')), ['index.d.ts'])
console.log(`npm chose ${installed[0]}.`)
runReadmeExample(cwd)
runSmoke(process.execPath, ['smoke/main.mjs'], { cwd })
