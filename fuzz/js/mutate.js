// Changes an input at one of its layers: lines, parts between dots, JSON, base64, hex, or plain bytes.
const EDGES = [
  ...[null, true, false, [], {}, [[]], [{}], [null], 0, 1, 2, -1, 0.5, 2 ** 31, 2 ** 32, 2 ** 53, 1e308],
  ...['', ' ', '0', 'true', '\0', '\n', '\ud800', '\u202e', '__proto__', 'constructor', 'x'.repeat(3000)],
  { toString: null, valueOf: null },
  { length: 1e9 },
  JSON.parse(`${'['.repeat(40)}${']'.repeat(40)}`),
]
/** Field names that no seed has. */
const NAMES = [
  '__proto__',
  'toJSON',
  'then',
  '',
  '0',
  'crit',
  'nbf',
  'exp',
  'typ',
  'Type',
  'Addr',
  'ifRevision',
]
/** Flags of compressed points, and the marks of Ontology's lengths and pushes. */
const BYTES = [0, 1, 0x40, 0x4c, 0x4d, 0x4e, 0x7f, 0x80, 0xa0, 0xc0, 0xfd, 0xfe, 0xff]

/** @param {number} bound */
const below = (bound) => Math.floor(Math.random() * bound)

/** @type {<T>(items: readonly T[]) => T} */
const pick = (items) => items[below(items.length)]

/**
 * @param {Buffer} input
 * @param {Buffer} donor Another input, to take pieces from.
 * @returns {Buffer}
 */
function mutate(input, donor) {
  const text = input.toString()
  if (below(8) === 0) return mutateBytes(input, donor)
  const kind = /^[a-z-]+\n/.exec(text)?.[0].length
  if (kind) return Buffer.concat([input.subarray(0, kind), mutate(input.subarray(kind), withoutKind(donor))])
  const json = readJson(text)
  if (json) return Buffer.from(JSON.stringify(mutateJson(json, donor, [json, readJson(String(donor))])))
  if (/^[\w+/=-]+\.[\w+/=.-]*$/.test(text)) {
    const parts = text.split('.')
    const at = below(parts.length)
    const other = String(donor).split('.')[at] ?? ''
    parts[at] = below(6) === 0 ? other : String(mutate(Buffer.from(parts[at]), Buffer.from(other)))
    return Buffer.from(parts.join('.'))
  }
  if (!/^[\w+/=-]{22,}$/.test(text)) return mutateBytes(input, donor)
  const encoding = /^[\da-f]+$/.test(text) ? 'hex' : /[+/=]/.test(text) ? 'base64' : 'base64url'
  const changed = mutate(Buffer.from(text, encoding), Buffer.from(String(donor), encoding))
  return Buffer.from(changed.toString(encoding))
}

/** @param {Buffer} input */
const withoutKind = (input) => input.subarray(input.indexOf('\n') + 1)

/**
 * @param {string} text
 * @returns {unknown}
 */
function readJson(text) {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : undefined
  } catch {
    return undefined
  }
}

/**
 * @param {unknown} json
 * @returns {unknown}
 */
function anyPart(json) {
  const parts = typeof json === 'object' && json !== null ? Object.values(json) : []
  return parts.length > 0 && below(5) > 0 ? anyPart(pick(parts)) : json
}

/**
 * @param {unknown} json
 * @param {Buffer} donor
 * @param {unknown[]} sources What a new value may be a part of.
 * @returns {unknown}
 */
function mutateJson(json, donor, sources) {
  const other = () => (below(2) ? pick(EDGES) : (anyPart(pick(sources)) ?? null))
  if (below(typeof json === 'object' ? 16 : 3) === 0 || json === null) return other()
  if (typeof json === 'string') return String(mutate(Buffer.from(json), donor))
  if (typeof json === 'number') return pick([json + 1, json - 1, -json, 2 * json, String(json)])
  if (typeof json !== 'object') return !json
  const entries = Object.entries(json)
  const at = below(entries.length)
  const action = entries.length === 0 ? 0 : below(16)
  if (action === 0) entries.splice(at, 0, [pick(NAMES), other()])
  else if (action === 1) entries.splice(at, 1)
  else if (action === 2) entries.push([`${entries[at][0]} `, entries[at][1]])
  else if (action === 3) entries.reverse()
  else if (action === 4) entries[at][0] = pick([...NAMES, String(mutate(Buffer.from(entries[at][0]), donor))])
  else entries[at][1] = mutateJson(entries[at][1], donor, sources)
  return Array.isArray(json) ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}

/**
 * @param {Buffer} input
 * @param {Buffer} donor
 */
function mutateBytes(input, donor) {
  // Points and scalars start at multiples of 16.
  const place = () => (below(2) ? below(input.length) : 16 * below(input.length / 16))
  const [at, from, length] = [place(), place(), pick([1, 1, 2, 4, 32, 48, 96, below(input.length)])]
  /** @type {(removed: number, added: Uint8Array) => Buffer} */
  const spliced = (removed, added) =>
    Buffer.concat([input.subarray(0, at), added, input.subarray(at + removed)])
  return pick([
    () => spliced(1, Buffer.of(input[at] ^ (1 << below(8)))),
    () => spliced(1, Buffer.of(input[at] + pick([1, -1]))),
    () => spliced(below(2), Buffer.of(below(256))),
    () => spliced(length, Buffer.alloc(length, pick([0, 0xff])).fill(pick(BYTES), 0, Math.min(length, 1))),
    () => spliced(pick([0, length]), pick([input, donor]).subarray(from, from + length)),
    () => spliced(pick([length, input.length]), Buffer.alloc(0)),
    () => Buffer.concat([input, input.subarray(from, from + length)]),
  ])()
}

module.exports = { mutate, pick }
