const { MemoryStore } = require('anoncreds-napi')
const {
  EmbeddedChain,
  Identity,
  Issuer,
  Owner,
  RevocationList,
  Verifier,
} = require('anoncreds-napi/ontology')
const fixture = require('../fixtures/ontology/version-1.json')
const { claims, withCode } = require('./support')

test('a store and messages from the first version still work', async () => {
  const store = new MemoryStore()
  await store.commit(fixture.records)
  const chain = new EmbeddedChain({ store })
  const load = (name) => Identity.load({ store, name })
  const issuer = new Issuer({ identity: await load('university'), chain, contract: chain.contract, store })
  const owner = new Owner({ identity: await load('student'), chain })
  const verifier = new Verifier({ chain, trustedIssuers: [issuer.id], trustedContracts: [chain.contract] })
  const { request, sealed, countersignature } = fixture

  expect((await verifier.verify({ token: fixture.issued })).verified).toBe(true)
  expect((await verifier.verify({ token: fixture.revoked })).reason).toEqual(withCode('REVOKED', /contract/))
  expect((await owner.open({ request, sealed })).claims).toEqual(claims)
  await expect(issuer.respond({ request, context: 'a', claims })).rejects.toEqual(
    withCode('INVALID_REQUEST', /answered/),
  )
  expect((await verifier.verify({ token: await issuer.attest({ countersignature }) })).verified).toBe(true)

  const { url, revoked } = RevocationList.parse(fixture.list)
  expect(revoked).toEqual([{ id: 'revoked', revokedAt: expect.any(Number) }])
  expect((await issuer.revocationList({ url })).revoked).toEqual(revoked)
})

test('a record from a later version is refused', async () => {
  const store = new MemoryStore()
  await store.commit(
    fixture.records.map((record) => ({
      ...record,
      value: record.value.replace('"version":1', '"version":2'),
    })),
  )
  await expect(Identity.load({ store, name: 'student' })).rejects.toEqual(withCode('STORE_DAMAGED'))
})
