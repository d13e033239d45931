// Runs the example server, and the example wallet's real bundles against a stand-in for Electron.
const { execFileSync } = require('node:child_process')
const { createCipheriv, createDecipheriv, randomBytes } = require('node:crypto')
const { EventEmitter } = require('node:events')
const { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { dirname, join } = require('node:path')
const { DidWebvhLedger, Holder } = require('anoncreds-napi')
const { DidCommWallet } = require('anoncreds-napi/didcomm')
const { buildSync } = require('esbuild')
const { requirePeer, root } = require('../support/outside')

const OPERATOR_TOKEN = randomBytes(16).toString('hex')
const LOCALHOST = { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.1', '::1'] }
const ADA = { name: 'Ada', district: 'Riverside', age: 28 }

/** Chromium's flags under which it can reach this machine alone. */
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost',
]

const PATIENCE_MS = 120_000
const chromium = () => requirePeer('browser', 'playwright-core').chromium

const temporary = mkdtempSync(join(tmpdir(), 'anoncreds-examples-'))
const newFolder = () => mkdtempSync(join(temporary, 'folder-'))
const removeFolders = () => rmSync(temporary, { recursive: true, force: true })

function evaluate(code, folder, modules = {}) {
  const module = { exports: {} }
  new Function('require', 'module', '__dirname', code)(
    (name) => modules[name] ?? require(name),
    module,
    folder,
  )
  return module.exports
}

/** Starts the server on a free port. `operate` calls a route with the operator's token. */
async function startServer(options) {
  const entryPoints = [join(root, 'examples/server/server.ts')]
  const built = buildSync({ entryPoints, bundle: true, platform: 'node', packages: 'external', write: false })
  const example = evaluate(built.outputFiles[0].text, join(root, 'examples/server'))
  const server = await example.startServer({ port: 0, operatorToken: OPERATOR_TOKEN, ...options })
  const operate = (method, path, body, token = OPERATOR_TOKEN) =>
    call(method, `${server.origin}/${path}`, body, { authorization: `Bearer ${token}` })
  const { hall } = server
  const offer = (resident = ADA) => hall.offer(resident)
  const ask = (question) => hall.agent.ask({ from: { definitionId: hall.definitionId }, ...question })
  return { ...server, operate, offer, ask }
}

/** A wallet without a window. `accept` opens a link and says yes. */
function newWallet() {
  const ledger = new DidWebvhLedger({ network: LOCALHOST })
  const holder = new Holder({ ledger })
  const links = new DidCommWallet({ holder, ledger, network: LOCALHOST })
  return { holder, links, accept: async (url) => links.accept({ id: (await links.open({ url })).id }) }
}

async function call(method, url, body, headers) {
  const text = typeof body === 'object' ? JSON.stringify(body) : body
  const sent = { connection: 'close', 'content-type': 'application/json', ...headers }
  const response = await fetch(url, { method, headers: sent, body: text })
  const cookie = response.headers.get('set-cookie')?.split(';')[0]
  return { status: response.status, cookie, ...(await response.json()) }
}

/** A keychain that encrypts, under a secret of its own. */
function newKeychain(overrides) {
  const secret = randomBytes(32)
  return {
    getSelectedStorageBackend: () => 'gnome_libsecret',
    isAsyncEncryptionAvailable: async () => true,
    async encryptStringAsync(text) {
      const iv = randomBytes(16)
      const cipher = createCipheriv('aes-256-cbc', secret, iv)
      return Buffer.concat([iv, cipher.update(text), cipher.final()])
    },
    async decryptStringAsync(bytes) {
      const cipher = createDecipheriv('aes-256-cbc', secret, bytes.subarray(0, 16))
      const result = Buffer.concat([cipher.update(bytes.subarray(16)), cipher.final()]).toString()
      return { result, shouldReEncrypt: false }
    },
    ...overrides,
  }
}

let bundles

/** Builds the wallet once, in a folder from which the library can be loaded. */
function buildWallet() {
  if (bundles) return bundles
  bundles = newFolder()
  execFileSync(process.execPath, [join(root, 'examples/electron-wallet/build.mjs'), bundles])
  mkdirSync(join(bundles, 'node_modules'))
  symlinkSync(root, join(bundles, 'node_modules/anoncreds-napi'), 'junction')
  return bundles
}

/** Starts the wallet's main process. Resolves when it loads its page, and rejects if it shows an error instead. */
function startWallet({ folder = newFolder(), safeStorage = newKeychain(), isPackaged = false } = {}) {
  buildWallet()
  const handlers = new Map()
  const webContents = Object.assign(new EventEmitter(), {
    mainFrame: {},
    setWindowOpenHandler: (handler) => (webContents.openWindow = handler),
    session: { setPermissionRequestHandler() {} },
  })
  const app = Object.assign(new EventEmitter(), {
    isPackaged,
    commandLine: { hasSwitch: (name) => name === 'allow-localhost' },
    requestSingleInstanceLock: () => true,
    whenReady: async () => {},
    getPath: () => folder,
    exit() {},
  })
  const invokeFrom = async (senderFrame, channel, ...args) =>
    JSON.parse(JSON.stringify(await handlers.get(channel)({ senderFrame }, ...args)))
  const invoke = (channel, ...args) => invokeFrom(webContents.mainFrame, channel, ...args)
  const quit = () => new Promise((resolve) => Object.assign(app, { quit: resolve }).emit('window-all-closed'))

  return new Promise((resolve, reject) => {
    function BrowserWindow({ webPreferences }) {
      const preload = readFileSync(webPreferences.preload, 'utf8')
      const exposed = {}
      const contextBridge = { exposeInMainWorld: (name, api) => (exposed[name] = api) }
      evaluate(preload, dirname(webPreferences.preload), {
        electron: { contextBridge, ipcRenderer: { invoke } },
      })
      const inner = { folder, webPreferences, webContents, preload, exposed, handlers, invoke, invokeFrom }
      this.webContents = webContents
      this.loadFile = async (page) => resolve({ ...exposed.wallet, ...inner, page, quit })
    }
    const dialog = { showErrorBox: (_title, message) => reject(new Error(message)) }
    const ipcMain = { handle: (channel, handler) => handlers.set(channel, handler) }
    const electron = { app, BrowserWindow, dialog, ipcMain, safeStorage }
    evaluate(readFileSync(join(bundles, 'main.js'), 'utf8'), bundles, { electron })
  })
}

module.exports = {
  ADA,
  OFFLINE,
  OPERATOR_TOKEN,
  PATIENCE_MS,
  buildWallet,
  call,
  chromium,
  newFolder,
  newKeychain,
  newWallet,
  removeFolders,
  startServer,
  startWallet,
}
