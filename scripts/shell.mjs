import { spawnSync } from 'node:child_process'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The checkout's top folder. */
export const root = join(dirname(fileURLToPath(import.meta.url)), '..')

/** @typedef {import('node:child_process').SpawnSyncOptions} Options */

/**
 * Runs a command with its output shown, and tells whether it succeeded.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 */
export function attempt(command, args, options = {}) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && command === 'npm'
  return spawnSync(command, args, { cwd: root, stdio: 'inherit', shell, ...options }).status === 0
}

/**
 * Runs a command, and ends this process if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 */
export function run(command, args, options) {
  if (attempt(command, args, options)) return
  console.error(`Failed: ${command} ${args.join(' ')}`)
  process.exit(1)
}

/**
 * Runs a script from an installed package with this Node.
 * @param {string} script A path under node_modules.
 * @param {string[]} args
 */
export function runTool(script, args) {
  run(process.execPath, [join(root, 'node_modules', script), ...args])
}

/** Rust's name for this platform, or undefined when Rust is not installed. */
export function rustHost() {
  return /^host: (\S+)/m.exec(spawnSync('rustc', ['-vV'], { encoding: 'utf8' }).stdout ?? '')?.[1]
}
