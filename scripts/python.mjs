import { spawnSync } from 'node:child_process'

/**
 * Finds an interpreter of one Python version: on the PATH, or among those that pyenv, uv or Windows's launcher know.
 * @param {string} version Such as "3.13".
 * @returns {string | undefined} Its path.
 */
export function findPython(version) {
  const env = { ...process.env, PYENV_VERSION: output('pyenv', ['latest', version]) }
  const candidates = [
    [`python${version}`],
    ['python3'],
    ['pyenv', 'exec', 'python'],
    ['uv', 'run', '--no-project', '--no-python-downloads', `--python=${version}`, 'python'],
    ['py', `-${version}`],
  ]
  const pathIfRight = `import sys; print(sys.executable if '%d.%d' % sys.version_info[:2] == '${version}' else '')`
  for (const [command = '', ...args] of candidates) {
    const path = output(command, [...args, '-c', pathIfRight], env)
    if (path) return path
  }
  return undefined
}

/**
 * What a command prints, or undefined if it fails or is not there.
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 */
function output(command, args, env) {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8', env })
  return status === 0 ? stdout.trim() : undefined
}
