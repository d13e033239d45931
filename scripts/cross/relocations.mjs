// Debian 12's musl 1.2.3 ignores packed relocations (DT_RELR), which the C++ libraries of a musl Node use.
import { readFileSync, writeFileSync } from 'node:fs'

const SEGMENT = { load: 1, dynamic: 2, note: 4 }
const TAG = { rela: 7, relaSize: 8, relrSize: 35, relr: 36 }
const [READABLE, RELATIVE, PAGE] = [4, 8, 4096]

/** @param {number} size */
const wholePages = (size) => Math.ceil(size / PAGE) * PAGE

/** @param {number[]} values */
const words = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer)

/**
 * The addresses in a packed table. An even entry is one address; an odd one is a bitmap of the next 63 words.
 * @param {Buffer} table
 */
function* addressesIn(table) {
  let next = 0
  for (let at = 0; at < table.length; at += 8) {
    const entry = table.readBigUInt64LE(at)
    if (entry % 2n === 0n) {
      yield Number(entry)
      next = Number(entry) + 8
    } else for (let bit = 1n; bit < 64n; bit++, next += 8) if ((entry >> bit) & 1n) yield next
  }
}

/**
 * Rewrites an x86-64 library so that its packed relocations are ordinary ones, in a new segment at its end.
 * @param {string} path
 */
export function unpackRelocations(path) {
  const file = readFileSync(path)
  const word = (/** @type {number} */ at) => Number(file.readBigUInt64LE(at))
  const segments = Array.from({ length: file.readUInt16LE(56) }, (_, index) => {
    const at = word(32) + 56 * index
    return {
      at,
      type: file.readUInt32LE(at),
      offset: word(at + 8),
      start: word(at + 16),
      size: word(at + 40),
    }
  })
  const loads = segments.filter(({ type }) => type === SEGMENT.load)
  const dynamic = segments.find(({ type }) => type === SEGMENT.dynamic)
  // A note is not needed to load, so its header can describe the new segment.
  const spare = segments.findLast(({ type }) => type === SEGMENT.note)
  if (!dynamic || !spare) throw new Error(`${path} lacks a dynamic segment or a note`)

  /** Where each tag's value is in the file. */
  const tags = new Map()
  for (let at = dynamic.offset; word(at) !== 0; at += 16) tags.set(word(at), at + 8)
  if (!tags.has(TAG.relr)) return

  const inFile = (/** @type {number} */ address) => {
    const load = loads.find(({ start, size }) => start <= address && address < start + size)
    if (!load) throw new Error(`${path} does not map the address ${address}`)
    return address - load.start + load.offset
  }
  const table = (/** @type {number} */ tag, /** @type {number} */ sizeTag) =>
    file.subarray(inFile(word(tags.get(tag)))).subarray(0, word(tags.get(sizeTag)))
  const unpacked = [...addressesIn(table(TAG.relr, TAG.relrSize))].map((address) =>
    words(address, RELATIVE, word(inFile(address))),
  )
  const relocations = Buffer.concat([...unpacked, table(TAG.rela, TAG.relaSize)])

  const offset = wholePages(file.length)
  const address = wholePages(Math.max(...loads.map(({ start, size }) => start + size)))
  file.writeUInt32LE(SEGMENT.load, spare.at)
  file.writeUInt32LE(READABLE, spare.at + 4)
  words(offset, address, address, relocations.length, relocations.length, PAGE).copy(file, spare.at + 8)
  words(address).copy(file, tags.get(TAG.rela))
  words(relocations.length).copy(file, tags.get(TAG.relaSize))
  words(0).copy(file, tags.get(TAG.relrSize))
  writeFileSync(path, Buffer.concat([file, Buffer.alloc(offset - file.length), relocations]))
}
