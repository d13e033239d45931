// Holds this checkout to each release in api/releases.json: nothing of its API or its command may go, and its
// fixtures, which the tests open, must be the very files that it stored.
import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { root } from '../shell.mjs'
import { commandBreaks, commandLines } from './command.mjs'
import { breaksBetween, surfaceOf } from './surface.mjs'

/** @type {(...args: string[]) => string} */
const git = (...args) => execFileSync('git', args, { cwd: root, encoding: 'utf8' })
/** @type {(text: string) => string[]} */
const lines = (text) => text.split('\n').filter(Boolean)
/** @type {(path: string) => string} */
const read = (path) => readFileSync(join(root, path), 'utf8')

const { createProgram } = createRequire(import.meta.url)(join(root, 'dist/cli/program.js'))
const command = commandLines(await createProgram(() => {}))
if (process.argv.includes('--print-command')) {
  console.log(JSON.stringify(command, null, 2))
  process.exit(0)
}

/** @type {{ commit: string, command: string[] }[]} */
const releases = JSON.parse(read('api/releases.json'))
for (const release of releases) {
  const { commit } = release
  const reports = lines(git('ls-tree', '--name-only', commit, 'api/')).filter((path) =>
    path.endsWith('.api.md'),
  )
  const breaks = [
    ...reports.flatMap((path) =>
      existsSync(join(root, path))
        ? breaksBetween(surfaceOf(git('show', `${commit}:${path}`)), surfaceOf(read(path))).map(
            (text) => `${path}: ${text}`,
          )
        : `${path} is gone`,
    ),
    ...commandBreaks(release.command, command),
    ...lines(
      git('diff', '--name-only', '--no-renames', '--diff-filter=a', commit, '--', '__test__/fixtures'),
    ).map((path) => `${path} was changed`),
  ]
  if (breaks.length > 0) process.exitCode = 1
  console.log(
    breaks.length > 0
      ? `These break promises of the release ${commit}:\n${breaks.join('\n')}`
      : `${reports.length} entry points, the command and the fixtures keep the promises of ${commit}.`,
  )
}
