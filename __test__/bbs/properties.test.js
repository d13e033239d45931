const { Credential, HeldCredential, IssuerSecretKey, Presentation } = require('anoncreds-napi/bbs')
const { seeded } = require('../support/random')
const {
  VALUES,
  coded,
  elements,
  issue,
  outcome,
  overwrite,
  randomSubset,
  randomValues,
  wire,
} = require('./support')

const only = (values, names) => Object.fromEntries(names.map((name) => [name, values[name]]))
const verdict = async (options) => outcome(await Presentation.verify(options))
const another = (value) => (typeof value === 'boolean' ? !value : value + 1)

describe('selective disclosure', () => {
  test('each of the 32 subsets of five attributes', async () => {
    const values = { ...VALUES, note: '' }
    const { present, publicKey } = await issue(values)
    for (let subset = 0; subset < 32; subset++) {
      const reveal = Object.keys(values).filter((_, index) => (subset >> index) & 1)
      const result = await Presentation.verify(await present(reveal))
      expect(result).toEqual({ verified: true, keyId: publicKey.id, attributes: only(values, reveal) })
    }
  })

  test.each([1, 2, 9, 27, 28, 33, 100, 256])('seeded subsets of %i seeded attributes', async (count) => {
    const random = seeded(`disclose ${count}`)
    const values = randomValues(random, count)
    const names = Object.keys(values)
    const { present } = await issue(values)
    for (const reveal of [[], names, randomSubset(random, names), randomSubset(random, names)]) {
      const shown = await present(reveal)
      expect(shown.presentation.revealed).toEqual(only(values, reveal))
      expect((await Presentation.verify(shown)).attributes).toEqual(only(values, reveal))
    }
  })

  test("names of Object's own members are ordinary names", async () => {
    const values = JSON.parse('{"__proto__":"a","constructor":"b","toString":"c"}')
    const shown = await (await issue(values)).present(['__proto__', 'constructor'])
    const { attributes } = await Presentation.verify(shown)
    expect(JSON.stringify(attributes)).toBe('{"__proto__":"a","constructor":"b"}')
    expect(await verdict({ ...shown, presentation: { ...shown.presentation, revealed: {} } })).toBe(
      'INVALID_PROOF',
    )
  })
})

