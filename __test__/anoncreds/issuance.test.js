const { createHash, generatePrimeSync } = require('node:crypto')
const { inspect } = require('node:util')
const api = require('anoncreds-napi')
const { OUTSIDE_SUBGROUP } = require('../support/twist')
const {
  IDENTITY,
  issue,
  keys,
  ledgerJson,
  LICENCE,
  makeRegistry,
  scratchFolder,
  startIssuance,
  wire,
  withCode,
} = require('../support/world')

const linkSecret = api.LinkSecret.create()
const folder = scratchFolder()
const hashed = (text) => BigInt(`0x${createHash('sha256').update(text).digest('hex')}`).toString()
const altered = (object, change) => {
  const copy = wire(object)
  change(copy)
  return copy
}

describe('encoding', () => {
  test.each([
    ['007', '007', '7'],
    ['0', '0', '0'],
    ['+5', '+5', '5'],
    [-(2 ** 31), '-2147483648', '-2147483648'],
    [12n, '12', '12'],
    [true, '1', '1'],
    [false, '0', '0'],
    [new Date('1815-12-10T23:59:59Z'), '18151210', '18151210'],
    ...['', '1.0', ' 5', '1_000', '2147483648', '小林 🙂'].map((text) => [text, text, hashed(text)]),
  ])('%p', (value, raw, encoded) => {
    expect(api.encodeValues({ 'Birth _DateInt': value })).toEqual({ 'Birth _DateInt': { raw, encoded } })
  })

  test.each([[undefined], [null], [1.5], [NaN], [2 ** 53], [{}], [[]], [new Date(0)], ['\ud800']])(
    '%p is refused',
    (value) => {
      expect(() => api.encodeValues({ a: value })).toThrow(withCode('INVALID_VALUE', '"a"'))
    },
  )
})

test.each([[['First Name', 'firstname']], [['Master_Secret']], [[' ']], [[]]])(
  'the attributes %j are refused',
  (attributes) => {
    expect(() =>
      api.Schema.create({ issuerId: 'did:example:a', name: 'a', version: '1', attributes }),
    ).toThrow(withCode('MALFORMED'))
  },
)

describe('the holder refuses a key', () => {
  const { n } = keys.identity.definition.value.primary
  const prime = 2n * BigInt(keys.identity.privateKey.value.p_key.p) + 1n
  const withModulus = (modulus) => (key) => {
    key.n = String(modulus)
    const shrink = (base) => String(BigInt(base) >> 1100n)
    for (const name of ['s', 'z', 'rctxt']) key[name] = shrink(key[name])
    for (const name of Object.keys(key.r)) key.r[name] = shrink(key.r[name])
  }
  const mersenne = 2n ** 1279n - 1n

  test.each([
    ['with a short modulus', /short/, withModulus(mersenne)],
    ['with an even modulus', /even/, (key) => (key.n = String(BigInt(n) + 1n))],
    ['with a long modulus', /too long/, withModulus(mersenne * prime)],
    [
      'with a small factor',
      /small factor/,
      withModulus(16381n * mersenne * generatePrimeSync(756, { bigint: true })),
    ],
    ['whose modulus is prime', /prime/, withModulus(2n ** 2048n - 1557n)],
    ['whose modulus is a square', /prime/, withModulus(prime * prime)],
    ['with a base of -1', /degenerate/, (key) => (key.s = String(BigInt(n) - 1n))],
    ['with a base of 1 modulo a factor', /degenerate/, (key) => (key.r.age = String(prime + 1n))],
  ])('%s', async (_, message, change) => {
    const definition = altered(keys.identity.definition, ({ value }) => change(value.primary))
    await expect(startIssuance({ ...keys.identity, definition }, linkSecret)).rejects.toEqual(
      withCode('WEAK_KEY', message),
    )
  })

  test('with a point outside its group', async () => {
    const definition = altered(
      keys.licence.definition,
      ({ value }) => (value.revocation.h_cap = OUTSIDE_SUBGROUP),
    )
    await expect(startIssuance({ ...keys.licence, definition }, linkSecret)).rejects.toEqual(
      withCode('WEAK_KEY'),
    )
  })

  test('whose correctness proof is false', async () => {
    const keyProof = { ...keys.identity.keyProof, c: '1' }
    await expect(startIssuance({ ...keys.identity, keyProof }, linkSecret)).rejects.toEqual(
      withCode('INVALID_OFFER'),
    )
  })
})

