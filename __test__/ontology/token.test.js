const crypto = require('node:crypto')
const { ed25519 } = require('@noble/curves/ed25519')
const { p256 } = require('@noble/curves/nist')
const { ALGORITHMS, CURVES, Identity, Token } = require('anoncreds-napi/ontology')
const { claims, context, decode, encode, now, resign, withCode } = require('./support')

const [identity, other] = [Identity.generate(), Identity.generate()]
const contract = '8055b362904715fd84536e754868f4c8d27ca3f6'
const sign = (options) =>
  Token.sign({
    identity,
    subject: other.id,
    context,
    claims,
    revocation: { type: 'contract', contract },
    ...options,
  })
const proof = {
  Type: 'MerkleProof',
  TxnHash: 'ab'.repeat(32),
  ContractAddr: contract,
  BlockHeight: 10,
  MerkleRoot: 'cd'.repeat(32),
  Nodes: [{ Direction: 'Left', TargetHash: 'ef'.repeat(32) }],
}
const split = (token) => {
  const [header, payload, signature] = String(token).split('.')
  return { input: `${header}.${payload}`, signature: Buffer.from(signature, 'base64') }
}
const holds = (input, signature, { publicKey } = identity) =>
  Token.parse(`${input}.${Buffer.from(signature).toString('base64url')}`).verifySignature(publicKey)

const DIGESTS = [
  'sha224',
  'sha256',
  'sha384',
  'sha512',
  'sha3-224',
  'sha3-256',
  'sha3-384',
  'sha3-512',
  'ripemd160',
]
const CURVE_OIDS = {
  'P-224': '06052b81040021',
  'P-256': '06082a8648ce3d030107',
  'P-384': '06052b81040022',
  'P-521': '06052b81040023',
  secp256k1: '06052b8104000a',
}
const der = (tag, hex) => tag + (hex.length / 2).toString(16).padStart(2, '0') + hex

test.each(Object.keys(CURVE_OIDS))(
  'ECDSA on %s agrees with node:crypto under all nine hashes',
  async (curve) => {
    const signer = Identity.generate({ curve })
    const sec1 = der(
      '30',
      `020101${der('04', signer.privateKey.export({ format: 'hex' }))}${der('a0', CURVE_OIDS[curve])}`,
    )
    const key = {
      key: crypto.createPrivateKey({ key: Buffer.from(sec1, 'hex'), format: 'der', type: 'sec1' }),
      dsaEncoding: 'ieee-p1363',
    }
    for (const [byte, digest] of DIGESTS.entries()) {
      const { input, signature } = split(await sign({ identity: signer, algorithm: ALGORITHMS[byte] }))
      expect(signature[0]).toBe(byte)
      expect(crypto.verify(digest, Buffer.from(input), key, signature.subarray(1))).toBe(true)
      expect(await holds(input, [byte, ...crypto.sign(digest, Buffer.from(input), key)], signer)).toBe(true)
    }
  },
)

test.each(CURVES)('a %s key signs with the schemes of its family alone', async (curve) => {
  const signer = Identity.generate({ curve })
  const fitting = { SM2: ['SM'], Ed25519: ['EDS512'] }[curve] ?? ALGORITHMS.slice(0, 9)
  for (const algorithm of ALGORITHMS) {
    const token = sign({ identity: signer, algorithm })
    if (fitting.includes(algorithm)) expect(await (await token).verifySignature(signer.publicKey)).toBe(true)
    else await expect(token).rejects.toEqual(withCode('INVALID_ARGUMENT'))
  }
})

test('an `alg` that does not fit the key is refused, even if the arithmetic would hold', async () => {
  const { payload, header } = await sign()
  const input = `${encode({ ...header, alg: 'SM' })}.${encode(payload)}`
  // An ECDSA signature on SM2's digest, taken with the P-256 key's parameters.
  const sm3 = (...parts) => crypto.createHash('sm3').update(Buffer.concat(parts)).digest()
  const user = Buffer.from('1234567812345678')
  const { a, b, Gx, Gy } = p256.CURVE
  const { x, y } = p256.ProjectivePoint.fromHex(identity.publicKey.toHex())
  const numbers = [a, b, Gx, Gy, x, y].map((value) =>
    Buffer.from(p256.CURVE.Fp.toBytes(p256.CURVE.Fp.create(value))),
  )
  const digest = sm3(sm3(Buffer.of(0, 128), user, ...numbers), Buffer.from(input))
  const pair = p256.sign(digest, identity.privateKey.export({ format: 'hex' })).toCompactRawBytes()
  expect(await holds(input, [9, ...user, 0, ...pair])).toBe(false)
})

test('`kid` must belong to `iss`', async () => {
  const token = await sign()
  expect(await Token.parse(resign(token, identity)).verifySignature(identity.publicKey)).toBe(true)
  expect(
    await Token.parse(resign(token, identity, { iss: other.id })).verifySignature(identity.publicKey),
  ).toBe(false)
})

