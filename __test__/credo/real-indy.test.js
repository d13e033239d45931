const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { inProject } = require('../compat/project')
const { describeWithPeer, peerPath } = require('../support/outside')

describeWithPeer('credo-indy')("Credo's Indy registry", () => {
  test('carries the roles, and its outages are not taken for absence', async () => {
    const packages = Object.fromEntries(
      ['@credo-ts', '@hyperledger'].map((scope) => [scope, peerPath('credo-indy', 'node_modules', scope)]),
    )
    const files = {
      'story.mjs': readFileSync(join(__dirname, 'real-indy.mjs')),
      'memory.cjs': readFileSync(join(__dirname, 'memory.js')),
    }
    expect(JSON.parse(await inProject({ packages, files }, ['story.mjs']))).toEqual({
      verified: true,
      present: Array(4).fill('found'),
      absent: Array(4).fill('nothing'),
      outage: Array(6).fill('LEDGER_UNAVAILABLE'),
      revoked: 'CREDENTIAL_REVOKED',
      fromDeltas: [0, 1, 0, 0, 0, 0, 0, 0],
    })
  })
})
