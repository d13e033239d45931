const { mkdtempSync, rmSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { SqliteStore } = require('anoncreds-napi')
const { EmbeddedChain, Identity, Issuer, Verifier } = require('anoncreds-napi/ontology')
const { claims, context } = require('./support')

const folder = mkdtempSync(join(tmpdir(), 'ontology-'))
afterAll(() => rmSync(folder, { recursive: true }))

/** One run of a program that keeps nothing but the file. */
async function run(step) {
  const store = await SqliteStore.open({ path: join(folder, 'store.db'), key: Buffer.alloc(32, 1) })
  try {
    const chain = new EmbeddedChain({ store })
    const identity = await Identity.load({ store, name: 'issuer' })
    return await step({
      store,
      chain,
      issuer: identity && new Issuer({ identity, chain, contract: chain.contract, store }),
    })
  } finally {
    await store.close()
  }
}

test('each step can start afresh on a SQLite file, even several at once', async () => {
  await run(async ({ store, chain }) => {
    const identity = Identity.generate()
    await identity.save({ store, name: 'issuer' })
    await chain.register({ identity })
  })
  const issue = () => run(({ issuer }) => issuer.issue({ subject: issuer.id, context, claims }))
  const verify = (token) =>
    run(({ chain, issuer }) =>
      new Verifier({ chain, trustedIssuers: [issuer.id], trustedContracts: [chain.contract] }).verify({
        token: String(token),
      }),
    )
  const tokens = await Promise.all([issue(), issue(), issue()])
  await run(({ issuer }) => issuer.revoke({ credentialId: tokens[1].id }))
  const results = await Promise.all(tokens.map(verify))
  expect(results.map(({ verified, reason }) => verified || reason.code)).toEqual([true, 'REVOKED', true])
})
