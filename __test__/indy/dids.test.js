const api = require('anoncreds-napi')
const { keys, IDENTITY, wire } = require('../support/world')

const SHORT = 'NcYxiDXkpYi6ov5FcYDi1e'
const LONG = 'CnEDk9HrMnmiHXEV1WFgbVCRteYnPqsJwrTdcZaNhFVW'

/** The identity's key as Indy stores it: under this DID, and without `issuerId`. */
function onIndy(did) {
  const [schemaId, definitionId] = [`${did}:2:identity:1.0`, `${did}:3:CL:12:default`]
  const { name, version, attrNames } = keys.identity.schema
  const schema = { ver: '1.0', id: schemaId, name, version, attrNames, seqNo: 12 }
  const { type, tag, value } = keys.identity.definition
  const definition = { ver: '1.0', id: definitionId, schemaId: '12', type, tag, value }
  const ledger = api.MemoryLedger.fromJSON({
    schemas: { [schemaId]: schema },
    credentialDefinitions: { [definitionId]: definition },
  })
  const offer = api.CredentialOffer.create({ schemaId, definitionId, keyProof: keys.identity.keyProof })
  return { definitionId, definition, ledger, offer }
}

describe.each([SHORT, LONG])('under the DID %s', (did) => {
  const { definitionId, definition, ledger, offer } = onIndy(did)

  test('a credential is issued, and meets a restriction in either spelling', async () => {
    const holder = new api.Holder({ ledger })
    const request = await holder.request({ offer })
    const { privateKey } = keys.identity
    await holder.accept({
      request,
      credential: await api.Credential.issue({ definition, privateKey, offer, request, values: IDENTITY }),
    })
    const qualified = api.indy.qualifyId({ id: definitionId, namespace: 'sovrin' })
    expect(api.indy.unqualifyId(qualified)).toBe(definitionId)
    for (const from of [{ issuerId: did }, { definitionId: qualified }]) {
      const asked = api.PresentationRequest.create({ from, reveal: ['name'] })
      const presentation = await holder.present({ request: asked })
      expect(await api.verifyPresentation({ request: asked, presentation, ledger })).toMatchObject({
        credentials: [{ issuerId: did }],
      })
    }
  })

  test('each request has a new `prover_did`, unless the caller gives one', async () => {
    const holder = new api.Holder({ ledger })
    const [first, second] = wire([await holder.request({ offer }), await holder.request({ offer })])
    expect(first.prover_did).toMatch(/^[1-9A-HJ-NP-Za-km-z]{21,22}$/)
    expect(first.prover_did).not.toBe(second.prover_did)
    expect(first).not.toHaveProperty('entropy')
    const linkSecret = api.LinkSecret.create()
    const { request } = await api.CredentialRequest.create({
      definition,
      offer,
      linkSecret,
      proverDid: SHORT,
    })
    expect(wire(request).prover_did).toBe(SHORT)
  })
})

test('any other offer is answered with `entropy`', async () => {
  const { schemaId, definitionId, definition, keyProof } = keys.identity
  const offer = api.CredentialOffer.create({ schemaId, definitionId, keyProof })
  const { request } = await api.CredentialRequest.create({
    definition,
    offer,
    linkSecret: api.LinkSecret.create(),
  })
  expect(wire(request)).toHaveProperty('entropy')
  expect(wire(request)).not.toHaveProperty('prover_did')
})
