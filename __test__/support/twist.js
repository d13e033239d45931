// Points of the revocation curve's twist that honest parties never make.
const P = 0x2523648240000001ba344d80000000086121000000000013a700000000000013n

const mod = (value) => ((value % P) + P) % P
const multiply = ([a, b], [c, d]) => [mod(a * c - b * d), mod(a * d + b * c)]

function power(base, exponent) {
  let result = [1n, 0n]
  for (const bit of exponent.toString(2))
    result = multiply(multiply(result, result), bit === '1' ? base : [1n, 0n])
  return result
}

/** The bytes of a point on y² = x³ + 1 − i. With a cofactor near 2²⁵⁴, it is outside the subgroup. */
function outsideSubgroup() {
  for (let real = 1n; ; real++) {
    const square = [mod(real ** 3n + 1n), P - 1n]
    // A square root in Fp², for p ≡ 3 (mod 4).
    const [a, b] = power(square, (P - 1n) / 2n)
    const root = multiply(power([mod(a + 1n), b], (P - 1n) / 2n), power(square, (P + 1n) / 4n))
    if (String(multiply(root, root)) !== String(square)) continue
    return [real, 0n, ...root].flatMap((value) => [
      ...Buffer.from(value.toString(16).padStart(64, '0'), 'hex'),
    ])
  }
}

const ZERO = `1 ${'0'.repeat(64)}`
const ONE = '2 095E45DDF417D05FB10933FFC63D474548B7FFFF7888802F07FFFFFF7D07A8A8'

module.exports = {
  OUTSIDE_SUBGROUP: outsideSubgroup(),
  G1_IDENTITY: [ZERO, ONE, ZERO].join(' '),
  G2_IDENTITY: [ZERO, ZERO, ONE, ZERO, ZERO, ZERO].join(' '),
  GT_IDENTITY: [ONE, ...Array(11).fill(ZERO)].join(' '),
}