describe('signing and accepting', () => {
  let signing, accepting, issued
  beforeAll(async () => {
    ;({ signing, accepting } = await startIssuance(keys.identity, linkSecret))
    issued = await api.Credential.issue({ ...signing, values: IDENTITY })
  })

  test.each([
    ['a missing value', { name: 'Ada' }, /no value for "age", "balance", "zipcode"/],
    ['an unknown attribute', { ...IDENTITY, height: 1 }, /no attribute "height"/],
    [
      'an encoded value over 256 bits',
      { ...IDENTITY, name: { raw: 'a', encoded: String(2n ** 256n) } },
      /256 bits/,
    ],
  ])('the issuer refuses %s', (_, values, message) =>
    expect(api.Credential.issue({ ...signing, values })).rejects.toEqual(withCode('INVALID_VALUE', message)),
  )

  test.each([
    ['for another definition', /another/, (request) => (request.cred_def_id += '0')],
    [
      'that hides an attribute',
      /nothing else/,
      (request) => request.blinded_ms.hidden_attributes.push('age'),
    ],
    ['with no response', /nothing else/, (request) => (request.blinded_ms_correctness_proof.m_caps = {})],
    ['with a commitment', /nothing else/, (request) => (request.blinded_ms.committed_attributes.age = '2')],
    [
      'with an overlong link secret',
      /range/,
      (request) => (request.blinded_ms_correctness_proof.m_caps.master_secret = String(2n ** 594n)),
    ],
    ['that blinds with zero', /fit/, (request) => (request.blinded_ms.u = '0')],
    ['whose proof is false', /does not hold/, (request) => (request.blinded_ms_correctness_proof.c = '1')],
  ])('the issuer refuses a request %s', (_, message, change) =>
    expect(
      api.Credential.issue({ ...signing, request: altered(signing.request, change), values: IDENTITY }),
    ).rejects.toEqual(withCode('INVALID_REQUEST', message)),
  )

  test("the issuer refuses another definition's private key", () =>
    expect(
      api.Credential.issue({ ...signing, privateKey: keys.licence.privateKey, values: IDENTITY }),
    ).rejects.toEqual(withCode('MISMATCH')))

  test.each([
    ['raw and encoded disagree', 'INVALID_VALUE', (credential) => (credential.values.name.raw = 'Eve')],
    [
      'a value was changed',
      'INVALID_CREDENTIAL',
      (credential) => (credential.values.age = { raw: '29', encoded: '29' }),
    ],
    ['a value is missing', 'INVALID_VALUE', (credential) => delete credential.values.age],
    [
      'it names a registry without being in one',
      'INVALID_CREDENTIAL',
      (credential) => (credential.rev_reg_id = 'did:example:a'),
    ],
  ])('the holder refuses a credential where %s', (_, code, change) =>
    expect(api.Credential.fromJSON(altered(issued, change)).accept(accepting)).rejects.toEqual(
      withCode(code),
    ),
  )

  test.each(['e', 'v', 'm_2'])('the holder refuses an overlong %s, which could mark it', (field) => {
    const credential = altered(issued, ({ signature }) => (signature.p_credential[field] += '0'.repeat(20)))
    return expect(api.Credential.fromJSON(credential).accept(accepting)).rejects.toEqual(
      withCode('INVALID_CREDENTIAL', 'out of range'),
    )
  })

  test('the holder refuses it under another link secret', () =>
    expect(issued.accept({ ...accepting, linkSecret: api.LinkSecret.create() })).rejects.toEqual(
      withCode('INVALID_CREDENTIAL'),
    ))

  test('a private encoding is accepted only when asked, and has no W3C form', async () => {
    const credential = await api.Credential.issue({
      ...signing,
      values: { ...IDENTITY, name: { raw: 'Ada', encoded: '1' } },
    })
    await expect(credential.accept(accepting)).rejects.toEqual(withCode('INVALID_VALUE'))
    expect(
      (await credential.accept({ ...accepting, dangerouslyAcceptUnprovenRawValues: true })).values.name,
    ).toBe('Ada')
    expect(() => api.W3cCredential.fromLegacy({ credential, issuerId: 'did:example:city' })).toThrow(
      withCode('INVALID_VALUE'),
    )
  })

  test.each(['1.1', '2.0'])('W3C %s keeps values as they were given', async (version) => {
    const values = { name: '175', age: 28, 'Zip Code': '00501', balance: -250 }
    const json = wire(await api.W3cCredential.issue({ ...signing, values, version }))
    expect(json.credentialSubject).toEqual(values)
    expect('issuanceDate' in json).toBe(version === '1.1')

    json.proof.push({ cryptosuite: 'eddsa-rdfc-2022' })
    const credential = await api.W3cCredential.fromJSON({ ...json, id: 'urn:example:1' }).accept(accepting)
    expect(credential.toJSON()).toMatchObject({
      id: 'urn:example:1',
      proof: [{ cryptosuite: 'anoncreds-2023' }, json.proof[1]],
    })
    const back = api.W3cCredential.fromLegacy({
      credential: credential.toLegacy(),
      issuerId: json.issuer,
      version,
    })
    expect(back.toLegacy().toJSON()).toEqual(credential.toLegacy().toJSON())

    const request = api.PresentationRequest.create({
      from: { issuerId: json.issuer },
      reveal: Object.keys(values),
    })
    const credentials = [{ credential, definition: signing.definition, reveal: Object.keys(values) }]
    const presentation = await api.W3cPresentation.create({ request, linkSecret, credentials, version })
    expect(JSON.stringify(presentation)).not.toContain('urn:example:1')
    const result = await api.verifyPresentation({
      request,
      presentation: JSON.stringify(presentation),
      ledger: api.MemoryLedger.fromJSON(ledgerJson()),
    })
    expect(
      Object.values(result.attributes)
        .map(({ value }) => value)
        .sort(),
    ).toEqual(['-250', '175', '28', '501'])
  })

  test('a W3C credential that names another issuer is refused', async () => {
    const json = wire(await api.W3cCredential.issue({ ...signing, values: IDENTITY }))
    await expect(
      api.W3cCredential.fromJSON({ ...json, issuer: 'did:example:other' }).accept(accepting),
    ).rejects.toEqual(withCode('INVALID_CREDENTIAL'))
  })

  test('a revocable credential needs its registry, at both ends', async () => {
    const { signing, accepting } = await startIssuance(keys.licence, linkSecret)
    await expect(api.Credential.issue({ ...signing, values: LICENCE })).rejects.toEqual(
      withCode('INVALID_ARGUMENT'),
    )
    const { registry, privateKey, list: statusList } = await makeRegistry(folder)
    const credential = await api.Credential.issue({
      ...signing,
      values: LICENCE,
      revocation: { registry, privateKey, statusList, index: 1 },
    })
    await expect(credential.accept(accepting)).rejects.toEqual(withCode('INVALID_ARGUMENT'))
    const marked = altered(
      credential,
      ({ signature }) => (signature.r_credential.witness_signature.u_i = OUTSIDE_SUBGROUP),
    )
    await expect(api.Credential.fromJSON(marked).accept({ ...accepting, registry })).rejects.toEqual(
      withCode('INVALID_CREDENTIAL'),
    )
  })

  test('secrets print as [redacted], and stay out of errors', () => {
    const secrets = [
      linkSecret,
      accepting.metadata,
      api.CredentialDefinitionPrivate.import(keys.identity.privateKey),
    ]
    for (const secret of secrets) {
      expect([inspect(secret, { showHidden: true }), JSON.stringify(secret), `${secret}`]).toEqual([
        '[redacted]',
        '"[redacted]"',
        '[redacted]',
      ])
    }
    const leaks = expect.objectContaining({
      code: 'MALFORMED',
      message: expect.not.stringContaining('31415926'),
    })
    for (const value of [
      '31415926',
      31415926,
      { p_key: { p: '31415926x', q: '1' } },
      { p_key: { p: 31415926 } },
    ]) {
      expect(() => api.CredentialDefinitionPrivate.import({ value })).toThrow(leaks)
    }
    expect(() => api.LinkSecret.import('31415926'.repeat(12))).toThrow(leaks)
  })
})

