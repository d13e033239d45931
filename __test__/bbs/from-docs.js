// The "Wire format" section of docs/guides/bbs.md on @noble/curves. It shares no code with the package.
const { expand_message_xmd } = require('@noble/curves/abstract/hash-to-curve')
const { bls12_381: bls } = require('@noble/curves/bls12-381')
const { sha256 } = require('@noble/hashes/sha2')

const DOMAIN = 'ANONCREDS-NAPI-BBS-V1-'
const { Fr, Fp12 } = bls.fields
const [G1, G2] = [bls.G1.Point, bls.G2.Point]

const decode = (text) => Buffer.from(text, 'base64url')
const toInteger = (bytes) => BigInt(`0x${Buffer.from(bytes).toString('hex')}`)
const bigEndian = (value, length) => Buffer.from(value.toString(16).padStart(2 * length, '0'), 'hex')
const u64 = (value) => bigEndian(value, 8)

/** The bytes of a scalar, a point, a text or bytes. */
function bytesOf(item) {
  if (typeof item === 'bigint') return bigEndian(item, 32)
  return Buffer.from(item.toBytes ? item.toBytes(true) : item)
}

const join = (...items) => Buffer.concat(items.map(bytesOf))
const frame = (...items) => join(...items.map(bytesOf).flatMap((bytes) => [u64(bytes.length), bytes]))
const H = (label, ...items) =>
  Fr.create(toInteger(expand_message_xmd(frame(...items), DOMAIN + label, 48, sha256)))
const attribute = (value) => H('ATTRIBUTE', `${typeof value}:${value}`)

/** Π point^exponent. */
const product = (...terms) =>
  terms
    .map(([point, exponent]) => point.multiplyUnsafe(Fr.create(exponent)))
    .reduce((sum, term) => sum.add(term))

const pairingsAgree = (left, w, right) => Fp12.eql(bls.pairing(left, w), bls.pairing(right, G2.BASE))

/** Splits a field into points of the given groups, and then scalars. */
function split(text, groups) {
  let bytes = decode(text)
  const take = (length) => {
    if (bytes.length < length) throw new Error('Too short')
    const taken = bytes.subarray(0, length)
    bytes = bytes.subarray(length)
    return taken
  }
  const items = groups.map((group) => {
    const point = group.fromHex(take(group === G1 ? 48 : 96).toString('hex'))
    if (point.is0() || !point.isTorsionFree()) throw new Error('A bad point')
    return point
  })
  while (bytes.length > 0) {
    items.push(toInteger(take(32)))
    if (items.at(-1) >= Fr.ORDER) throw new Error('A bad scalar')
  }
  return items
}

/** Checks a public key's proof, and derives its generators and its id. */
function readKey({ attributes, key }) {
  const [w, _g2, C, S] = split(key, [G2, G1])
  const names = frame(...attributes)
  const seed = H('GENERATORS', names, w)
  const DST = `${DOMAIN}BLS12381G1_XMD:SHA-256_SSWU_RO_`
  const G = (n) => G1.fromAffine(bls.G1.hashToCurve(frame(seed, u64(n)), { DST }).toAffine())
  const _g1 = G(0)
  const t1 = product([G2.BASE, S], [w, -C])
  const t2 = product([_g1, S], [_g2, -C])
  if (H('KEY', names, w, _g1, _g2, t1, t2) !== C) throw new Error('A false key')
  const K = frame(names, decode(key))
  const id = bytesOf(H('KEY-ID', K)).toString('base64url')
  return { attributes, w, K, id, HRand: G(1), HSk: G(2), h: attributes.map((_, i) => G(3 + i)) }
}

function verifyCredentialRequest({ K, HSk, HRand }, offer, request) {
  const [Nym, c, s_sk, s_rn] = split(request.proof, [G1])
  return c === H('REQUEST', K, Nym, product([HSk, s_sk], [HRand, s_rn], [Nym, -c]), decode(offer.nonce))
}

function verifyCredential({ attributes, w, h, HRand }, request, credential) {
  const [Nym] = split(request.proof, [G1])
  const [A, e, s] = split(credential.signature, [G1])
  const signed = attributes.map((name, i) => [h[i], attribute(credential.values[name])])
  return pairingsAgree(A, w, product([G1.BASE, 1n], [HRand, s], [Nym, 1n], ...signed, [A, -e]))
}

/** The two halves of a presentation's check, apart, so that a test can tell which one failed. */
function examinePresentation({ attributes, id, K, w, h, HRand, HSk }, request, { keyId, revealed, proof }) {
  const [A1, _A, B1, Nym, c, s_sk, s_e, s_r2, s_r3, s_s1, s_rn, ...s_a] = split(proof, [G1, G1, G1, G1])
  const D = request.reveal.map((name) => [attributes.indexOf(name), attribute(revealed[name])])
  const U = [...attributes.keys()].filter((i) => !request.reveal.includes(attributes[i]))
  const sameNames = frame(...Object.keys(revealed).sort()).equals(frame(...[...request.reveal].sort()))
  if (keyId !== id || !request.keyIds.includes(id) || !sameNames || s_a.length !== U.length) return {}

  const disclosed = product([G1.BASE, 1n], ...D.map(([i, ai]) => [h[i], ai]))
  const hidden = U.map((i, position) => [h[i], s_a[position]])
  const t1 = product([A1, s_e], [HRand, s_r2], [_A.subtract(B1), -c])
  const t2 = product([B1, s_r3], [HRand, s_s1], [HSk, -s_sk], ...hidden, [disclosed, -c])
  const t3 = product([HSk, s_sk], [HRand, s_rn], [Nym, -c])
  const expected = H(
    'PRESENTATION',
    K,
    frame(A1, _A, B1, Nym),
    frame(t1, t2, t3),
    frame(...D.map(([i, ai]) => join(u64(i), ai))),
    frame(...request.keyIds.map(decode)),
    request.context,
    decode(request.nonce),
    u64(request.expiresAt),
  )
  return { challenge: expected === c, pairings: pairingsAgree(A1, w, _A) }
}

function verifyPresentation(key, request, presentation) {
  const { challenge = false, pairings = false } = examinePresentation(key, request, presentation)
  return challenge && pairings
}

/** The `secret` of a held credential. */
function heldSecret({ K, attributes }, [A, B, e, s], values, sk) {
  const scalars = join(...attributes.map((name) => attribute(values[name])))
  return join(A, B, e, s, H('CHECKSUM', K, join(A, B, e, s), scalars, sk)).toString('base64url')
}

module.exports = {
  G1,
  G2,
  split,
  readKey,
  verifyCredentialRequest,
  verifyCredential,
  examinePresentation,
  verifyPresentation,
  heldSecret,
}
