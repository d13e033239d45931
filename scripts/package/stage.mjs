// Makes the tarballs of a release: one for each platform's binary, and the root package, which has none.
import { copyFileSync, cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { binaryName, platforms, readManifest } from '../platforms.mjs'
import { root } from '../shell.mjs'
import { pack, packedFiles, scratch } from './project.mjs'

const LICENCES = ['LICENSE', 'THIRD-PARTY-NOTICES.md']

/**
 * Packs the root package into `destination`, and each platform whose binary is in `binaries` into its `platforms/`.
 * @param {{ binaries: string, destination: string, repository?: string, only?: string[] }} options
 * @returns {{ root: string, platforms: Record<string, string> }} The tarballs' paths.
 */
export function packRelease({ binaries, destination, repository, only = platforms() }) {
  const manifest = readManifest(root)
  // A registry accepts provenance only from the repository that the manifest names.
  const common = { version: manifest.version, repository: repository && { type: 'git', url: repository } }
  mkdirSync(join(destination, 'platforms'), { recursive: true })

  /** @type {(folder: string, contents: object, into?: string) => string} */
  const packAs = (folder, contents, into = '.') => {
    for (const file of LICENCES) copyFileSync(join(root, file), join(folder, file))
    writeFileSync(join(folder, 'package.json'), `${JSON.stringify({ ...contents, ...common }, null, 2)}\n`)
    return pack(folder, join(destination, into))
  }

  /** @type {Record<string, string>} */
  const tarballs = {}
  for (const platform of only.filter((name) => existsSync(join(binaries, binaryName(name))))) {
    const folder = scratch()
    cpSync(join(root, 'npm', platform), folder, { recursive: true })
    copyFileSync(join(binaries, binaryName(platform)), join(folder, binaryName(platform)))
    tarballs[platform] = packAs(folder, readManifest(folder), 'platforms')
  }

  const folder = scratch()
  for (const file of packedFiles(root).filter((path) => !path.endsWith('.node')))
    cpSync(join(root, file), join(folder, file))
  // They are added only here, since a checkout could not install versions that are not yet published.
  const optionalDependencies = Object.fromEntries(
    platforms().map((platform) => [readManifest(join(root, 'npm', platform)).name, manifest.version]),
  )
  const forDevelopers = { scripts: undefined, devDependencies: undefined, napi: undefined }
  return {
    root: packAs(folder, { ...manifest, ...forDevelopers, optionalDependencies }),
    platforms: tarballs,
  }
}
