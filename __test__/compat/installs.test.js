const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const compat = require('anoncreds-napi/compat')
const { describeWithPeer, peerPath, requireOfficial, root } = require('../support/outside')
const { inProject } = require('./project')
const { makeKeys } = require('./world')

const SHARED = '@hyperledger/anoncreds-shared'
const NODE_TYPES = { '@types/node': join(root, 'node_modules/@types/node') }

const PROGRAM = `
import * as imported from 'anoncreds-napi/compat'
import { rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { makeWorld, verdicts } from './world.cjs'

const require = createRequire(import.meta.url)
const shared = process.argv[2] ? require('${SHARED}') : {}
const world = makeWorld({ issuer: imported, holder: imported }, require('./keys.json'))
const { Credential, W3cCredential, CredentialRevocationState, RevocationRegistryDefinition, RevocationStatusList } = imported

const state = CredentialRevocationState.fromJson(world.state)
const later = RevocationStatusList.fromJson(world.laterList)
later.updateTimestamp({ timestamp: 250 })
state.update({
  revocationRegistryDefinition: RevocationRegistryDefinition.fromJson(world.revocationRegistryDefinition),
  revocationStatusList: later,
  revocationRegistryIndex: 2,
  tailsPath: world.tailsPath,
  oldRevocationState: state,
  oldRevocationStatusList: RevocationStatusList.fromJson(world.list),
})
const w3c = W3cCredential.fromLegacy({ credential: Credential.fromJson(world.credential), issuerId: 'did:web:a' })
const thrown = await Promise.resolve({}).then(imported.Schema.fromJson).catch((error) => error)
const members = (type) => [type, ...[type.prototype ?? {}].flatMap(function chain(one) {
  return one && one !== Object.prototype ? [one, ...chain(Object.getPrototypeOf(one))] : []
})].flatMap(Object.getOwnPropertyNames)

console.log(JSON.stringify({
  members: Object.fromEntries(Object.entries(imported).map(([name, value]) => [name, members(value)])),
  notShared: Object.keys(shared).filter((name) => imported[name] !== shared[name]),
  currentError: typeof imported.anoncreds.getCurrentError(),
  facts: {
    verdicts: verdicts(imported, world),
    isRegistered: imported.NativeAnoncreds.instance === imported.anoncredsNodeJS,
    nonce: /^\\d+$/.test(imported.Nonce.generate()),
    stateTime: state.toJson().timestamp,
    indexes: [w3c.revocationRegistryIndex, Credential.fromW3c({ credential: w3c }).revocationRegistryIndex],
    thrown: [thrown instanceof imported.AnoncredsError, thrown.code],
  },
}))
rmSync(world.directory, { recursive: true })
`

const TYPED = `
import { anoncreds, AnoncredsError, Presentation, Schema, type VerifyPresentationOptions } from 'anoncreds-napi/compat'

const schema: Schema = Schema.fromJson({})
export const number: number = schema.handle.handle
export const verify = (options: VerifyPresentationOptions): boolean => Presentation.fromJson({}).verify(options)
export const codeOf = (error: unknown): number => (error instanceof AnoncredsError ? error.code : 0)
// @ts-expect-error: the types are real ones
schema.handle.noSuchMethod()
// @ts-expect-error: these too
anoncreds.createSchema({ name: 1 })
`

let keys
beforeAll(() => (keys = JSON.stringify(makeKeys(compat))))

async function run(sharedFolder) {
  const files = {
    'main.mjs': PROGRAM,
    'world.cjs': readFileSync(join(__dirname, 'world.js')),
    'keys.json': keys,
  }
  const packages = sharedFolder ? { [SHARED]: sharedFolder } : {}
  const report = JSON.parse(await inProject({ packages, files }, ['main.mjs', ...Object.keys(packages)]))
  expect(report.facts).toEqual({
    verdicts: [true, true, false],
    isRegistered: true,
    nonce: true,
    stateTime: 250,
    indexes: [2, 2],
    thrown: [true, 1],
  })
  expect(report.notShared).toEqual([])
  return report
}

function typeCheck(packages, source) {
  const options = [
    '--noEmit',
    '--strict',
    '--module',
    'node16',
    '--target',
    'es2022',
    '--lib',
    'es2023',
    '--skipDefaultLibCheck',
  ]
  return inProject({ packages: { ...packages, ...NODE_TYPES }, files: { 'main.ts': source } }, [
    require.resolve('typescript/bin/tsc'),
    ...options,
    'main.ts',
  ])
}

describeWithPeer('official')('the 0.4 line', () => {
  test('is used where it is installed', async () => {
    expect((await run(peerPath('official', 'node_modules', SHARED))).currentError).toBe('object')
  })

  test('has a stand-in for each export and member where it is not', async () => {
    const { members } = await run()
    for (const [name, value] of Object.entries(requireOfficial())) {
      const own =
        typeof value === 'function' ? [value, value.prototype ?? {}].flatMap(Object.getOwnPropertyNames) : []
      const expected = own.filter(
        (member) => !['getProofDetails', 'prototype', 'constructor'].includes(member),
      )
      expect([name, members[name]]).toEqual([name, expect.arrayContaining(expected)])
    }
  })
})

describeWithPeer('official-0.3')('the 0.3 line', () => {
  test('is used where it is installed', async () => {
    expect((await run(peerPath('official-0.3', 'node_modules', SHARED))).currentError).toBe('string')
  })

  // The wrapper itself loads only after a compile, so its declarations are read instead.
  test('has no name, of a value or a type, that /compat lacks', () => {
    const ts = require('typescript')
    const entries = [
      peerPath('official-0.3', 'node_modules/@hyperledger/anoncreds-nodejs/build/index.d.ts'),
      join(root, 'dist/compat/index.d.ts'),
    ]
    const program = ts.createProgram(entries, { module: ts.ModuleKind.Node16, noLib: true, types: [] })
    const checker = program.getTypeChecker()
    const [theirs, ours] = entries.map((entry) =>
      checker
        .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
        .map(({ name }) => name),
    )
    expect(theirs).toContain('CreateCredentialOptions')
    expect(theirs.filter((name) => !ours.includes(name))).toEqual([])
  })
})

test('the types hold without the peer', () => typeCheck({}, TYPED))

test("with the peer, the library has the type that Credo's module asks for", () => {
  const source = `${TYPED}\nexport const forCredo: import('${SHARED}').Anoncreds = anoncreds`
  return typeCheck({ [SHARED]: join(root, 'node_modules', SHARED) }, source)
})
