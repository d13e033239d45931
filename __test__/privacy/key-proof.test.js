// The proof that every base of a key is a power of S. A second prover, in this file, pins the published format.
const { generatePrimeSync } = require('node:crypto')
const { CredentialDefinition, KeyPrivacyProof } = require('anoncreds-napi')
const { seeded } = require('../support/random')
const { keys, wire, withCode } = require('../support/world')
const { bitsOf, fromBytes, isReference, power, randomNumber, sha256, toBytes } = require('./support')

const ROUNDS = 128
const encode = (number) => toBytes(number).toString('base64url')
const decode = (text) => fromBytes(Buffer.from(text, 'base64url'))
const statusOf = async (definition, privacyProof) =>
  (await CredentialDefinition.fromJSON(definition).audit({ privacyProof })).status

function uint32(value) {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(value)
  return bytes
}

const hash = (label, parts) =>
  sha256(...[Buffer.from(label), ...parts].flatMap((part) => [uint32(part.length), part]))

/** Makes keys over one modulus, and proves them as well as their maker could. Short exponents keep it quick. */
function keyMaker(n, s) {
  const random = seeded('key proof')
  const masks = Array.from({ length: ROUNDS }, () => randomNumber(random, 96))
  const commitments = masks.map((mask) => toBytes(power(s, mask, n)))

  /** `factors` has, by a base's position, something to multiply it by. */
  return (attributes, factors = {}) => {
    const names = [...attributes, 'master_secret'].sort()
    const logarithms = Array.from({ length: 2 + names.length }, () => randomNumber(random, 64))
    const bases = logarithms.map((x, position) => (power(s, x, n) * (factors[position] ?? 1n)) % n)
    const [z, rctxt, ...r] = bases
    const fingerprint = hash('anoncreds-napi key fingerprint 1', [
      ...[n, s, z, rctxt].map(toBytes),
      uint32(r.length),
      ...names.flatMap((name, at) => [Buffer.from(name), toBytes(r[at])]),
    ])
    const challenge = hash('anoncreds-napi key privacy proof 1', [fingerprint, ...commitments])
    const responses = masks.map((mask, round) => {
      const bits = sha256(challenge, Buffer.of(round))
      return encode(
        logarithms.reduce((sum, x, at) => ((bits[at >> 3] >> (at % 8)) & 1 ? sum + x : sum), mask),
      )
    })
    const primary = { n, s, z, rctxt, r: Object.fromEntries(names.map((name, at) => [name, r[at]])) }
    const text = JSON.stringify({ primary }, (_, value) =>
      typeof value === 'bigint' ? String(value) : value,
    )
    return [
      { ...keys.identity.definition, value: JSON.parse(text) },
      { version: 1, challenge: challenge.toString('base64url'), responses },
    ]
  }
}

/** The number that is `x` modulo p and `y` modulo q. */
const combine = ([p, q], x, y) => (x * q * power(q, p - 2n, p) + y * p * power(p, q - 2n, q)) % (p * q)

describe('over safe primes', () => {
  const { p, q } = keys.identity.privateKey.value.p_key
  const primes = [p, q].map((half) => 2n * BigInt(half) + 1n)
  const n = primes[0] * primes[1]
  const make = keyMaker(n, BigInt(keys.identity.definition.value.primary.s))
  const BASES = ['Z', 'rctxt', 'the first attribute', 'the link secret', 'the last attribute']

  test('a key whose bases are all powers of S is proven', async () => {
    expect(await statusOf(...make(['age', 'name']))).toBe('proven')
  })

  test.each(BASES.map((name, position) => [name, position]))(
    'a part of order 2 in the base of %s fails',
    async (_, position) => {
      for (const root of [n - 1n, combine(primes, 1n, primes[1] - 1n), combine(primes, primes[0] - 1n, 1n)]) {
        expect(power(root, 2n, n)).toBe(1n)
        expect(await statusOf(...make(['age', 'name'], { [position]: root }))).toBe('invalid-proof')
      }
    },
  )

  test('parts that would cancel in a product of two bases fail', async () => {
    for (const other of [1, 2, 3, 4])
      expect(await statusOf(...make(['age', 'name'], { 0: n - 1n, [other]: n - 1n }))).toBe('invalid-proof')
  })

  test('the challenge reaches the last base of the largest key', async () => {
    const attributes = Array.from({ length: 125 }, (_, at) => `a${at}`)
    expect(await statusOf(...make(attributes))).toBe('proven')
    expect(await statusOf(...make(attributes, { 127: n - 1n }))).toBe('invalid-proof')
  })
})

test('over other primes, a part of order 3 in any base fails', async () => {
  const primeWithOneThree = () => {
    for (;;) {
      const prime = generatePrimeSync(1024, { bigint: true, add: 18n, rem: 7n })
      if (prime >> 1022n === 3n) return prime
    }
  }
  const primes = [primeWithOneThree(), primeWithOneThree()]
  const n = primes[0] * primes[1]
  let root = 1n
  for (let base = 2n; root === 1n; base++) root = power(base, (primes[0] - 1n) / 3n, primes[0])
  const [make, part] = [keyMaker(n, power(65537n, 300n, n)), combine(primes, root, 1n)]
  expect(await statusOf(...make(['age']))).toBe('proven')
  for (const position of [0, 1, 2, 3])
    expect(await statusOf(...make(['age'], { [position]: part }))).toBe('invalid-proof')
})

