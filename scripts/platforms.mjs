// The platforms that have a prebuilt binary. Each is a package under npm/, whose manifest is the only list.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './shell.mjs'

/**
 * The package.json in a folder.
 * @param {string} folder
 */
export const readManifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))

/** Every platform's name, such as `linux-x64-gnu`. */
export const platforms = () => readdirSync(join(root, 'npm'))

/**
 * The file name of a platform's addon.
 * @param {string} platform
 */
export const binaryName = (platform) => `anoncreds-napi.${platform}.node`
