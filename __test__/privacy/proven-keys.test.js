// Key proofs from the issuer, through a ledger, to the wallet.
const { auditDefinition, Holder, Issuer, MemoryLedger, MemoryStore } = require('anoncreds-napi')
const { give, makeParties, wrapLedger } = require('../support/parties')
const { keys, wire, withCode } = require('../support/world')

const ADA = { name: 'Ada', age: 28 }
let parties, ledger, definitionId, proof

beforeAll(async () => {
  parties = await makeParties()
  ;({ ledger, definitionId } = parties)
  proof = wire(await ledger.getKeyPrivacyProof(definitionId))
})

const withProof = (getKeyPrivacyProof) => wrapLedger(ledger, { getKeyPrivacyProof })
const ask = () => parties.verifier.request({ from: { definitionId }, reveal: ['name'] })
const offer = () => parties.issuer.offer({ definitionId })

test('a new key is proven, and the wallet says so wherever it names the credential', async () => {
  expect(await auditDefinition({ ledger, definitionId })).toMatchObject({ proven: true, status: 'proven' })
  const holder = new Holder({ ledger, requireProvenKeys: true })
  const held = await give({ ...parties, holder }, ADA)
  const request = await ask()
  const { disclosures, referents } = await holder.preview({ request })
  const described = [held, ...(await holder.list()), disclosures[0].credential, referents[0].candidates[0]]
  expect(described.map(({ keyProven }) => keyProven)).toEqual([true, true, true, true])
  const presentation = await holder.present({ request })
  expect(await parties.verifier.verify({ request, presentation })).toMatchObject({ verified: true })
})

test('a wallet fetches the proof once for a key, even after a restart, and never to present', async () => {
  const [fetch, store] = [jest.fn(async () => proof), new MemoryStore()]
  for (let start = 0; start < 2; start++) {
    const holder = new Holder({ ledger: withProof(fetch), store })
    expect(await give({ ...parties, holder }, ADA)).toMatchObject({ keyProven: true })
    expect(await holder.auditKey({ definitionId })).toMatchObject({ proven: true })
    await holder.present({ request: await ask() })
  }
  expect(fetch).toHaveBeenCalledTimes(1)

  // A store encrypts values and tags, but not ids.
  const { keyFingerprint } = await ledger.getDefinition(definitionId)
  for (const collection of await store.collections())
    for (const { id } of await store.find(collection)) expect(id).not.toContain(keyFingerprint.slice(0, 16))
})

describe.each([
  ['a ledger without the method', 'no-proof', () => undefined],
  ['no proof', 'no-proof', () => async () => undefined],
  [
    'a false proof',
    'invalid-proof',
    () => async () => ({ ...proof, responses: proof.responses.toReversed() }),
  ],
  ['an unreadable proof', 'invalid-proof', () => async () => ({ version: 1 })],
])('with %s', (_, status, method) => {
  test('the key works, marked unproven', async () => {
    const holder = new Holder({ ledger: withProof(method()) })
    expect(await holder.auditKey({ definitionId })).toMatchObject({ proven: false, status })
    expect(await give({ ...parties, holder }, ADA)).toMatchObject({ keyProven: false })
    const request = await ask()
    expect((await holder.preview({ request })).disclosures[0].credential.keyProven).toBe(false)
    const presentation = await holder.present({ request })
    expect(await parties.verifier.verify({ request, presentation })).toMatchObject({ verified: true })
  })

  test('`requireProvenKeys` refuses it at every way in and out', async () => {
    const [unproven, store] = [withProof(method()), new MemoryStore()]
    const [lax, strict] = [false, true].map(
      (requireProvenKeys) => new Holder({ ledger: unproven, store, requireProvenKeys }),
    )
    const refusal = withCode('UNPROVEN_KEY', 'requireProvenKeys')
    const offered = await offer()
    await expect(strict.request({ offer: offered })).rejects.toEqual(refusal)
    expect(await store.collections()).toEqual([])

    const request = await lax.request({ offer: offered })
    const { credential } = await parties.issuer.issue({ offer: offered, request, values: ADA })
    await expect(strict.accept({ request, credential })).rejects.toEqual(refusal)
    const { credentialId } = await lax.accept({ request, credential })
    await expect(strict.importCredential(await lax.exportCredential({ credentialId }))).rejects.toEqual(
      refusal,
    )

    const question = await ask()
    expect(await strict.preview({ request: question })).toMatchObject({
      canPresent: false,
      obstacles: [{ credentialId, cause: { kind: 'unproven-key' } }],
      referents: [{ candidates: [] }],
    })
    for (const use of [{}, { name: credentialId }])
      await expect(strict.present({ request: question, use })).rejects.toEqual(
        withCode('CANNOT_PRESENT', 'not proven'),
      )
  })
})

