// Publishes the tarballs of a release that the registry does not have yet, so that a second run finishes what the
// first began: `node scripts/package/publish.mjs FOLDER [FLAGS_FOR_NPM]`.
import { spawnSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { output, scratch } from './project.mjs'

const [folder = 'release', ...flags] = process.argv.slice(2)
const cwd = scratch()

/** @param {string} path */
const tarballsIn = (path) =>
  readdirSync(path).flatMap((name) => (name.endsWith('.tgz') ? resolve(path, name) : []))

/** @param {string} release A name and a version. */
function isPublished(release) {
  const { status, stdout, stderr } = spawnSync(
    'npm',
    ['view', release, 'version', '--prefer-online', ...flags],
    { cwd, encoding: 'utf8' },
  )
  if (status === 0 || /\bE404\b/.test(stderr)) return status === 0 && stdout.trim() !== ''
  throw new Error(`The registry did not say whether it has ${release}:\n${stderr}`)
}

// The root goes last, so that it never names a missing package.
for (const tarball of [...tarballsIn(join(folder, 'platforms')), ...tarballsIn(folder)]) {
  const { name, version } = JSON.parse(output('tar', ['-xzOf', tarball, 'package/package.json'], {}))
  const release = `${name}@${version}`
  if (isPublished(release)) {
    console.log(`${release} is already published.`)
    continue
  }
  const tag = version.includes('-') ? 'next' : 'latest'
  output('npm', ['publish', tarball, '--ignore-scripts', '--access=public', `--tag=${tag}`, ...flags], {
    cwd,
  })
  console.log(`Published ${release}.`)
}
