// Installs a release's tarballs for one platform and runs the smoke flow, in Node or in Electron's main process:
// `node scripts/package/from-release.mjs FOLDER PLATFORM [electron]`.
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { readManifest } from '../platforms.mjs'
import { root, run } from '../shell.mjs'
import { dependencyTarballs, installInNewProject, runReadmeExample, runSmoke } from './project.mjs'

const [folder = 'release', platform, runtime] = process.argv.slice(2)
const { name, version } = readManifest(root)
const tarballs = [`${name}-${version}.tgz`, `platforms/${name}-${platform}-${version}.tgz`].map((file) =>
  resolve(folder, file),
)
const cwd = installInNewProject(['--ignore-scripts', '--offline', ...tarballs, ...dependencyTarballs()])

if (runtime === 'electron') {
  run(process.execPath, ['scripts/peers.mjs', 'electron'])
  // The package's main export is the path of its program.
  const electron = createRequire(join(root, 'peers/electron/package.json'))('electron')
  runSmoke(electron, ['smoke/electron.mjs'], { cwd })
} else {
  runReadmeExample(cwd)
  runSmoke(process.execPath, ['smoke/main.mjs'], { cwd })
}