test('a proof that cannot be fetched stops only a wallet that requires it, and counts once it can be', async () => {
  let isDown = true
  const flaky = withProof(async () => (isDown ? Promise.reject(new Error('down')) : proof))
  const holder = new Holder({ ledger: flaky })
  const unavailable = withCode('LEDGER_UNAVAILABLE')
  await expect(
    new Holder({ ledger: flaky, requireProvenKeys: true }).request({ offer: await offer() }),
  ).rejects.toEqual(unavailable)
  await expect(holder.auditKey({ definitionId })).rejects.toEqual(unavailable)
  const { credentialId, keyProven, request, credential } = await give({ ...parties, holder }, ADA)
  expect(keyProven).toBe(false)

  isDown = false
  await holder.auditKey({ definitionId })
  expect(await holder.list({ query: { cred_def_id: definitionId } })).toMatchObject([
    { credentialId, keyProven: true },
  ])
  expect(await holder.accept({ request, credential })).toMatchObject({ credentialId })
})

test('a ledger that gives an id another key gets no presentation, and no credit for the first key', async () => {
  const definition = wire(await ledger.getDefinition(definitionId))
  const holder = new Holder({
    ledger: wrapLedger(ledger, {
      getDefinition: async () => definition,
      getKeyPrivacyProof: async () => proof,
    }),
  })
  await give({ ...parties, holder }, ADA)
  const { primary } = definition.value
  primary.s = String(BigInt(primary.s) ** 2n % BigInt(primary.n))
  await expect(holder.present({ request: await ask() })).rejects.toEqual(withCode('MISMATCH', 'another key'))
  expect(await holder.auditKey({ definitionId })).toMatchObject({ status: 'invalid-proof' })
})

test('a proof does not make up for a weak key', async () => {
  const weak = wire(keys.identity.definition)
  weak.value.primary.z = weak.value.primary.s
  const known = MemoryLedger.fromJSON({ credentialDefinitions: { weak }, keyPrivacyProofs: { weak: proof } })
  expect(await auditDefinition({ ledger: known, definitionId: 'weak' })).toMatchObject({
    proven: false,
    status: 'weak-key',
  })
  await expect(auditDefinition({ ledger: known, definitionId })).rejects.toEqual(withCode('NOT_FOUND'))
})

describe('the issuer', () => {
  /** An issuer whose publisher has `publishKeyPrivacyProof` replaced. */
  async function issuerWith(replace) {
    const own = new MemoryLedger()
    const publisher = async (identity) => {
      const real = await own.publisher(identity)
      const bound = (name) => real[name]?.bind(real)
      const publishProof = replace(bound('publishKeyPrivacyProof'))
      return new Proxy(
        {},
        { get: (_, name) => (name === 'publishKeyPrivacyProof' ? publishProof : bound(name)) },
      )
    }
    const issuer = new Issuer({ id: 'did:example:club', ledger: wrapLedger(own, { publisher }) })
    const schemaId = await issuer.publishSchema({ name: 'card', version: '1', attributes: ['name'] })
    return { own, publish: () => issuer.publishDefinition({ schemaId }) }
  }

  test('publishes on a ledger that has no place for proofs', async () => {
    const { own, publish } = await issuerWith(() => undefined)
    expect(await auditDefinition({ ledger: own, definitionId: await publish() })).toMatchObject({
      status: 'no-proof',
    })
  })

  test('keeps a proof that it could not publish, and publishes it next time', async () => {
    const { own, publish } = await issuerWith((real) =>
      jest.fn(real).mockRejectedValueOnce(new Error('down')),
    )
    await expect(publish()).rejects.toEqual(withCode('LEDGER_UNAVAILABLE'))
    expect(await auditDefinition({ ledger: own, definitionId: await publish() })).toMatchObject({
      proven: true,
    })
  })
})
