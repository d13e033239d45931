const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { inProject } = require('../compat/project')
const { describeWithPeer, peerPath, root } = require('../support/outside')

const SLOW_JOBS = [
  'acceptCredential',
  'createDefinition',
  'createPresentation',
  'createRegistry',
  'createRequest',
  'createRevocationState',
  'createStatusList',
  'signCredential',
  'updateStatusList',
  'verifyPresentation',
]

const guide = readFileSync(join(root, 'docs/migrating.md'), 'utf8')
const [plain, withModule] = [...guide.matchAll(/```js no-run\n(.*?)```/gs)].map(([, listing]) => listing)

/** A listing as a module that makes its `modules` afresh for each agent. */
const setupFrom = (listing) => `${listing.replace('const modules =', 'export const makeModules = () => (')})
import { folderTails, memoryRegistry } from './memory.cjs'
export const registries = [memoryRegistry()]
export const tailsFileService = folderTails('tails')
`

for (const peer of ['credo-0.5', 'credo-0.6']) {
  describeWithPeer(peer)(peer, () => {
    const packages = Object.fromEntries(
      ['@credo-ts', '@hyperledger'].map((scope) => [scope, peerPath(peer, 'node_modules', scope)]),
    )

    test.each([
      ['without the module', plain, { blocking: SLOW_JOBS, offLoop: [] }],
      ['with the module', withModule, { blocking: [], offLoop: SLOW_JOBS }],
    ])('agents issue, store, prove, verify and revoke %s', async (_, listing, jobs) => {
      const files = {
        'setup.mjs': setupFrom(listing),
        'story.mjs': readFileSync(join(__dirname, 'story.mjs')),
        'memory.cjs': readFileSync(join(__dirname, 'memory.js')),
      }
      expect(JSON.parse(await inProject({ packages, files }, ['story.mjs']))).toEqual({
        revealed: 'Ada',
        inParallel: [true, false, 1, true],
        unqualified: true,
        w3c: true,
        badIndex: 'INVALID_INDEX',
        revoked: [false, false],
        notRevoked: true,
        roles: true,
        jobs,
      })
    })

    test("the listing and the ledger fit Credo's types", () => {
      const source = `${withModule}
        import { type AnonCredsRegistry, type TailsFileService } from '@credo-ts/anoncreds'
        import { type AgentContext, type Module } from '@credo-ts/core'
        import { CredoLedger } from 'anoncreds-napi/credo'
        declare const registries: [AnonCredsRegistry], tailsFileService: TailsFileService, agentContext: AgentContext
        export const module: Module = modules.anoncredsNapi
        export const ledger = new CredoLedger({ agentContext, registries, tailsFileService })`
      const options = ['--noEmit', '--strict', '--module', 'node16', '--lib', 'es2023', '--skipLibCheck']
      return inProject({ packages, files: { 'main.mts': source } }, [
        require.resolve('typescript/bin/tsc'),
        ...options,
        'main.mts',
      ])
    })
  })
}