test("the node's forms of a signature are read", async () => {
  const { input, signature } = split(await sign())
  const { r, s } = p256.Signature.fromCompact(signature.subarray(1))
  expect(s <= p256.CURVE.n / 2n).toBe(true)
  expect(await holds(input, signature.subarray(1))).toBe(true)
  expect(await holds(input, [1, ...new p256.Signature(r, p256.CURVE.n - s).toCompactRawBytes()])).toBe(true)
  for (const bad of [[], [1], Buffer.alloc(64), [...signature, 0], [2, ...signature.subarray(1)]])
    expect(await holds(input, bad)).toBe(false)

  const sm2 = Identity.generate({ curve: 'SM2' })
  const signed = split(await sign({ identity: sm2 }))
  const withUser = (user) =>
    holds(signed.input, [9, ...Buffer.from(user), 0, ...signed.signature.subarray(-64)], sm2)
  expect([await withUser(''), await withUser('other'), await withUser('x'.repeat(9000))]).toEqual([
    true,
    false,
    false,
  ])
})

test('Ed25519 signs the input, or its digest for the TypeScript SDK', async () => {
  const signer = Identity.generate({ curve: 'Ed25519' })
  for (const dialect of ['document', 'typescript-sdk']) {
    const { input, signature } = split(await sign({ identity: signer, dialect }))
    const message =
      dialect === 'document' ? Buffer.from(input) : crypto.createHash('sha512').update(input).digest()
    expect(ed25519.verify(signature.subarray(1), message, signer.publicKey.toHex().slice(4))).toBe(true)
    expect(await holds(input, signature, signer)).toBe(true)
  }
})

test("the document's form is written by default", async () => {
  const token = (await sign({ proof: true, id: 'a', issuedAt: 5, expiresAt: 6 })).withProof(proof)
  expect(String(token)).toMatch(/^[\w-]+(\.[\w-]+){3}$/)
  const [header, payload, , attached] = String(token).split('.')
  expect(decode(header)).toEqual({ alg: 'ES256', typ: 'JWT-X', kid: identity.keyId })
  expect(decode(payload)).toEqual({
    ver: '0.7.0',
    iss: identity.id,
    sub: other.id,
    iat: 5,
    exp: 6,
    jti: 'a',
    '@context': context,
    clm: claims,
    'clm-rev': { type: 'AttestContract', addr: contract },
  })
  expect(decode(attached)).toEqual(proof)
  expect((await sign()).type).toBe('JWT')
})

test.each(['java-sdk', 'python-sdk'])('the %s dialect is written and read', async (dialect) => {
  const token = Token.parse(String((await sign({ dialect, claims: { text: '???>>>~' } })).withProof(proof)))
  for (const part of String(token).split('.'))
    expect(Buffer.from(part, 'base64').toString('base64')).toBe(part)
  expect(token.header).toMatchObject({ alg: 'ONT-ES256', typ: 'JWT-X' })
  expect(token.payload['clm-rev']).toEqual({ typ: 'AttestContract', addr: contract })
  expect(await token.verifySignature(identity.publicKey)).toBe(true)
})

test.each([
  [
    { typ: 'AttestContract', addr: contract.toUpperCase() },
    { type: 'contract', contract },
  ],
  [
    { Type: 'Contract', Addr: contract },
    { type: 'contract', contract },
  ],
  [
    { type: 'RevocationList', url: 'https://a.example/1' },
    { type: 'list', url: 'https://a.example/1' },
  ],
  [undefined, { type: 'none' }],
  ...[
    null,
    {},
    'x',
    { type: 'Other' },
    { type: 'RevocationList', url: 'file:///x' },
    { type: 'AttestContract', typ: 'RevocationList', addr: contract },
  ].map((field) => [field, { type: 'unsupported' }]),
])('clm-rev %j is %j', async (field, expected) => {
  expect(Token.parse(resign(await sign(), identity, { 'clm-rev': field })).revocation).toEqual(expected)
})

test('empty proofs and filler nodes are read', async () => {
  const token = await sign({ proof: true })
  for (const part of ['', encode({})]) expect(Token.parse(`${token}.${part}`).proof).toBeUndefined()
  const padded = { ...proof, Type: 'Merkleproof', Nodes: [{ Direction: '' }, ...proof.Nodes] }
  expect(Token.parse(`${token}.${encode(padded)}`).proof.toJSON()).toEqual(proof)
})

test('a token cannot be changed', async () => {
  const token = (await sign({ proof: true, claims: { list: [1] } })).withProof(proof)
  for (const part of [
    token,
    token.payload,
    token.claims.list,
    token.revocation,
    token.proof,
    token.proof.nodes[0],
  ])
    expect(Object.isFrozen(part)).toBe(true)
})

test.each([
  ...[{ a: undefined }, { a: NaN }, { a: 1n }, { a: new Date() }, { a: new Map() }, []].map((claims) => ({
    claims,
  })),
  { expiresAt: Date.now() },
  { expiresAt: now() - 10 },
  { subject: 'did:ont:x' },
  { id: '\ud800' },
  { id: 'x'.repeat(256) },
  { dialect: 'go' },
  { revocation: undefined },
  { revocation: { type: 'none', url: 'https://a.example' } },
  { expires: 1 },
])("a caller's mistake is refused: %p", async (options) => {
  await expect(sign(options)).rejects.toEqual(withCode('INVALID_ARGUMENT'))
})

test('claims that are too large or too deep, and a proof on a JWT, are refused', async () => {
  const cycle = {}
  cycle.self = cycle
  for (const claims of [cycle, { a: 'x'.repeat(200_000) }])
    await expect(sign({ claims })).rejects.toEqual(withCode('LIMIT_EXCEEDED'))
  const plain = await sign()
  expect(() => plain.withProof(proof)).toThrow(withCode('INVALID_ARGUMENT'))
})