describe('the proof of a new key', () => {
  const { schemaId, schema } = keys.licence
  let definition, proof
  beforeAll(async () => {
    const made = await CredentialDefinition.create({
      issuerId: schema.issuerId,
      schemaId,
      schema,
      revocable: true,
    })
    ;[definition, proof] = wire([made.definition, made.privacyProof])
  })

  test('holds, for that key alone', async () => {
    expect(await statusOf(definition, proof)).toBe('proven')
    expect(await statusOf(definition)).toBe('no-proof')
    expect(await statusOf(keys.licence.definition, proof)).toBe('invalid-proof')
  })

  test('has masks 128 bits longer than any sum of logarithms, and stays out of the definition', () => {
    const lengths = proof.responses.map((response) => bitsOf(decode(response)))
    const wanted = bitsOf(definition.value.primary.n) + 7 + 128
    expect(Math.max(...lengths)).toBe(wanted)
    expect(Math.min(...lengths)).toBeGreaterThan(wanted - 40)
    expect(new Set(proof.responses).size).toBe(ROUNDS)
    expect(JSON.stringify(proof).length).toBeLessThan(48_000)
    expect(Object.keys(definition).sort()).toEqual(['issuerId', 'schemaId', 'tag', 'type', 'value'])
    expect(Object.keys(definition.value).sort()).toEqual(['primary', 'revocation'])
  })

  test('fails with any one response altered', async () => {
    const random = seeded('responses')
    // The reference engine takes most of a second for each.
    const rounds = isReference ? [0, 77, ROUNDS - 1] : proof.responses.keys()
    for (const round of rounds) {
      const altered = encode(decode(proof.responses[round]) ^ (1n << BigInt(random.below(2000))))
      const responses = proof.responses.with(round, altered)
      expect([round, await statusOf(definition, { ...proof, responses })]).toEqual([round, 'invalid-proof'])
    }
  })

  test.each([
    ['the first bit of its challenge', ({ challenge }) => ({ challenge: flip(challenge, 0, 0x80) })],
    ['the last bit of its challenge', ({ challenge }) => ({ challenge: flip(challenge, 31, 1) })],
    ['the order of its responses', ({ responses }) => ({ responses: responses.toReversed() })],
    ['a response made empty', ({ responses }) => ({ responses: responses.with(5, '') })],
    ['a response made overlong', ({ responses }) => ({ responses: responses.with(5, encode(1n << 2400n)) })],
  ])('fails with a change to %s', async (_, change) => {
    expect(await statusOf(definition, { ...proof, ...change(proof) })).toBe('invalid-proof')
  })

  function flip(text, at, bit) {
    const bytes = Buffer.from(text, 'base64url')
    bytes[at] ^= bit
    return bytes.toString('base64url')
  }

  test.each([
    ['another version', () => ({ version: 2 })],
    ['a round less', ({ responses }) => ({ responses: responses.slice(1) })],
    ['a round more', ({ responses }) => ({ responses: [...responses, responses[0]] })],
    ['a short challenge', ({ challenge }) => ({ challenge: challenge.slice(0, 40) })],
    ['a padded response', ({ responses }) => ({ responses: responses.with(0, `AAAA${responses[0]}`) })],
    ['a response that is not base64url', ({ responses }) => ({ responses: responses.with(0, '*') })],
    ['an unknown field', () => ({ rounds: 1 })],
  ])('cannot be read with %s', (_, change) => {
    expect(() => KeyPrivacyProof.fromJSON({ ...proof, ...change(proof) })).toThrow(withCode('MALFORMED'))
  })

  test('fails with any number, name or point of the key altered', async () => {
    const { primary, revocation } = definition.value
    const { r, n, s } = primary
    // The altered base is still a power of S.
    const moved = (base) => String((BigInt(base) * BigInt(s)) % BigInt(n))
    const { class: first, ...rest } = r
    const values = [
      ...['s', 'z', 'rctxt'].map((name) => ({ primary: { ...primary, [name]: moved(primary[name]) } })),
      ...Object.keys(r).map((name) => ({ primary: { ...primary, r: { ...r, [name]: moved(r[name]) } } })),
      { primary: { ...primary, r: { ...rest, clasp: first } } },
      { primary: { ...primary, r: rest } },
      ...Object.keys(revocation).map((name) => ({
        revocation: { ...revocation, [name]: keys.licence.definition.value.revocation[name] },
      })),
      { revocation: undefined },
    ]
    for (const value of values)
      expect(await statusOf({ ...definition, value: { ...definition.value, ...value } }, proof)).toBe(
        'invalid-proof',
      )
    const otherModulus = { ...definition.value, primary: { ...primary, n: String(BigInt(n) + 2n) } }
    expect(await statusOf({ ...definition, value: otherModulus }, proof)).toMatch(
      /^(invalid-proof|weak-key)$/,
    )
  })
})
