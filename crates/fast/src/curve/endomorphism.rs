//! Halves the doublings of a public multiplication in G1: Gallant, Lambert and Vanstone, CRYPTO 2001.

use ark_ec::short_weierstrass::Affine;
use ark_ff::{BigInt, BigInteger, MontFp, PrimeField};

use super::params::{Fq, Fr, G1Config};

/// Cube roots of 1 for which λ·(x, y) = (βx, y).
const LAMBDA: Fr = MontFp!("0x9366c48000000005b696800000000013a700000000000016");
const BETA: Fq = MontFp!("0x49b36240000000024909000000000006cd80000000000007");
/// −(2x + 1) and 6x² + 4x + 1, for which B = C·λ.
const B: Fr = MontFp!("0x8100000000000001");
const C: Fr = MontFp!("0x61818000000000020400000000000003");
/// The same, times 2^256 over the groups' order.
const B_SHARE: BigInt<4> = BigInt!("0x37937ca688a6b4904");
const C_SHARE: BigInt<4> = BigInt!("0x2a01fab7e04a017b9c0eb31ff36bf3357");

pub fn times_lambda(point: Affine<G1Config>) -> Affine<G1Config> {
    Affine::new_unchecked(point.x * BETA, point.y)
}

/// k₁ and k₂ of about 128 bits, where k = k₁ + k₂·λ. Each comes as its magnitude, and whether it is negative.
pub fn split(k: Fr) -> [(BigInt<4>, bool); 2] {
    let share = |share: BigInt<4>| Fr::new(k.into_bigint().mul_high(&share));
    let k2 = share(B_SHARE) * C - share(C_SHARE) * B;
    [k - k2 * LAMBDA, k2].map(|half| (half.into_bigint(), false).min(((-half).into_bigint(), true)))
}

#[cfg(test)]
mod tests {
    use ark_ec::AffineRepr;
    use ark_ff::{AdditiveGroup, Field};

    use super::*;

    #[test]
    fn short_halves_give_the_same_multiple() {
        let point = Affine::<G1Config>::generator();
        let random = (1..50).map(|seed| Fr::from(3).pow([1000 * seed]));
        for k in [Fr::ZERO, Fr::ONE, -Fr::ONE, LAMBDA, -LAMBDA].into_iter().chain(random) {
            let multiple = |point: Affine<G1Config>, (magnitude, is_negative): (BigInt<4>, bool)| {
                assert!(magnitude.num_bits() <= 128);
                if is_negative { -point } else { point }.mul_bigint(magnitude)
            };
            let [k1, k2] = split(k);
            assert_eq!(multiple(point, k1) + multiple(times_lambda(point), k2), point * k);
        }
    }
}