describe.each([1, 2, 3, 4])('changes, seed %i', (seed) => {
  const random = seeded(`change ${seed}`)
  const values = randomValues(random, 4 + random.below(5))
  const [first, second, hiddenName, ...rest] = Object.keys(values)
  const reveal = [second, ...randomSubset(random, rest), first]
  let flow, shown, other
  beforeAll(async () => {
    flow = await issue(values)
    shown = await flow.present(reveal, { context: 'shop' })
    other = await flow.present(reveal, { context: 'shop' })
    expect(await verdict(shown)).toBe('verified')
  })
  const changed = (presentation, request, keys = shown.keys) =>
    verdict({
      keys,
      presentation: { ...shown.presentation, ...presentation },
      request: { ...shown.request, ...request },
    })

  test('any point or scalar of the proof, replaced with a well-formed one', async () => {
    const replacements = elements(other.presentation.proof, 4)
    expect(replacements).toHaveLength(11 + Object.keys(values).length - reveal.length)
    for (const { offset, bytes } of replacements)
      expect(await changed({ proof: overwrite(shown.presentation.proof, offset, bytes) })).toBe(
        'INVALID_PROOF',
      )
  })

  test('a response more or fewer', async () => {
    const proof = Buffer.from(shown.presentation.proof, 'base64url')
    for (const bytes of [proof.subarray(0, -32), Buffer.concat([proof, Buffer.alloc(32)])])
      expect(await changed({ proof: bytes.toString('base64url') })).toBe('INVALID_PROOF')
  })

  test('any disclosed value, or its kind', async () => {
    const { revealed } = shown.presentation
    for (const name of reveal) {
      const otherKind =
        typeof revealed[name] === 'string' ? Number(revealed[name]) || 0 : String(revealed[name])
      for (const value of [another(revealed[name]), otherKind])
        expect(await changed({ revealed: { ...revealed, [name]: value } })).toBe('INVALID_PROOF')
    }
  })

  test('which attributes are disclosed, even with their true values', async () => {
    for (const names of [reveal.slice(1), [...reveal, hiddenName], [hiddenName, ...reveal.slice(1)]]) {
      const revealed = only(values, names)
      expect(await changed({ revealed })).toBe('INVALID_PROOF')
      expect(await changed({}, { reveal: names })).toBe('INVALID_PROOF')
      expect(await changed({ revealed }, { reveal: names })).toBe('INVALID_PROOF')
    }
  })

  test('the nonce, or any other field of the request', async () => {
    const { expiresAt, keyIds } = shown.request
    for (const change of [
      { nonce: other.request.nonce },
      { context: 'shop ' },
      { expiresAt: expiresAt + 1 },
      { reveal: [...reveal].reverse() },
      { keyIds: [...keyIds, ...keyIds] },
    ])
      expect(await changed({}, change)).toBe('INVALID_PROOF')
  })

  test('the key', async () => {
    const { publicKey: rival } = await IssuerSecretKey.generate({ attributes: Object.keys(values) })
    const keys = [flow.publicKey, rival]
    expect(await changed({ keyId: rival.id }, {}, keys)).toBe('INVALID_PROOF')
    expect(await changed({}, { keyIds: [rival.id] }, keys)).toBe('INVALID_PROOF')
    expect(await changed({ keyId: rival.id }, { keyIds: [rival.id] }, keys)).toBe('INVALID_PROOF')

    const either = await flow.present(reveal, { from: keys.map(({ id }) => ({ keyId: id })) })
    expect(await verdict({ ...either, keys })).toBe('verified')
    const presentation = { ...either.presentation, keyId: rival.id }
    expect(await verdict({ ...either, keys, presentation })).toBe('INVALID_PROOF')
  })

  test('any part of a credential request, or the offer that it answers', async () => {
    const { secretKey, offer, asked, linkSecret } = flow
    const again = await issue(values, { secretKey, linkSecret })
    const sign = (options) => Credential.issue({ secretKey, offer, request: asked, values, ...options })
    await expect(sign({ offer: again.offer })).rejects.toEqual(coded('INVALID_REQUEST'))
    for (const { offset, bytes } of elements(wire(again.asked).proof, 1)) {
      const request = { ...wire(asked), proof: overwrite(wire(asked).proof, offset, bytes) }
      await expect(sign({ request })).rejects.toEqual(coded('INVALID_REQUEST'))
    }
  })

  test("any part of a credential, or the holder's secrets", async () => {
    const { secretKey, blinding, linkSecret } = flow
    const [credential, stranger] = [wire(flow.credential), await issue(values, { secretKey })]
    const changes = [
      { keyId: shown.request.nonce },
      { values: only(values, reveal) },
      { values: { ...values, extra: 1 } },
      ...Object.keys(values).map((name) => ({ values: { ...values, [name]: another(values[name]) } })),
      ...elements(wire(stranger.credential).signature, 1).map(({ offset, bytes }) => ({
        signature: overwrite(credential.signature, offset, bytes),
      })),
    ].map((change) => ({ credential: { ...credential, ...change } }))
    for (const change of [...changes, { blinding: stranger.blinding }, { linkSecret: stranger.linkSecret }]) {
      const accepting = HeldCredential.accept({ credential, blinding, linkSecret, ...change })
      await expect(accepting).rejects.toEqual(coded('INVALID_CREDENTIAL'))
    }
  })
})

test('presentations share no point or scalar with each other, the requests or the signature', async () => {
  const flow = await issue()
  const again = await issue(VALUES, { secretKey: flow.secretKey, linkSecret: flow.linkSecret })
  const { request, presentation } = await flow.present(['adult'])
  // Even for the very same request, where nothing but the holder's own randomness differs.
  const twin = await Presentation.create({ request, credential: flow.held, linkSecret: flow.linkSecret })
  const seen = [
    ...elements(presentation.proof, 4),
    ...elements(wire(twin).proof, 4),
    ...elements((await flow.present([])).presentation.proof, 4),
    ...elements(wire(flow.asked).proof, 1),
    ...elements(wire(again.asked).proof, 1),
    ...elements(flow.held.export().secret, 2),
    ...elements(flow.linkSecret.export().secret, 0),
    // Without its first byte, a point also equals its inverse.
  ].map(({ bytes }) => bytes.toString('hex', 1))
  expect(seen).toHaveLength(14 + 14 + 15 + 4 + 4 + 5 + 1)
  expect(new Set(seen).size).toBe(seen.length)
})
