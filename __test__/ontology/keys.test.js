const crypto = require('node:crypto')
const { inspect } = require('node:util')
const { ed25519, ED25519_TORSION_SUBGROUP } = require('@noble/curves/ed25519')
const { MemoryStore } = require('anoncreds-napi')
const { CURVES, Identity, isOntId, parseKeyId, PrivateKey, PublicKey } = require('anoncreds-napi/ontology')
const { withCode } = require('./support')

const P256_ORDER = 'ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551'
const SM2_ORDER_LESS_ONE = 'fffffffeffffffffffffffffffffffff7203df6b21c6052b53bbf40939d54122'
const DOCUMENT_ID = 'did:ont:TRAtosUZHNSiLhzBdHacyxMX4Bg3cjWy3r'

test.each(CURVES)('a %s key survives export and import', (curve) => {
  const key = PrivateKey.generate({ curve })
  const hex = key.publicKey.toHex()
  expect(PrivateKey.import(key.export()).publicKey.toHex()).toBe(hex)
  expect(PrivateKey.fromHex(key.export({ format: 'hex' }), { curve }).publicKey.toHex()).toBe(hex)
  expect(PublicKey.fromJSON(JSON.parse(JSON.stringify(key.publicKey))).curve).toBe(curve)
  expect(PrivateKey.generate({ curve }).publicKey.toHex()).not.toBe(hex)
  expect(isOntId(key.publicKey.toOntId())).toBe(true)
})

test.each([
  ['P-224', 'secp224r1', '1201'],
  ['P-256', 'prime256v1', ''],
  ['P-384', 'secp384r1', '1203'],
  ['P-521', 'secp521r1', '1204'],
  ['secp256k1', 'secp256k1', '1205'],
])("a %s key is node:crypto's point after its prefix", (curve, name, prefix) => {
  const key = PrivateKey.generate({ curve })
  const other = crypto.createECDH(name)
  other.setPrivateKey(key.export({ format: 'hex' }), 'hex')
  expect(key.publicKey.toHex()).toBe(prefix + other.getPublicKey('hex', 'compressed'))
  for (const start of [prefix, prefix || '1202'])
    expect(PublicKey.fromHex(start + other.getPublicKey('hex', 'uncompressed')).toHex()).toBe(
      key.publicKey.toHex(),
    )
  expect(() => PublicKey.fromHex(prefix + other.getPublicKey('hex', 'hybrid'))).toThrow(withCode('MALFORMED'))
})

test('bytes that are no usable point are refused', () => {
  const good = PrivateKey.generate().publicKey.toHex()
  const bad = [
    ...['', '00', '120200', 'zz', undefined, `${good}00`, `${good}0`, good.slice(0, -2), `1206${good}`],
    `02${'00'.repeat(31)}01`,
    `04${'11'.repeat(64)}`,
    `1419${'11'.repeat(31)}`,
    ...ED25519_TORSION_SUBGROUP.map((point) => `1419${point}`),
    `1419f0${'ff'.repeat(30)}7f`,
  ]
  for (const hex of bad) expect(() => PublicKey.fromHex(hex)).toThrow(withCode('MALFORMED'))
})

test('an Ed25519 point is accepted exactly when noble accepts it', () => {
  const works = (read) => {
    try {
      return Boolean(read())
    } catch {
      return false
    }
  }
  const points = Array.from({ length: 60 }, (_, seed) =>
    crypto.createHash('sha256').update(`${seed}`).digest('hex'),
  )
  const expected = points.map((point) => works(() => ed25519.ExtendedPoint.fromHex(point)))
  expect(points.map((point) => works(() => PublicKey.fromHex(`1419${point}`)))).toEqual(expected)
  expect(new Set(expected).size).toBe(2)
})

test('a bad private key is refused without being quoted', () => {
  const wif = PrivateKey.generate().export({ format: 'wif' })
  const unquoted = withCode('MALFORMED', /^(?!.*\w{20})/)
  for (const hex of ['00'.repeat(32), P256_ORDER, '11'.repeat(31), 'g'.repeat(64)])
    expect(() => PrivateKey.fromHex(hex)).toThrow(unquoted)
  expect(() => PrivateKey.fromHex(SM2_ORDER_LESS_ONE, { curve: 'SM2' })).toThrow(unquoted)
  for (const text of [wif.slice(1), DOCUMENT_ID.slice(8), '1'.repeat(1e6)])
    expect(() => PrivateKey.fromWif(text)).toThrow(unquoted)
  expect(() =>
    PrivateKey.import({ algorithm: 'SM2', parameters: { curve: 'P-256' }, key: '11'.repeat(32) }),
  ).toThrow(unquoted)
  expect(() => PrivateKey.generate({ curve: 'P-192' })).toThrow(withCode('INVALID_ARGUMENT'))
  expect(() => PrivateKey.generate({ curve: 'SM2' }).export({ format: 'wif' })).toThrow(
    withCode('INVALID_ARGUMENT'),
  )
})

test('secrets print as [redacted]', () => {
  const identity = Identity.generate()
  for (const secret of [identity, identity.privateKey])
    expect([inspect(secret), `${secret}`, JSON.parse(JSON.stringify(secret))]).toEqual(
      Array(3).fill('[redacted]'),
    )
  expect(inspect(identity, { customInspect: false, showHidden: true, depth: 9 })).not.toContain(
    identity.export().privateKey.key,
  )
})

test('ONT IDs and key ids are checked', () => {
  expect(isOntId(DOCUMENT_ID)).toBe(true)
  for (const id of [
    DOCUMENT_ID.replace(/r$/, 's'),
    'did:ont:SI59Js0zpNSiPOzBdB5cyxu80BO3cjGT70',
    DOCUMENT_ID.slice(8),
    `${DOCUMENT_ID}\n`,
    7,
  ])
    expect(isOntId(id)).toBe(false)
  expect(parseKeyId(`${DOCUMENT_ID}#keys-12`)).toEqual({ id: DOCUMENT_ID, index: 12 })
  for (const end of ['', '#keys-0', '#keys-01', '#keys--1', '#keys-4294967297', '#keys-1#keys-1', 'x#keys-1'])
    expect(parseKeyId(DOCUMENT_ID + end)).toBeUndefined()
})

test('a saved identity is found again, and never replaced', async () => {
  const store = new MemoryStore()
  const identity = new Identity({
    privateKey: PrivateKey.generate({ curve: 'SM2' }),
    keyId: `${DOCUMENT_ID}#keys-3`,
  })
  await identity.save({ store, name: 'école' })
  await expect(Identity.generate().save({ store, name: 'école' })).rejects.toEqual(withCode('ALREADY_EXISTS'))
  expect((await Identity.load({ store, name: 'école' })).export()).toEqual(identity.export())
  expect(await Identity.load({ store, name: 'other' })).toBeUndefined()
  expect(await Identity.names({ store })).toEqual(['école'])
  await expect(identity.save({ store, name: 'a\0' })).rejects.toEqual(withCode('INVALID_ARGUMENT'))
})
