// Builds the addon for other platforms on Debian 12 x64: `node scripts/cross/build.mjs linux-arm64-gnu`.
// The builds are unoptimised, to be quick: they are for scripts/cross/smoke.mjs, never for release.
import { copyFileSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { binaryName } from '../platforms.mjs'
import { run } from '../shell.mjs'
import { buildStd, debianRust, home, mingw, zig } from './toolchain.mjs'

/** @type {Record<string, { target: string, glibc?: string, command: string, env(): object }>} */
const builds = {
  'linux-arm64-gnu': {
    target: 'aarch64-unknown-linux-gnu',
    command: 'build',
    env: () => ({ ...buildStd, CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER: 'aarch64-linux-gnu-gcc' }),
  },
  // MinGW stands in for Microsoft's compiler, under the name that stock Node looks for.
  'win32-x64-msvc': {
    target: 'x86_64-pc-windows-gnu',
    command: 'build',
    env: () => ({ ...buildStd, ...mingw('x86_64-pc-windows-gnu') }),
  },
  'linux-x64-gnu': { target: 'x86_64-unknown-linux-gnu', glibc: '2.17', command: 'zigbuild', env: zig },
  'linux-x64-musl': {
    target: 'x86_64-unknown-linux-musl',
    command: 'zigbuild',
    env: () => ({ ...buildStd, ...zig(), RUSTFLAGS: '-C target-feature=-crt-static' }),
  },
}

const unoptimised = [
  'profile.release.opt-level=0',
  // Pairings take minutes under an emulator without this.
  'profile.release.package.amcl.opt-level=1',
].flatMap((setting) => ['--config', setting])

const named = process.argv.slice(2)
for (const platform of named.length > 0 ? named : Object.keys(builds)) {
  const build = builds[platform]
  if (!build) {
    console.error(`Choose from: ${Object.keys(builds).join(', ')}`)
    process.exit(2)
  }
  const env = { ...process.env, ...debianRust(), ...build.env(), CARGO_TARGET_DIR: join(home, 'target') }
  const target = build.glibc ? `${build.target}.${build.glibc}` : build.target
  const what = ['--release', '--package=anoncreds-napi-binding', `--target=${target}`]
  run('cargo', [build.command, ...what, ...unoptimised], { env })

  const file = platform.startsWith('win32') ? 'anoncreds_napi_binding.dll' : 'libanoncreds_napi_binding.so'
  const binaries = join(home, 'binaries')
  mkdirSync(binaries, { recursive: true })
  copyFileSync(join(home, 'target', build.target, 'release', file), join(binaries, binaryName(platform)))
  console.log(`Built ${join(binaries, binaryName(platform))}`)
}
