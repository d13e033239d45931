const { readFileSync } = require('node:fs')
const { importStore } = require('anoncreds-napi')
const { audit, slot } = require('./audit')
const { issueOne, partiesOn, provesUnrevoked, publishRevocable } = require('./parties')
const { describeDurable, fails, fixturePath, KEY, open } = require('./places')

const known = JSON.parse(readFileSync(fixturePath('roles-v1.json'), 'utf8'))

// The clock runs on from the moment of freezing, so that the open offer and request never expire.
beforeEach(() => {
  const start = performance.now()
  jest.spyOn(Date, 'now').mockImplementation(() => known.frozenAt + Math.floor(performance.now() - start))
})
afterEach(() => jest.restoreAllMocks())

describeDurable("the roles' records of version 1", (newPlace) => {
  test('go on issuing, presenting and revoking', async () => {
    const { definitionId, held, unaccepted, offer, request } = known
    const store = await open(newPlace())
    await importStore({ store, path: fixturePath('roles-v1.bin'), key: KEY })
    const parties = partiesOn(store)
    const { issuer, holder, verifier } = parties
    expect(await publishRevocable(parties, 8)).toBe(definitionId)

    const presentation = await holder.present({ request })
    expect(await verifier.verify({ request, presentation })).toMatchObject({ verified: true })
    expect(await verifier.verify({ request, presentation })).toMatchObject({
      reason: { code: 'REQUEST_NOT_OPEN' },
    })
    await fails(provesUnrevoked(parties, held[0].credentialId), 'CREDENTIAL_REVOKED')

    await holder.accept({ request: unaccepted.request, credential: unaccepted.credential })
    const answer = await holder.request({ offer })
    const { credential } = await issuer.issue({ offer, request: answer, values: { number: 50 } })
    await holder.accept({ request: answer, credential })
    const listed = await holder.list({ query: { cred_def_id: definitionId } })
    expect(listed.map(({ values }) => values.number)).toEqual(['50', '40', '30', '20', '10'])

    const issued = [
      ...held,
      unaccepted,
      { registryId: credential.registryId, index: credential.revocationIndex },
    ]
    for (const number of [60, 70, 80]) issued.push(await issueOne(parties, definitionId, number))
    // An imported issuer carries on from a fresh registry.
    expect(issued.map(({ index }) => index)).toEqual([1, 2, 3, 4, 1, 2, 3, 4])
    expect(issued[4].registryId).not.toBe(issued[3].registryId)

    await issuer.revoke({ revocationId: held[2].revocationId })
    await fails(provesUnrevoked(parties, held[2].credentialId), 'CREDENTIAL_REVOKED')
    expect(await provesUnrevoked(parties, held[1].credentialId)).toBe(true)
    expect(await audit(store, issued)).toEqual([held[0], held[2]].map(slot))
    await issuer.flush()
  })
})
