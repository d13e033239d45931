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
const folder = scratch()
const release = packRelease({ binaries: process.argv[2] ?? join(root, 'binding'), destination: folder })

const registry = fork(join(root, 'scripts/package/registry.mjs'), [scratch()])
process.on('exit', () => registry.kill())
const [port] = await once(registry, 'message')

// npm sends nothing without a token, though this registry asks for none.
const settings = join(scratch(), 'npmrc')
writeFileSync(settings, `//127.0.0.1:${port}/:_authToken=none\n`)
const local = [`--registry=http://127.0.0.1:${port}/`, `--userconfig=${settings}`, `--cache=${scratch()}`]
// As if an earlier run of the workflow had stopped after its first platform.
for (const tarball of [...dependencyTarballs(), ...Object.values(release.platforms).slice(0, 1)])
  output('npm', ['publish', tarball, '--ignore-scripts', ...local], { cwd: scratch() })
const publish = () =>
  output(process.execPath, [join(root, 'scripts/package/publish.mjs'), folder, ...local], {})
assert.match(publish(), /^@anoncreds-napi\S+ is already published.*^Published anoncreds-napi@/ms)
assert.doesNotMatch(publish(), /^Published/m)
console.log(`Published the root package with ${Object.keys(release.platforms).join(', ')}.`)

const cwd = installInNewProject(['anoncreds-napi', '--ignore-scripts', ...local])
registry.kill()

const installed = readdirSync(join(cwd, 'node_modules/@anoncreds-napi'))
assert.equal(installed.length, 1, "Only this platform's package should be installed")
assert.deepEqual(readdirSync(join(cwd, 'node_modules/anoncreds-napi/binding')), ['index.d.ts'])
console.log(`npm chose ${installed[0]}.`)
runReadmeExample(cwd)
runSmoke(process.execPath, ['smoke/main.mjs'], { cwd })
