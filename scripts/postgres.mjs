// Runs a command with a throwaway PostgreSQL server on loopback: `node scripts/postgres.mjs npm test`.
// The command finds the server's URL in ANONCREDS_TEST_POSTGRES.
import { spawn, spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'

const DEBIAN_VERSIONS = '/usr/lib/postgresql'

/** The folder of the server's programs. Debian keeps them off the PATH. */
function findPrograms() {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS) : []
  const debian = versions
    .sort((a, b) => Number(b) - Number(a))
    .map((name) => join(DEBIAN_VERSIONS, name, 'bin'))
  const folders = [...debian, ...(process.env.PATH ?? '').split(delimiter)]
  const found = folders.find((folder) =>
    ['initdb', 'postgres'].every((name) => existsSync(join(folder, name))),
  )
  if (found) return found
  throw new Error('No PostgreSQL server was found. On Debian: apt-get install postgresql')
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (process.getuid?.() !== 0) return undefined
  for (const name of ['postgres', 'nobody']) {
    const [uid, gid] = ['-u', '-g'].map((flag) =>
      Number(spawnSync('id', [flag, name], { encoding: 'utf8' }).stdout),
    )
    if (uid) return { uid, gid }
  }
  throw new Error('PostgreSQL cannot run as root, and there is no account "postgres" or "nobody"')
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address())
  await once(server.close(), 'close')
  return port
}

/**
 * @param {string} command
 * @param {string[]} args
 * @returns {Promise<number>} The command's exit code.
 */
async function runWithServer(command, args) {
  const [programs, account, port] = [findPrograms(), serverAccount(), await freePort()]
  /** @type {import('node:child_process').ChildProcess | undefined} */
  let child
  // Handled, so that the server is still stopped.
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']))
    process.on(signal, () => child?.kill(signal))

  const folder = mkdtempSync(join(tmpdir(), 'anoncreds-postgres-'))
  const [data, log, passwordFile] = ['data', 'log', 'password'].map((name) => join(folder, name))
  /** @type {(program: string, ...flags: string[]) => void} */
  const control = (program, ...flags) => {
    const options = { ...account, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } }
    const { status, stderr, error } = spawnSync(join(programs, program), ['-D', data, ...flags], options)
    if (status === 0) return
    throw new Error(
      `${program} failed: ${error ?? stderr}${existsSync(log) ? readFileSync(log, 'utf8') : ''}`,
    )
  }
  try {
    const password = randomBytes(16).toString('hex')
    writeFileSync(passwordFile, password, { mode: 0o600 })
    if (account) for (const path of [folder, passwordFile]) chownSync(path, account.uid, account.gid)
    control(
      'initdb',
      '-U',
      'anoncreds',
      '-A',
      'scram-sha-256',
      '--pwfile',
      passwordFile,
      '-E',
      'UTF8',
      '--no-sync',
    )
    const settings = `listen_addresses = '127.0.0.1'\nport = ${port}\nunix_socket_directories = ''\n`
    writeFileSync(join(data, 'postgresql.conf'), settings, { flag: 'a' })
    control('pg_ctl', '-l', log, '-w', 'start')

    const url = `postgres://anoncreds:${password}@127.0.0.1:${port}/postgres`
    child = spawn(command, args, { stdio: 'inherit', env: { ...process.env, ANONCREDS_TEST_POSTGRES: url } })
    const [code] = await once(child, 'exit')
    return code ?? 1
  } finally {
    if (existsSync(join(data, 'postmaster.pid'))) control('pg_ctl', '-m', 'immediate', '-w', 'stop')
    rmSync(folder, { recursive: true, force: true })
  }
}

const [command, ...args] = process.argv.slice(2)
try {
  if (!command) throw new Error('Usage: node scripts/postgres.mjs COMMAND [ARGUMENTS]')
  process.exitCode = await runWithServer(command, args)
} catch (error) {
  console.error(/** @type {Error} */ (error).message)
  process.exitCode = 2
}
