const { inspect } = require('node:util')
const { ed25519 } = require('@noble/curves/ed25519')
const { Ed25519Key, verifyEd25519 } = require('../dist/support/ed25519-key')
const { fromBase58, fromMultikey, toBase58, toMultibase } = require('../dist/support/multibase')

const message = Buffer.from('a message')

test('keys and signatures equal those of another implementation', () => {
  const key = Ed25519Key.generate()
  const seed = key.exportSeed()
  expect([...key.publicKey]).toEqual([...ed25519.getPublicKey(seed)])
  expect([...Ed25519Key.fromSeed(seed).sign(message)]).toEqual([...ed25519.sign(message, seed)])
  expect(inspect(key)).toBe('[redacted]')
  expect(() => Ed25519Key.fromSeed(seed.subarray(1))).toThrow(expect.objectContaining({ code: 'MALFORMED' }))
})

test('a signature holds for its own key and message only', () => {
  const key = Ed25519Key.generate()
  const signature = key.sign(message)
  expect(verifyEd25519(key.publicKey, message, signature)).toBe(true)
  expect(verifyEd25519(key.publicKey, Buffer.from('another'), signature)).toBe(false)
  expect(verifyEd25519(Ed25519Key.generate().publicKey, message, signature)).toBe(false)
  expect(verifyEd25519(key.publicKey.subarray(1), message, signature)).toBe(false)
  expect(verifyEd25519(key.publicKey, message, signature.subarray(1))).toBe(false)
})

test('the neutral point is no key, though a signature of any message fits it', () => {
  const neutral = Buffer.from([1, ...Buffer.alloc(31)])
  expect(verifyEd25519(neutral, message, Buffer.concat([neutral, Buffer.alloc(32)]))).toBe(false)
})

test('Base58 keeps leading zeros, and a multikey names its kind', () => {
  expect(toBase58(Buffer.from([0, 0, 58]))).toBe('1121')
  expect([...fromBase58('1121')]).toEqual([0, 0, 58])
  expect(['0', 'é', '1'.repeat(129), 7].map((text) => fromBase58(text))).toEqual(Array(4).fill(undefined))
  const { multikey, publicKey } = Ed25519Key.generate()
  expect(fromMultikey(multikey)).toEqual(publicKey)
  expect(fromMultikey(toMultibase(Buffer.from([0xec, 1, ...publicKey])))).toBeUndefined()
})
