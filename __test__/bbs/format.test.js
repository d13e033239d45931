const { MemoryStore } = require('anoncreds-napi')
const bbs = require('anoncreds-napi/bbs')
const stored = require('../fixtures/bbs/store-v1.json')
const vectors = require('../fixtures/bbs/vectors-v1.json')
const { seeded } = require('../support/random')
const docs = require('./from-docs')
const { VALUES, coded, issue, outcome, randomSubset, randomValues, wire } = require('./support')

afterEach(() => jest.restoreAllMocks())

describe('the frozen vectors', () => {
  const { publicKey, offer, credentialRequest, credential, secrets } = vectors
  const cases = vectors.presentations.map((vector) => [vector.title, vector])
  let key
  beforeAll(() => (key = docs.readKey(publicKey)))

  test.each(cases)('%s', async (_, { request, presentation, valid }) => {
    const result = await bbs.Presentation.verify({
      request,
      presentation,
      keys: [publicKey],
      at: vectors.time,
    })
    expect(outcome(result)).toBe(valid ? 'verified' : 'INVALID_PROOF')
    expect(docs.verifyPresentation(key, request, presentation)).toBe(valid)
  })

  test('the key and the issuance follow the docs', () => {
    expect([key.id, bbs.IssuerPublicKey.fromJSON(publicKey).id]).toEqual([vectors.keyId, vectors.keyId])
    expect([key.HRand, key.HSk, ...key.h].map((point) => point.toHex(true))).toEqual(vectors.generators)
    expect(docs.verifyCredentialRequest(key, offer, credentialRequest)).toBe(true)
    expect(docs.verifyCredential(key, credentialRequest, credential)).toBe(true)
  })

  test('every form is written as it was read', () => {
    const { request, presentation } = vectors.presentations[0]
    for (const [type, json] of [
      [bbs.IssuerPublicKey, publicKey],
      [bbs.CredentialOffer, offer],
      [bbs.CredentialRequest, credentialRequest],
      [bbs.Credential, credential],
      [bbs.PresentationRequest, request],
      [bbs.Presentation, presentation],
    ])
      expect(JSON.stringify(type.fromJSON(json))).toBe(JSON.stringify(json))
    for (const [name, exported] of Object.entries(secrets))
      expect(bbs[name].import(exported).export()).toEqual(exported)
  })

  test('the frozen request is signed, and the frozen credential unblinds to the same bytes', async () => {
    jest.spyOn(Date, 'now').mockReturnValue(vectors.time * 1000)
    const blinding = bbs.RequestBlinding.import(secrets.RequestBlinding)
    const linkSecret = bbs.LinkSecret.import(secrets.LinkSecret)
    const held = await bbs.HeldCredential.accept({ credential, blinding, linkSecret })
    expect(held.export()).toEqual(secrets.HeldCredential)

    const secretKey = bbs.IssuerSecretKey.import(secrets.IssuerSecretKey)
    const fresh = await bbs.Credential.issue({
      secretKey,
      offer,
      request: credentialRequest,
      values: held.values,
    })
    expect(docs.verifyCredential(key, credentialRequest, wire(fresh))).toBe(true)
  })
})

describe('a verifier written from the docs', () => {
  test.each([1, 5, 12])('accepts a fresh flow with %i attributes, and no other nonce', async (count) => {
    const random = seeded(`docs ${count}`)
    const values = randomValues(random, count)
    const { publicKey, offer, asked, credential, present } = await issue(values)
    const key = docs.readKey(wire(publicKey))
    expect(docs.verifyCredentialRequest(key, wire(offer), wire(asked))).toBe(true)
    expect(docs.verifyCredential(key, wire(asked), wire(credential))).toBe(true)
    const { request, presentation } = await present(randomSubset(random, Object.keys(values)), {
      context: 'Café',
    })
    expect(docs.verifyPresentation(key, request, presentation)).toBe(true)
    expect(docs.verifyPresentation(key, { ...request, nonce: offer.nonce }, presentation)).toBe(false)
  })

  test('agrees that only the pairings expose a credential that was never signed', async () => {
    const { publicKey, held, linkSecret, present } = await issue()
    const key = docs.readKey(wire(publicKey))
    const [A, ...rest] = docs.split(held.export().secret, [docs.G1, docs.G1])
    const [sk] = docs.split(linkSecret.export().secret, [])
    const secret = docs.heldSecret(key, [A.double(), ...rest], VALUES, sk)
    const credential = bbs.HeldCredential.import({ ...held.export(), secret })
    const { request, keys } = await present(['name'])
    const presentation = wire(await bbs.Presentation.create({ request, credential, linkSecret }))
    expect(docs.examinePresentation(key, request, presentation)).toEqual({ challenge: true, pairings: false })
    expect(outcome(await bbs.Presentation.verify({ request, presentation, keys }))).toBe('INVALID_PROOF')
  })
})

test('a store of the first version carries on where it stopped', async () => {
  jest.spyOn(Date, 'now').mockReturnValue((stored.time + 10) * 1000)
  const store = new MemoryStore()
  await store.commit(stored.records)
  const [issuer, holder] = [new bbs.Issuer({ store }), new bbs.Holder({ store })]
  const verifier = new bbs.Verifier({ keys: await issuer.keys(), store })
  const { offer, asked, request } = stored.open

  const result = await verifier.verify({ request, presentation: await holder.present({ request }) })
  expect(result.attributes).toEqual({ name: 'Ada' })
  const { credential } = await issuer.issue({ offer, request: asked, values: { name: 'Grace', age: 37 } })
  await holder.accept({ request: asked, credential })
  expect((await holder.list()).map(({ values }) => values.age)).toEqual([37, 28])
  await expect(issuer.issue({ offer, request: asked, values: {} })).rejects.toEqual(coded('OFFER_NOT_OPEN'))
})
