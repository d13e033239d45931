// How the binary is found in an installed package, and what a user is told when it is not.
const { execFileSync } = require('node:child_process')
const { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { root } = require('../support/outside')

const { dependencies, version } = require('anoncreds-napi/package.json')
const binary = readdirSync(join(root, 'binding')).find((name) => name.endsWith('.node'))
const platform = binary.split('.')[1]
const platforms = readdirSync(join(root, 'npm'))
const temporary = mkdtempSync(join(tmpdir(), 'anoncreds-loader-'))
const installed = join(temporary, 'node_modules/anoncreds-napi')
const prebuilt = join(temporary, 'node_modules/@anoncreds-napi', platform)

beforeAll(() => {
  for (const path of ['package.json', 'dist'])
    cpSync(join(root, path), join(installed, path), { recursive: true })
  for (const name of Object.keys(dependencies))
    cpSync(join(root, 'node_modules', name), join(temporary, 'node_modules', name), { recursive: true })
})
afterEach(() => rmSync(prebuilt, { recursive: true, force: true }))
afterAll(() => rmSync(temporary, { recursive: true }))

function installPrebuilt({ folder = prebuilt, ...changes } = {}) {
  mkdirSync(folder, { recursive: true })
  const manifest = { ...require(join(root, 'npm', platform, 'package.json')), version, ...changes }
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
  cpSync(join(root, 'binding', binary), join(folder, binary))
}

/** Loads the installed package in a new process, which may claim to be another platform. */
function load(pretended = {}) {
  const script = `
    for (const [name, value] of Object.entries(${JSON.stringify(pretended)}))
      Object.defineProperty(process, name, { value })
    try {
      console.log(JSON.stringify({ works: /^\\d+$/.test(require('anoncreds-napi').encodeValues({ a: 'b' }).a.encoded) }))
    } catch ({ name, code, message, cause }) {
      console.log(JSON.stringify({ name, code, message, cause: cause?.code }))
    }`
  return JSON.parse(execFileSync(process.execPath, ['-e', script], { cwd: temporary }))
}

const failure = (text) => ({
  name: 'AnonCredsError',
  code: 'ADDON_UNAVAILABLE',
  message: expect.stringContaining(text),
})

test("loads the platform's package", () => {
  installPrebuilt()
  expect(load()).toEqual({ works: true })
})

test('prefers its own copy of that package to one of another version', () => {
  installPrebuilt({ version: '0.0.1' })
  installPrebuilt({ folder: join(installed, `node_modules/@anoncreds-napi/${platform}`) })
  expect(load()).toEqual({ works: true })
  rmSync(join(installed, 'node_modules'), { recursive: true })
})

test('refuses a binary of another version', () => {
  installPrebuilt({ version: '0.0.1' })
  expect(load()).toEqual(failure(`version 0.0.1 is installed, but ${version} is needed`))
})

test("passes on the system's reason for refusing a binary", () => {
  installPrebuilt()
  writeFileSync(join(prebuilt, binary), 'damaged')
  expect(load()).toEqual({ ...failure(join(prebuilt, binary).slice(-20)), cause: 'ERR_DLOPEN_FAILED' })
})

test.each(platforms.filter((name) => !name.startsWith('linux') || name.endsWith(platform.split('-')[2])))(
  'names the missing package on %s',
  (name) => {
    const [os, arch] = name.split('-')
    expect(load({ platform: os, arch })).toEqual(failure(`add @anoncreds-napi/${name}@${version}`))
  },
)

test('on any other platform, says what it tried and how to build from source', () => {
  const result = load({ platform: 'freebsd', arch: 'x64' })
  expect(result).toEqual(failure('binding/anoncreds-napi.freebsd-x64.node: no such file'))
  expect(result.message).toContain(`only for ${platforms.join(', ')}.`)
  expect(result.message).toMatch(/build from source, install Rust.*npm pack/)
})
