// Installs the other implementations that tests and benchmarks run against. Each has a folder of its own
// under peers/, so that none enters the product's dependency tree. Name some, or none for the test peers.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { isInstalled } from './installed.mjs'
import { findPython } from './python.mjs'
import { attempt, root } from './shell.mjs'

const PIP = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', 'requirements.txt']

/** @param {string} name */
function install(name) {
  const cwd = join(root, 'peers', name)
  const flags = ['--ignore-scripts', '--loglevel=error']
  if (!isInstalled(cwd) && !attempt('npm', ['ci', ...flags], { cwd })) return false
  if (!existsSync(join(cwd, 'requirements.txt')) || existsSync(join(cwd, 'native'))) return true
  const { python } = manifest(name)
  if (python) return installEnvironment(cwd, python)
  return attempt('python3', [...PIP, '--only-binary=:all:', '--target=native'], { cwd })
}

/**
 * A peer that needs its own version of Python gets a virtual environment, with the interpreter inside.
 * @param {string} cwd
 * @param {string} version
 */
function installEnvironment(cwd, version) {
  const python = findPython(version)
  if (!python) {
    console.error(`Python ${version} was not found.`)
    return false
  }
  const environment = join(cwd, 'native')
  const ownPython = join(environment, process.platform === 'win32' ? 'Scripts' : 'bin', 'python')
  const installed =
    attempt(python, ['-m', 'venv', environment]) &&
    attempt(ownPython, [...PIP, '--no-deps', '--no-compile'], { cwd })
  if (!installed) rmSync(environment, { recursive: true, force: true })
  return installed
}

/** @param {string} name */
function manifest(name) {
  return JSON.parse(readFileSync(join(root, 'peers', name, 'package.json'), 'utf8'))
}

/** @param {string} name */
function isTestPeer(name) {
  return !manifest(name).onDemand
}

const named = process.argv.slice(2)
for (const name of named.length > 0 ? named : readdirSync(join(root, 'peers')).filter(isTestPeer)) {
  if (install(name)) continue
  console.error(`The peer "${name}" could not be installed. Tests that need it are skipped, except in CI.`)
  if (process.env.CI) process.exit(1)
}
