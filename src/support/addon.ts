// Finds and loads the native binary. Every path is worked out at run time, so a bundler needs no rule for `.node`
// files. No environment variable names a path: it would let another program put its code inside a signed wallet.
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type * as Binding from '../../binding'
import { AnonCredsError } from './errors'

// eslint-disable-next-line @typescript-eslint/no-require-imports -- It lies outside src/, and bundlers inline it.
const { name: PACKAGE, version: VERSION } = require('../../package.json') as { name: string; version: string }

/** The folders of npm/. */
const PREBUILT = [
  'darwin-arm64',
  'darwin-x64',
  'linux-arm64-gnu',
  'linux-arm64-musl',
  'linux-x64-gnu',
  'linux-x64-musl',
  'win32-arm64-msvc',
  'win32-x64-msvc',
]

/** Somewhere that the binary may be. `find` gives its path, or throws to say why not. */
interface Place {
  label: string
  find(): string
}

/** The native functions. @internal */
export const native = load(currentPlatform())

function load(platform: string): typeof Binding {
  const tried: string[] = []
  let cause: unknown
  for (const place of placesFor(platform)) {
    try {
      return createRequire(__filename)(place.find()) as typeof Binding
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException
      if (code === 'ERR_DLOPEN_FAILED') cause ??= error
      tried.push(`  - ${place.label}: ${code === 'MODULE_NOT_FOUND' ? 'not installed' : message}`)
    }
  }
  const advice = PREBUILT.includes(platform)
    ? `Install again on this platform with optional dependencies allowed, or add @${PACKAGE}/${platform}@${VERSION}.`
    : `There are prebuilt binaries only for ${PREBUILT.join(', ')}.`
  const lines = [
    `${PACKAGE} could not load its binary for ${platform}. It tried:`,
    ...tried,
    advice,
    'To build from source, install Rust, a C compiler, make and Perl, run `npm pack` in a checkout of the project,',
    'and install the tarball that it makes.',
  ]
  throw new AnonCredsError('ADDON_UNAVAILABLE', lines.join('\n'), cause ? { cause } : undefined)
}

function placesFor(platform: string): Place[] {
  const file = `${PACKAGE}.${platform}.node`
  const prebuilt = `@${PACKAGE}/${platform}`
  const fromSource = {
    label: `a build from source, ${PACKAGE}/binding/${file}`,
    find: () => existing(join(dirname(ownManifest()), 'binding', file)),
  }
  const fromPackage = {
    label: `the package ${prebuilt}`,
    find() {
      const installed = createRequire(ownManifest())
      const { version } = installed(`${prebuilt}/package.json`) as { version: string }
      if (version !== VERSION) throw new Error(`version ${version} is installed, but ${VERSION} is needed`)
      return installed.resolve(prebuilt)
    },
  }
  const besideBundle = { label: join(__dirname, file), find: () => existing(join(__dirname, file)) }
  return PREBUILT.includes(platform) ? [fromSource, fromPackage, besideBundle] : [fromSource, besideBundle]
}

/** This package's manifest, which a bundle too finds by name, as long as the package is installed near it. */
function ownManifest(): string {
  return createRequire(__filename).resolve(`${PACKAGE}/package.json`)
}

function existing(path: string): string {
  if (!existsSync(path)) throw new Error('no such file')
  return path
}

/** This platform, as napi-rs names it. */
function currentPlatform(): string {
  const { platform, arch } = process
  if (platform === 'win32') return `win32-${arch}-msvc`
  if (platform !== 'linux') return `${platform}-${arch}`
  return `linux-${arch}-${usesGlibc() ? 'gnu' : 'musl'}${arch === 'arm' ? 'eabihf' : ''}`
}

/** Asks this process and not the system, which may have both C libraries. */
function usesGlibc(): boolean {
  try {
    return /\/libc(\.so\.6|-2\.\d+\.so)/.test(readFileSync('/proc/self/maps', 'latin1'))
  } catch {
    // Slower, so it comes second.
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } }
    return header.glibcVersionRuntime !== undefined
  }
}
