// Runs ACA-Py on loopback, as a wallet, an issuer, a verifier and a mediator. Its ledger is one of ours, over a bridge.
const { spawn } = require('node:child_process')
const { randomUUID } = require('node:crypto')
const { once } = require('node:events')
const { mkdtempSync, rmSync } = require('node:fs')
const { createServer } = require('node:http')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { json } = require('node:stream/consumers')
const { pipeline } = require('node:stream/promises')
const { setTimeout: sleep } = require('node:timers/promises')

const FLAGS =
  `--no-ledger --auto-provision --wallet-type askar-anoncreds --wallet-name test --admin-insecure-mode
  --wallet-key-derivation-method RAW --wallet-key ${'1'.repeat(32)} --label ACA-Py --plugin bridge_ledger
  --auto-accept-invites --auto-accept-requests --auto-respond-credential-offer --auto-respond-credential-request
  --auto-store-credential --auto-respond-presentation-request --auto-verify-presentation --preserve-exchange-records
  --open-mediation --enable-undelivered-queue --log-level warning`.split(/\s+/)

/** @param {import('node:http').RequestListener} [listener] */
async function listen(listener) {
  const server = createServer(listener)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address())
  return { port, close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()) }
}

/** A ledger for what has no other home here: ACA-Py's own objects, and those with Indy's ids. It takes no registries. */
function makeSideLedger() {
  const published = new Map()
  /** @type {(json: any, indyPart: string) => string} */
  const put = (json, indyPart) => {
    const id = json.issuerId + (json.issuerId.startsWith('did:') ? `/${randomUUID()}` : indyPart)
    published.set(id, json)
    return id
  }
  /** @type {Record<string, (json: any) => Promise<string>>} */
  const publisher = {
    publishSchema: async (json) => put(json, `:2:${json.name}:${json.version}`),
    publishDefinition: async (json) => put(json, `:3:CL:1:${json.tag}`),
  }
  /** @param {string} id */
  const get = async (id) => published.get(id)
  const readers = { getSchema: get, getDefinition: get, getRegistry: get, getStatusList: get, getTails: get }
  return { ...readers, publisher: async () => publisher }
}

/**
 * Serves two ledgers to the plugin, which publishes on the second.
 * @param {any} ledger
 * @param {any} side
 */
async function startBridge(ledger, side) {
  /** @param {any} call */
  async function answer([method, subject, at]) {
    if (method.startsWith('publish')) return (await side.publisher())[method](subject)
    const found = (await side[method](subject)) ?? (await ledger[method](subject, at ?? undefined))?.toJSON()
    if (method === 'getRegistry') found.value.tailsLocation = `${url}/${encodeURIComponent(subject)}`
    return found ?? null
  }
  const bridge = await listen(async (request, response) => {
    if (request.method === 'GET') {
      const registryId = decodeURIComponent(String(request.url).slice(1))
      return pipeline(ledger.getTails(await ledger.getRegistry(registryId)), response)
    }
    const body = JSON.stringify(await answer(await json(request)))
    response.writeHead(200, { 'content-type': 'application/json' }).end(body)
  })
  const url = `http://127.0.0.1:${bridge.port}`
  return { url, close: bridge.close }
}

/** @param {import('anoncreds-napi').Ledger} ledger */
async function startAcaPy(ledger) {
  const sideLedger = makeSideLedger()
  const [bridge, home] = [await startBridge(ledger, sideLedger), mkdtempSync(join(tmpdir(), 'acapy-'))]
  const held = await Promise.all([listen(), listen(), listen()])
  await Promise.all(held.map(({ close }) => close()))
  const [http, ws, adminPort] = held.map(({ port }) => port)
  const places = `-it http 127.0.0.1 ${http} -it ws 127.0.0.1 ${ws} -ot http --admin 127.0.0.1 ${adminPort}
    --endpoint http://127.0.0.1:${http} ws://127.0.0.1:${ws}`.split(/\s+/)
  const env = { HOME: home, PYTHONPATH: __dirname, PYTHONDONTWRITEBYTECODE: '1', LEDGER_BRIDGE: bridge.url }
  const python = join(__dirname, 'native/bin/python')
  const child = spawn(python, ['-m', 'acapy_agent', 'start', ...FLAGS, ...places], { cwd: home, env })
  const exited = once(child, 'exit')
  const adminUrl = `http://127.0.0.1:${adminPort}`
  let log = ''
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (log = (log + text).slice(-20_000)))

  /**
   * @param {string} path
   * @param {object} [body]
   * @returns {Promise<any>}
   */
  async function admin(path, body, method = body ? 'POST' : 'GET') {
    const options = { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
    const response = await fetch(adminUrl + path, options)
    if (!response.ok) throw new Error(`${path}: ${await response.text()}\n${log}`)
    return response.json()
  }
  async function stop() {
    child.kill('SIGKILL')
    await Promise.all([exited, bridge.close()])
    rmSync(home, { recursive: true, force: true })
  }

  while (!(await admin('/status/ready').catch(() => ({}))).ready) {
    if (child.exitCode !== null) throw (await stop(), new Error(`ACA-Py did not start:\n${log}`))
    await sleep(200)
  }
  return { admin, adminUrl, pid: child.pid, stop, sideLedger, log: () => log }
}

module.exports = { startAcaPy }
