const { inspect } = require('node:util')
const { bls12_381: bls } = require('@noble/curves/bls12-381')
const bbs = require('anoncreds-napi/bbs')
const { VALUES, coded, elements, issue, outcome, overwrite, wire } = require('./support')

const hex = (text) => Buffer.from(text, 'hex')
const ORDER = hex(bls.fields.Fr.ORDER.toString(16))
const BAD_G1 = {
  'the identity': hex('c0'.padEnd(96, '0')),
  // y² = x³ + 4 has a solution for x = 4, and none for x = 1.
  'outside the subgroup': hex('80'.padEnd(95, '0') + '4'),
  'off the curve': hex('80'.padEnd(95, '0') + '1'),
  'not reduced': hex('9f'.padEnd(96, 'f')),
}

let flow, shown
beforeAll(async () => {
  flow = await issue()
  shown = await flow.present(['name'])
})
const verdict = async (presentation) => outcome(await bbs.Presentation.verify({ ...shown, presentation }))

/** Each form: how it is read, an example, its field of bytes, and how many points of G1 that starts with. */
const forms = () => [
  [bbs.IssuerPublicKey.fromJSON, wire(flow.publicKey)],
  [bbs.CredentialOffer.fromJSON, wire(flow.offer)],
  [bbs.PresentationRequest.fromJSON, shown.request],
  [bbs.CredentialRequest.fromJSON, wire(flow.asked), 'proof', 1],
  [bbs.Credential.fromJSON, wire(flow.credential), 'signature', 1],
  [bbs.Presentation.fromJSON, shown.presentation, 'proof', 4],
  [bbs.IssuerSecretKey.import, flow.secretKey.export(), 'secret', 0],
  [bbs.LinkSecret.import, flow.linkSecret.export(), 'secret', 0],
  [bbs.RequestBlinding.import, flow.blinding.export(), 'secret', 0],
  [bbs.HeldCredential.import, flow.held.export(), 'secret', 2],
]

describe('reading', () => {
  test('the sample that is outside the subgroup is on the curve', () => {
    const point = bls.G1.Point.fromAffine({ x: 4n, y: bls.fields.Fp.sqrt(68n) })
    expect(point.isTorsionFree()).toBe(false)
  })

  test('refuses a bad point or scalar in every place', () => {
    for (const [read, json, field, points] of forms().filter(([, , field]) => field))
      for (const { offset, bytes } of elements(json[field], points))
        for (const bad of bytes.length === 48 ? Object.values(BAD_G1) : [ORDER])
          expect(() => read({ ...json, [field]: overwrite(json[field], offset, bad) })).toThrow(
            coded('MALFORMED'),
          )
  })

  test('refuses a key with a bad point, a false proof or other names', () => {
    const json = wire(flow.publicKey)
    const read = (change) => () => bbs.IssuerPublicKey.fromJSON({ ...json, ...change })
    // The identity of G2, and the point with x = 2, which is on the curve but outside the subgroup.
    for (const bad of [hex('c0'.padEnd(192, '0')), hex('80'.padEnd(191, '0') + '2')])
      expect(read({ key: overwrite(json.key, 0, bad) })).toThrow(coded('MALFORMED'))
    for (const bad of Object.values(BAD_G1))
      expect(read({ key: overwrite(json.key, 96, bad) })).toThrow(coded('MALFORMED'))
    expect(read({ attributes: [] })).toThrow(coded('MALFORMED'))

    const [g1, g2] = [bls.G1.Point.BASE.toBytes(true), bls.G2.Point.BASE.toBytes(true)]
    for (const [offset, bytes] of [
      [0, g2],
      [96, g1],
      [144, Buffer.alloc(32)],
      [176, Buffer.alloc(32)],
    ])
      expect(read({ key: overwrite(json.key, offset, bytes) })).toThrow(coded('WEAK_KEY'))
    for (const attributes of [[...json.attributes].reverse(), ['nam', 'eage', 'adult', 'city'], ['name']])
      expect(read({ attributes })).toThrow(coded('WEAK_KEY'))
  })

  test('refuses a field that is missing, extra or of the wrong kind', () => {
    for (const [read, json] of forms()) {
      expect(() => read(json)).not.toThrow()
      const bad = [
        undefined,
        null,
        JSON.stringify(json).slice(1),
        [],
        { ...json, extra: 1 },
        { ...json, version: 2 },
      ]
      for (const field of Object.keys(json)) {
        bad.push(Object.fromEntries(Object.entries(json).filter(([name]) => name !== field)))
        bad.push(...[null, -1.5, [null], '\ud800'].map((value) => ({ ...json, [field]: value })))
      }
      for (const value of bad) expect(() => read(value)).toThrow(coded('MALFORMED'))
    }
  })

  test('a malformed presentation is a result, not an error', async () => {
    const { presentation } = shown
    const { proof } = presentation
    const proofs = ['', `${proof}=`, ` ${proof}`, proof.slice(0, -4), `${proof}AAAA`, 'A'.repeat(1e6)]
    const names = [null, 1.5, {}, ['Ada'], 2 ** 53, '\udc00', 'x'.repeat(2 ** 20 + 1)]
    for (const bad of [
      undefined,
      'text',
      flow.credential,
      Object.create(bbs.Presentation.prototype),
      { ...presentation, proof: overwrite(proof, 0, BAD_G1['the identity']) },
      ...proofs.map((proof) => ({ ...presentation, proof })),
      ...names.map((name) => ({ ...presentation, revealed: { name } })),
    ])
      expect(await verdict(bad)).toBe('MALFORMED_PRESENTATION')
  })
})

