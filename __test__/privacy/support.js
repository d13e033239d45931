const { createHash } = require('node:crypto')

const toBytes = (number) => {
  const hex = number.toString(16)
  return number === 0n ? Buffer.alloc(0) : Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex')
}
const fromBytes = (bytes) => BigInt(`0x0${Buffer.from(bytes).toString('hex')}`)
const bitsOf = (number) => BigInt(number).toString(2).length
const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest()

function power(base, exponent, modulus) {
  let result = 1n
  for (const bit of exponent.toString(2)) result = (result * result * (bit === '1' ? base : 1n)) % modulus
  return result
}

/** A repeatable number below 2^bits, from a `seeded` source. */
function randomNumber(random, bits) {
  return fromBytes(Array.from({ length: bits / 8 }, () => random.below(256)))
}

/** Reads as much MessagePack as a proof value holds. */
function unpack(proofValue) {
  const bytes = Buffer.from(proofValue.slice(1), 'base64url')
  let at = 0
  const take = (length) => bytes.subarray(at, (at += length))
  const unsigned = (length) => Number(fromBytes(take(length)))
  const list = (length) => Array.from({ length }, next)
  const map = (length) => Object.fromEntries(Array.from({ length }, () => [next(), next()]))
  function next() {
    const marker = unsigned(1)
    if (marker < 0x80) return marker
    if (marker < 0x90) return map(marker - 0x80)
    if (marker < 0xa0) return list(marker - 0x90)
    if (marker < 0xc0) return String(take(marker - 0xa0))
    if (marker === 0xc0) return null
    if (marker >= 0xcc && marker <= 0xcf) return unsigned(2 ** (marker - 0xcc))
    if (marker >= 0xd0 && marker <= 0xd2) return take(2 ** (marker - 0xd0)).readIntBE(0, 2 ** (marker - 0xd0))
    if (marker === 0xd9 || marker === 0xda) return String(take(unsigned(marker - 0xd8)))
    if (marker === 0xdc) return list(unsigned(2))
    if (marker >= 0xe0) return marker - 0x100
    throw new Error(`Unexpected MessagePack marker ${marker}`)
  }
  const value = next()
  if (at !== bytes.length) throw new Error('There are bytes after the value')
  return value
}

const isReference = process.env.ANONCREDS_ENGINE === 'reference'

module.exports = { toBytes, fromBytes, bitsOf, sha256, power, randomNumber, unpack, isReference }
