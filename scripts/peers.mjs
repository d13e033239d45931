// Installs the other implementations that tests and benchmarks run against. Each has a folder of its own
// under peers/, so that none enters the product's dependency tree. Name some, or none for the test peers.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { attempt, root } from './shell.mjs'

/** @param {string} name */
function install(name) {
  const cwd = join(root, 'peers', name)
  const flags = ['--ignore-scripts', '--loglevel=error']
  if (!existsSync(join(cwd, 'node_modules/.package-lock.json')) && !attempt('npm', ['ci', ...flags], { cwd }))
    return false
  if (!existsSync(join(cwd, 'requirements.txt')) || existsSync(join(cwd, 'native'))) return true
  const pip = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '--only-binary=:all:']
  return attempt('python3', [...pip, '--target=native', '--requirement=requirements.txt'], { cwd })
}

/** @param {string} name */
function isTestPeer(name) {
  return !JSON.parse(readFileSync(join(root, 'peers', name, 'package.json'), 'utf8')).onDemand
}

const named = process.argv.slice(2)
for (const name of named.length > 0 ? named : readdirSync(join(root, 'peers')).filter(isTestPeer)) {
  if (install(name)) continue
  console.error(`The peer "${name}" could not be installed. Tests that need it are skipped, except in CI.`)
  if (process.env.CI) process.exit(1)
}
