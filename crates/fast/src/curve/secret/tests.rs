//! The secret types against arkworks' own group law and Miller loop.

use ark_ec::bn::Bn;
use ark_ec::pairing::Pairing;
use ark_ec::short_weierstrass::Affine;
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::{AdditiveGroup, Field};

use super::{Comb, SecretG1, SecretG2, SecretScalar};
use crate::curve::pairing::final_exponentiation;
use crate::curve::params::{Config, Fr};
use crate::curve::{G1, G2, Gt, Lines, Scalar, secret_pairing};

fn scalars() -> [Fr; 7] {
    let large = Fr::from(3).pow([1000]);
    [Fr::ZERO, Fr::ONE, -Fr::ONE, Fr::from(15), Fr::from(16), large, -large]
}

fn secret(scalar: Fr) -> SecretScalar {
    SecretScalar::from(&Scalar(scalar))
}

#[test]
fn points_follow_the_group_law_in_every_special_case() {
    macro_rules! check {
        ($public:ident, $secret:ident) => {
            let multiple = |scalar: Fr| $public((Affine::generator() * scalar).into_affine());
            for (a, b) in scalars().into_iter().flat_map(|a| scalars().map(|b| (a, b))) {
                let (p, q) = ($secret::from(&multiple(a)), $secret::from(&multiple(b)));
                assert_eq!((&p + &q).reveal(), multiple(a + b));
                assert_eq!((&p - &q).reveal(), multiple(a - b));
                assert_eq!((&p * &secret(b)).reveal(), multiple(a * b));
                assert_eq!(Comb::of(&p).times(&secret(b)).reveal(), multiple(a * b));
                let sum = $secret::sum(&[(&p, &secret(b)), (&q, &secret(b)), (&-&q, &secret(a))]);
                assert_eq!(sum.reveal(), multiple(b * b));
            }
            assert!($secret::sum(&[]).reveal().is_identity());
        };
    }
    check!(G1, SecretG1);
    check!(G2, SecretG2);
}

#[test]
fn scalars_follow_the_field() {
    for a in scalars() {
        assert_eq!(secret(a).invert().reveal(), Scalar(a.inverse().unwrap_or(Fr::ZERO)));
        assert_eq!(SecretScalar::from_words(&secret(a).to_words()).reveal(), Scalar(a));
        assert_eq!(SecretScalar::from_bytes(&Scalar(a).to_bytes()).reveal(), Scalar(a));
        for exponent in [0, 1, 10_001, u64::MAX] {
            assert_eq!(secret(a).pow(exponent).reveal(), Scalar(a.pow([exponent])));
        }
        let (x, y) = (secret(a), secret(Fr::from(7)));
        assert_eq!((&(&(&x * &y) + &-&x) - &y).reveal(), Scalar(a * Fr::from(6) - Fr::from(7)));
    }
}

#[test]
fn pairings_match_with_the_identity_on_either_side() {
    let (g, h) = (G1(Affine::generator()), G2(Affine::generator()));
    let base = final_exponentiation(Bn::<Config>::miller_loop(g.0, h.0).0);
    let (g, h) = (SecretG1::from(&g), SecretG2::from(&h));
    let [zero, one, .., large, _] = scalars();
    for (a, b) in [(zero, zero), (zero, large), (large, zero), (one, one), (large, large)] {
        let (p, q) = (&g * &secret(a), &h * &secret(b));
        let product = secret_pairing(&[(&p, &Lines::of(&q)), (&g, &Lines::of(&h))]);
        let expected = Gt(base.pow(secret(a * b + one).to_words()));
        assert_eq!(product, expected);
        assert_eq!(product.equals(&expected), u64::MAX);
        assert_eq!(product.equals(&Gt(expected.0 * base)), 0);
    }
}
