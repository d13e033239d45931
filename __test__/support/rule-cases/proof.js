// Rules 1 to 6: the proof on its own.
const { G1_IDENTITY, G2_IDENTITY, GT_IDENTITY, OUTSIDE_SUBGROUP } = require('../twist')
const { keys } = require('../world')
const { inBoth, inLegacy } = require('./exchange')

const twoTo = (bits) => String(2n ** BigInt(bits))
const plusOne = (number) => String(BigInt(number) + 1n)
const modulus = keys.identity.definition.value.primary.n
const factor = String(2n * BigInt(keys.identity.privateKey.value.p_key.p) + 1n)

/** Just inside a limit only the equation objects; at it, the size check does. */
const sizeCases = (name, bits, set, inside = 'INVALID_PROOF') => [
  inBoth(`1: ${name} just under 2^${bits}`, inside, (parts) => set(parts, String(2n ** BigInt(bits) - 1n))),
  inBoth(`1: ${name} of 2^${bits}`, 'NUMBER_OUT_OF_RANGE', (parts) => set(parts, twoTo(bits))),
  inBoth(`1: ${name} of -2^${bits}`, 'NUMBER_OUT_OF_RANGE', (parts) => set(parts, `-${twoTo(bits)}`)),
]

module.exports = [
  inBoth('the sound presentation', undefined),
  inBoth(
    'another challenge hash',
    'INVALID_PROOF',
    ({ aggregated }) => (aggregated.c_hash = plusOne(aggregated.c_hash)),
  ),
  inLegacy('another nonce', 'INVALID_PROOF', ({ request }) => (request.nonce = plusOne(request.nonce))),

  ...sizeCases('the challenge', 256, ({ aggregated }, value) => (aggregated.c_hash = value)),
  ...sizeCases('e', 457, ({ eq }, value) => (eq.e = value)),
  ...sizeCases('m', 594, ({ eq }, value) => (eq.m.balance = value)),
  ...sizeCases('v', 3490, ({ eq }, value) => (eq.v = value)),
  ...sizeCases('m2', 2433, ({ eq }, value) => (eq.m2 = value)),
  ...sizeCases('u', 593, ({ ge }, value) => (ge.u[3] = value)),
  ...sizeCases('r', 2465, ({ ge }, value) => (ge.r.DELTA = value)),
  ...sizeCases('alpha', 2788, ({ ge }, value) => (ge.alpha = value)),
  inBoth('1: a negative e', 'NUMBER_OUT_OF_RANGE', ({ eq }) => (eq.e = '-1')),
  inBoth('1: a negative r', 'NUMBER_OUT_OF_RANGE', ({ ge }) => (ge.r.DELTA = `-${ge.r.DELTA}`)),
  inBoth(
    '1: a revealed value of 2^256',
    'NUMBER_OUT_OF_RANGE',
    ({ eq }) => (eq.revealed_attrs.zipcode = twoTo(256)),
  ),
  inBoth(
    '1: a number of half a million digits',
    'MALFORMED_PRESENTATION',
    ({ eq }) => (eq.v = '9'.repeat(500_000)),
  ),
  inBoth('1: digits with a tail', 'MALFORMED_PRESENTATION', ({ eq }) => (eq.v += 'x')),

  ...Object.entries({
    zero: '0',
    'the modulus': modulus,
    'a factor': factor,
    negative: '-2',
    unreduced: plusOne(modulus),
  }).flatMap(([name, value]) => [
    inBoth(`2: a_prime is ${name}`, 'INVALID_GROUP_ELEMENT', ({ eq }) => (eq.a_prime = value)),
    inBoth(`2: a t is ${name}`, 'INVALID_GROUP_ELEMENT', ({ ge }) => (ge.t.DELTA = value)),
  ]),
  ...['e', 'd', 'a', 'g'].map((point) =>
    inBoth(
      `2: ${point} is the identity`,
      'INVALID_GROUP_ELEMENT',
      ({ nrp }) => (nrp.c_list[point] = G1_IDENTITY),
    ),
  ),
  ...['w', 's', 'u'].flatMap((point) => [
    inBoth(
      `2: ${point} is the identity`,
      'INVALID_GROUP_ELEMENT',
      ({ nrp }) => (nrp.c_list[point] = G2_IDENTITY),
    ),
    inBoth(
      `2: ${point} is outside the subgroup`,
      'INVALID_GROUP_ELEMENT',
      ({ nrp }) => (nrp.c_list[point] = OUTSIDE_SUBGROUP),
    ),
  ]),
  inBoth(
    '2: a point off the curve',
    'MALFORMED_PRESENTATION',
    ({ nrp }) => (nrp.c_list.w = OUTSIDE_SUBGROUP.with(127, OUTSIDE_SUBGROUP[127] ^ 1)),
  ),
  ...Object.entries({ short: factor, even: twoTo(2048) }).map(([name, n]) =>
    inBoth(`2: a key whose modulus is ${name}`, 'INVALID_KEY', ({ definition: { value } }) => {
      // The bases are distinct units, so that the modulus is the only fault.
      const r = Object.keys(value.primary.r).map((attribute, index) => [attribute, String(9 + 2 * index)])
      value.primary = { n, s: '3', z: '5', rctxt: '7', r: Object.fromEntries(r) }
    }),
  ),
  inBoth(
    '2: a key with a negative base',
    'INVALID_KEY',
    ({ definition: { value } }) => (value.primary.s = `-${value.primary.s}`),
  ),
  inBoth(
    '2: a key with a base of 1',
    'INVALID_KEY',
    ({ definition }) => (definition.value.primary.r.age = '1'),
  ),
  inBoth(
    '2: a key with a base that is no unit',
    'INVALID_KEY',
    ({ definition }) => (definition.value.primary.z = factor),
  ),
  inBoth(
    '2: a key with one base twice',
    'INVALID_KEY',
    ({ definition: { value } }) => (value.primary.r.age = value.primary.s),
  ),
  inBoth(
    '2: a revocation key with the identity',
    'INVALID_KEY',
    ({ revocationKey }) => (revocationKey.h1 = G1_IDENTITY),
  ),
  inBoth(
    '2: a revocation key outside the subgroup',
    'INVALID_KEY',
    ({ revocationKey }) => (revocationKey.y = OUTSIDE_SUBGROUP),
  ),
  inBoth(
    '2: a registry key of 1',
    'INVALID_KEY',
    ({ registry }) => (registry.value.publicKeys.accumKey.z = GT_IDENTITY),
  ),
  inBoth(
    '2: an accumulator outside the subgroup',
    'INVALID_KEY',
    ({ list }) => (list.currentAccumulator = OUTSIDE_SUBGROUP),
  ),

  inBoth(
    '3: c_list has a changed byte',
    'COMMITMENT_MISMATCH',
    ({ aggregated }) => (aggregated.c_list[0][5] ^= 1),
  ),
  inBoth('3: c_list has an empty extra', 'COMMITMENT_MISMATCH', ({ aggregated }) =>
    aggregated.c_list.push([]),
  ),
  inBoth('3: c_list has the same bytes, cut otherwise', 'COMMITMENT_MISMATCH', ({ aggregated: { c_list } }) =>
    c_list[1].unshift(c_list[0].pop()),
  ),
  inBoth('3: a t is not in c_list', 'COMMITMENT_MISMATCH', ({ ge }) => (ge.t[0] = plusOne(ge.t[0]))),
  inBoth('3: a point is not in c_list', 'COMMITMENT_MISMATCH', ({ nrp }) => (nrp.c_list.e = nrp.c_list.d)),

  inBoth("4: mj is not the attribute's m", 'PREDICATE_NOT_BOUND', ({ ge }) => (ge.mj = plusOne(ge.mj))),
  inBoth(
    '4: a predicate on a revealed attribute',
    'PREDICATE_NOT_BOUND',
    ({ ge }) => (ge.predicate.attr_name = 'zipcode'),
  ),
  inBoth(
    '4: a spare m for a revealed attribute',
    'SUB_PROOF_MISMATCH',
    ({ eq, ge }) => (eq.m.zipcode = ge.mj),
  ),
  inBoth('4: a spare m for no attribute', 'SUB_PROOF_MISMATCH', ({ eq, ge }) => (eq.m.other = ge.mj)),
  inBoth(
    '4: an m under another name',
    'SUB_PROOF_MISMATCH',
    ({ eq }) => (eq.m = { ...eq.m, other: eq.m.name, name: undefined }),
  ),

  inBoth(
    '5: the link secrets differ',
    'LINK_SECRET_MISMATCH',
    ({ eq }) => (eq.m.master_secret = plusOne(eq.m.master_secret)),
  ),
  inBoth('5: the link secret is revealed', 'LINK_SECRET_MISMATCH', ({ first, second }) => {
    for (const { eq_proof } of [first.primary_proof, second.primary_proof]) {
      eq_proof.revealed_attrs.master_secret = '1'
      delete eq_proof.m.master_secret
    }
  }),

  inBoth(
    '6: the non-revocation proof has its own m2',
    'LEGACY_REVOCATION_PROOF',
    ({ nrp }) => (nrp.x_list.m2 = nrp.x_list.m),
  ),
  inBoth(
    '6: a changed non-revocation response',
    'INVALID_PROOF',
    ({ nrp }) => (nrp.x_list.rho = nrp.x_list.m),
  ),
  {
    ...inBoth(
      '6: the response for m2 is too long to bind tightly',
      'LOOSE_REVOCATION_PROOF',
      ({ second }) => (second.primary_proof.eq_proof.m2 = twoTo(594)),
    ),
    policy: { requireTightRevocation: true },
  },
  // These make commitments that are the identity, which the fast engine hands to the reference one.
  inBoth('6: non-revocation responses of zero', 'INVALID_PROOF', zeroResponses),
  inBoth('6: those, and a challenge of zero', 'INVALID_PROOF', (parts) => {
    zeroResponses(parts)
    parts.aggregated.c_hash = parts.second.primary_proof.eq_proof.m2 = '0'
  }),
]

function zeroResponses({ nrp }) {
  for (const name of Object.keys(nrp.x_list)) nrp.x_list[name] = '0'
}
