// Packs a whole release: `node scripts/package/release.mjs BINARIES DESTINATION [REPOSITORY_URL]`.
// The root package goes into DESTINATION, and the platforms' into DESTINATION/platforms.
import { resolve } from 'node:path'
import { platforms } from '../platforms.mjs'
import { packRelease } from './stage.mjs'

const [binaries, destination, repository] = process.argv.slice(2)
if (!binaries || !destination) {
  console.error('Give a folder of binaries, and a folder for the tarballs.')
  process.exit(2)
}

const release = packRelease({ binaries, destination: resolve(destination), repository })
const missing = platforms().filter((platform) => !release.platforms[platform])
if (missing.length > 0) {
  console.error(`A release needs every binary. Missing: ${missing.join(', ')}`)
  process.exit(1)
}
