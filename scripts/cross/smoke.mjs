// Installs what scripts/cross/build.mjs built, as its platform's package, and runs the smoke flow on it:
// `node scripts/cross/smoke.mjs [linux-arm64-gnu ...]`.
import { join } from 'node:path'
import { dependencyTarballs, installInNewProject, runSmoke, scratch } from '../package/project.mjs'
import { packRelease } from '../package/stage.mjs'
import { checkSymbols } from '../package/symbols.mjs'
import { binaryName } from '../platforms.mjs'
import { runtimes } from './runtimes.mjs'
import { home } from './toolchain.mjs'

const binaries = join(home, 'binaries')
const named = process.argv.slice(2)
const chosen = named.length > 0 ? named : Object.keys(runtimes)
const release = packRelease({ binaries, destination: scratch(), only: chosen })

for (const platform of chosen) {
  const [runtime, tarball] = [runtimes[platform], release.platforms[platform]]
  if (!runtime || !tarball) throw new Error(`Build ${platform} first, with scripts/cross/build.mjs`)
  checkSymbols(join(binaries, binaryName(platform)))
  // npm needs force to install another platform's package.
  const flags = ['--ignore-scripts', '--offline', '--force']
  const cwd = installInNewProject([...flags, release.root, tarball, ...dependencyTarballs()])
  const { command, args, env } = runtime()
  // Under Wine, Node can write to a file but not to a pipe.
  const viaFile = '"$@" </dev/null >printed 2>&1; status=$?; cat printed; exit $status'
  runSmoke('sh', ['-c', viaFile, 'sh', command, ...args, 'smoke/main.mjs'], {
    cwd,
    env: { ...process.env, ...env },
  })
}
