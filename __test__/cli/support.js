const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { bin } = require('anoncreds-napi/package.json')
const { root } = require('../support/outside')

const main = join(root, bin.anoncreds)

/** A folder to run the command in. Its stores have a raw key, which spares each start the cost of Argon2id. */
function workspace() {
  const cwd = mkdtempSync(join(tmpdir(), 'anoncreds-cli-'))
  afterAll(() => rmSync(cwd, { recursive: true, force: true }))
  const inherited = Object.entries(process.env).filter(([name]) => !/^ANONCREDS_(?!ENGINE)/.test(name))
  const bare = { ...Object.fromEntries(inherited), HOME: cwd, USERPROFILE: cwd }
  const key = Buffer.alloc(32, 7)

  const start = (args, env) =>
    spawn(process.execPath, [main, ...args], {
      cwd,
      env: { ...bare, ANONCREDS_KEY: key.toString('hex'), ...env },
    })

  /** Arguments are an array, or text to split at spaces. */
  async function run(args, { input = '', env } = {}) {
    const child = start(Array.isArray(args) ? args : args.split(' '), env)
    child.stdin.on('error', () => {}).end(input)
    return finish(child)
  }

  async function succeed(args, options) {
    const { status, stdout, stderr } = await run(args, options)
    if (status !== 0) throw new Error(`Exit code ${status}: ${stdout}${stderr}`)
    return stdout.trim()
  }

  function write(name, content) {
    writeFileSync(
      join(cwd, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    )
    return name
  }

  return { cwd, bare, key, start, run, succeed, write }
}

async function finish(child) {
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  const [status] = await once(child, 'close')
  return { status, ...output }
}

module.exports = { main, workspace, finish }