describe("a caller's mistakes", () => {
  test('attributes', async () => {
    const generate = (attributes) => expect(bbs.IssuerSecretKey.generate({ attributes })).rejects
    for (const bad of [undefined, 'name', [], [''], ['a', 'a'], [1], ['\ud800'], new Array(2)])
      await generate(bad).toEqual(coded('INVALID_ARGUMENT'))
    for (const bad of [['é'.repeat(129)], Array.from({ length: 257 }, (_, index) => `a${index}`)])
      await generate(bad).toEqual(coded('LIMIT_EXCEEDED'))
  })

  test('values', async () => {
    const { secretKey, offer, asked } = flow
    const sign = (values) => bbs.Credential.issue({ secretKey, offer, request: asked, values })
    const ages = [undefined, null, 1.5, NaN, 2 ** 53, 1n, new Date(0), '\ud800']
    for (const bad of [
      undefined,
      { name: 'Ada' },
      { ...VALUES, extra: 1 },
      ...ages.map((age) => ({ ...VALUES, age })),
    ])
      await expect(sign(bad)).rejects.toEqual(coded('INVALID_VALUE'))
    const large = { ...VALUES, name: 'x'.repeat(2 ** 20 - VALUES.city.length) }
    expect((await sign(large)).values).toEqual(large)
    await expect(sign({ ...large, age: '1' })).rejects.toEqual(coded('LIMIT_EXCEEDED'))
    expect((await sign({ ...VALUES, age: -0 })).values.age).toBe(0)
  })

  test('requests', () => {
    const from = { keyId: flow.publicKey.id }
    const create = (options) => () => bbs.PresentationRequest.create({ from, ...options })
    for (const bad of [
      ...[undefined, [], from.keyId, { keyId: 'short' }, { definitionId: from.keyId }].map((from) => ({
        from,
      })),
      ...[0, 1.5, '60', 367 * 86400].map((expiresIn) => ({ expiresIn })),
      { reveal: ['a', 'a'] },
      { context: 1 },
      { prove: [['age', '>=', 18]] },
    ])
      expect(create(bad)).toThrow(coded('INVALID_ARGUMENT'))
    for (const bad of [{ from: new Array(65).fill(from) }, { context: 'x'.repeat(4097) }])
      expect(create(bad)).toThrow(coded('LIMIT_EXCEEDED'))
  })

  test('objects that do not belong together', async () => {
    const stranger = await issue()
    const { request } = shown
    const present = (options) =>
      expect(
        bbs.Presentation.create({ request, credential: flow.held, linkSecret: flow.linkSecret, ...options }),
      ).rejects
    const edited = bbs.HeldCredential.import({ ...flow.held.export(), values: { ...VALUES, age: 29 } })
    await present({ credential: edited }).toEqual(coded('MISMATCH'))
    await present({ linkSecret: stranger.linkSecret }).toEqual(coded('MISMATCH'))
    await present({ linkSecret: flow.blinding }).toEqual(coded('INVALID_ARGUMENT'))
    await present({ credential: flow.credential }).toEqual(coded('INVALID_ARGUMENT'))
    await present({ credential: stranger.held }).toEqual(coded('CANNOT_PRESENT'))

    const signing = { secretKey: stranger.secretKey, offer: flow.offer, request: flow.asked, values: VALUES }
    await expect(bbs.Credential.issue(signing)).rejects.toEqual(coded('MISMATCH'))
    const halves = { ...flow.secretKey.export(), publicKey: wire(stranger.publicKey) }
    expect(() => bbs.IssuerSecretKey.import(halves)).toThrow(coded('MISMATCH'))
    await expect(bbs.Presentation.verify({ ...shown, keys: [stranger.publicKey] })).rejects.toEqual(
      coded('NOT_FOUND'),
    )
  })

  test('a link secret of zero', () => {
    const exported = { ...flow.linkSecret.export(), secret: 'A'.repeat(43) }
    expect(() => bbs.LinkSecret.import(exported)).toThrow(coded('MALFORMED'))
  })
})

test('secrets print as [redacted]', () => {
  for (const secret of [flow.secretKey, flow.linkSecret, flow.blinding, flow.held]) {
    expect([inspect(secret), `${secret}`, wire(secret)]).toEqual(new Array(3).fill('[redacted]'))
    const raw = inspect(secret, { customInspect: false, showHidden: true, depth: null })
    expect(raw).not.toContain(secret.export().secret)
  }
})

test('objects do not follow changes to what they were made from', async () => {
  const presentation = wire(shown.presentation)
  const verifying = bbs.Presentation.verify({ ...shown, presentation })
  presentation.revealed.name = 'Eve'
  const { attributes } = await verifying
  expect(attributes).toEqual({ name: 'Ada' })
  for (const object of [attributes, flow.publicKey, flow.publicKey.attributes, flow.offer, flow.held.values])
    expect(Object.isFrozen(object)).toBe(true)
})