describe('predicates', () => {
  const prove = async (credential, predicate) => {
    const request = api.PresentationRequest.create({
      from: { issuerId: 'did:example:city' },
      prove: [predicate],
    })
    const credentials = [{ credential, definition: keys.identity.definition, prove: [predicate.join(' ')] }]
    const presentation = await api.Presentation.create({ request, linkSecret, credentials })
    return (
      await api.verifyPresentation({ request, presentation, ledger: api.MemoryLedger.fromJSON(ledgerJson()) })
    ).verified
  }
  let credential
  beforeAll(async () => (credential = await issue(keys.identity, linkSecret, IDENTITY)))

  test.each([
    ['age', '>=', 28],
    ['age', '>', 27],
    ['age', '<=', 28],
    ['age', '<', 29],
    ['balance', '<', -249],
    ['age', '<=', 2 ** 31 - 1],
  ])('%s %s %d holds', async (...predicate) => {
    expect(await prove(credential, predicate)).toBe(true)
  })

  test.each([
    ['age', '>', 28, 'does not meet'],
    ['age', '<', 28, 'does not meet'],
    ['name', '>', 0, 'not a 32-bit integer'],
    ['age', '>=', -(2 ** 31), '2\\^31 or more'],
    ['balance', '<=', 2 ** 31 - 1, '2\\^31 or more'],
  ])('%s %s %d is refused before any work', (name, operator, bound, message) =>
    expect(prove(credential, [name, operator, bound])).rejects.toEqual(withCode('CANNOT_PRESENT', message)),
  )
})
