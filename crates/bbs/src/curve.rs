//! Products of powers, and the pairing check. The curve library writes its groups additively.

use std::sync::LazyLock;

use blst::{MultiPoint, blst_p1_affine};
use blstrs::{Bls12, G1Affine, G1Projective, G2Affine, G2Prepared, Scalar};
use group::Group;
use group::prime::PrimeCurveAffine;
use pairing::{MillerLoopResult, MultiMillerLoop};

/// Π base^exponent, in a time that does not depend on the exponents.
pub fn secret_product<'a>(terms: impl IntoIterator<Item = (&'a G1Affine, &'a Scalar)>) -> G1Projective {
    terms.into_iter().map(|(base, exponent)| base * exponent).sum()
}

/// Π base^exponent by multi-scalar multiplication. Its time depends on the exponents: never pass a secret.
pub fn public_product(terms: impl IntoIterator<Item = (G1Affine, Scalar)>) -> G1Projective {
    let (mut bases, mut exponents) = (Vec::<blst_p1_affine>::new(), Vec::new());
    for (base, exponent) in terms {
        bases.push(*base.as_ref());
        exponents.extend(exponent.to_bytes_le());
    }
    let mut product = G1Projective::identity();
    *product.as_mut() = bases.mult(&exponents, 255);
    product
}

/// Whether e(left, w) = e(right, g2), as one multi-pairing.
pub fn pairings_agree(left: &G1Affine, w: &G2Prepared, right: &G1Affine) -> bool {
    static G2: LazyLock<G2Prepared> = LazyLock::new(|| G2Affine::generator().into());
    Bls12::multi_miller_loop(&[(left, w), (&-right, &G2)]).final_exponentiation().is_identity().into()
}
