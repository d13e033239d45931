// A user's project: an empty folder outside the checkout, where the package is installed and run.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readManifest } from '../platforms.mjs'
import { root, run } from '../shell.mjs'

/** The smoke flow's last line. Its absence means that the process ended early, whatever its exit code. */
export const SMOKE_PASSED = 'The smoke flow passed'

const temporary = realpathSync(mkdtempSync(join(tmpdir(), 'anoncreds-package-')))
process.on('exit', () => rmSync(temporary, { recursive: true, force: true }))

/** A new folder, which is removed when this process ends. */
export const scratch = () => mkdtempSync(join(temporary, 'work-'))

/**
 * Runs a command that must succeed, and gives what it printed.
 * @param {string} command
 * @param {string[]} args
 * @param {import('../shell.mjs').Options} options
 */
export function output(command, args, options) {
  const shell = process.platform === 'win32' && command === 'npm'
  const result = spawnSync(command, args, { shell, maxBuffer: 2 ** 28, ...options, encoding: 'utf8' })
  if (result.status === 0) return result.stdout
  const ending = result.error?.message ?? result.signal ?? `exit code ${result.status}`
  throw new Error(`${command} ${args.join(' ')} failed (${ending})\n${result.stdout}${result.stderr}`)
}

/** @type {(cwd: string, ...flags: string[]) => { filename: string, files: { path: string }[] }} */
function npmPack(cwd, ...flags) {
  const printed = output('npm', ['pack', '--json', '--ignore-scripts', ...flags], { cwd })
  // npm 10 runs `prepare` all the same, and lets it print first. It gives a list, and npm 12 an object by name.
  return Object.values(JSON.parse(printed.slice(printed.search(/^[[{]$/m))))[0]
}

/**
 * Packs a folder as it is, and gives the tarball's path.
 * @param {string} folder
 * @param {string} destination
 */
export const pack = (folder, destination) =>
  join(destination, npmPack(folder, `--pack-destination=${destination}`).filename)

/**
 * The files that a folder's tarball would hold.
 * @param {string} folder
 */
export const packedFiles = (folder) => npmPack(folder, '--dry-run').files.map(({ path }) => path)

/** Tarballs of the package's own dependencies, for an install that asks no public registry. */
export const dependencyTarballs = () =>
  Object.keys(readManifest(root).dependencies).map((name) =>
    pack(join(root, 'node_modules', name), scratch()),
  )

/**
 * Makes a project that holds the smoke flow, and runs `npm install` there with the given arguments.
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 */
export function installInNewProject(args, env) {
  const cwd = scratch()
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n')
  run('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', ...args], { cwd, env })
  cpSync(join(root, 'scripts/smoke'), join(cwd, 'smoke'), { recursive: true })
  return cwd
}

/**
 * Runs the README's first example in a project.
 * @param {string} cwd
 * @param {NodeJS.ProcessEnv} [env]
 */
export function runReadmeExample(cwd, env) {
  const example = /^```js\r?\n(.*?)^```/ms.exec(readFileSync(join(root, 'README.md'), 'utf8'))?.[1]
  assert.ok(example, 'The README has no example')
  writeFileSync(join(cwd, 'readme.mjs'), example)
  const printed = output(process.execPath, ['readme.mjs'], { cwd, env })
  assert.notEqual(printed, '', "The README's example printed nothing")
  console.log(`The README's example printed:\n${printed.trimEnd().replace(/^/gm, '  ')}`)
}

/**
 * Runs a command that runs the smoke flow.
 * @param {string} command
 * @param {string[]} args
 * @param {import('../shell.mjs').Options} options
 */
export function runSmoke(command, args, options) {
  const printed = output(command, args, options)
  assert.ok(printed.includes(SMOKE_PASSED), `The smoke flow ended early:\n${printed}`)
  console.log(printed.trimEnd())
}
