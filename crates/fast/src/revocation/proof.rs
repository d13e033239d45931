//! The non-revocation proof's equations, with the pairings that share a point of G2 merged.

use ark_ec::short_weierstrass::{Affine, Projective};
use ark_ec::{AdditiveGroup, CurveGroup};
use ark_ff::{BigInteger, CyclotomicMultSubgroup, PrimeField, Zero};

use super::Key;
use crate::curve::endomorphism::{split, times_lambda};
use crate::curve::pairing::{lines, pairing_product};
use crate::curve::params::{Fr, G1Config};
use crate::curve::{G1, G2, Gt, Scalar};

type Point = Projective<G1Config>;

const WINDOW_BITS: usize = 5;
const ODD_MULTIPLES: usize = 1 << (WINDOW_BITS - 2);

/// What a proof is checked against.
#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    /// The issuer's key.
    pub key: &'a Key,
    /// The registry's public key.
    pub z: &'a Gt,
    /// The accumulator at the proof's timestamp.
    pub accumulator: &'a G2,
}

/// The proof's `c_list`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Commitments {
    pub e: G1,
    pub d: G1,
    pub a: G1,
    pub g: G1,
    pub w: G2,
    pub s: G2,
    pub u: G2,
}

/// The proof's `x_list`, with the primary proof's `m2`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Responses {
    pub rho: Scalar,
    pub r: Scalar,
    pub r_prime: Scalar,
    pub r_prime_prime: Scalar,
    pub r_prime_prime_prime: Scalar,
    pub o: Scalar,
    pub o_prime: Scalar,
    pub m: Scalar,
    pub m_prime: Scalar,
    pub t: Scalar,
    pub t_prime: Scalar,
    pub m2: Scalar,
    pub s: Scalar,
    pub c: Scalar,
}

/// T̂₁ to T̂₈ as they are hashed. `challenge` is the negated hash, or the hash itself for the old form of proof.
/// `None` if one of them is the identity of G1, for which the reference has no single spelling.
pub fn commitments(
    statement: Statement<'_>,
    challenge: Scalar,
    proof: &Commitments,
    x: &Responses,
) -> Option<Vec<u8>> {
    let (key, c) = (statement.key, challenge.0);
    let [g, h, h1, h2, htilde, e, d, a] =
        [key.g, key.h, key.h1, key.h2, key.htilde, proof.e, proof.d, proof.a]
            .map(|point| Multiples::of(point.0.into()));
    let [big_g, h0_g, pk_g] =
        [proof.g.0.into(), key.h0.0 + proof.g.0, key.pk.0 + proof.g.0].map(Multiples::of);
    let h_cap = lines(&key.h_cap);
    let htilde_r = combine([(&htilde, x.r.0)]);
    let blinded_g = combine([(&big_g, c)]) + htilde_r;
    let minus_gc = combine([(&g, -c)]);

    let t1 = combine([(&e, c), (&h, x.rho.0), (&htilde, x.o.0)]);
    let t2 = combine([(&e, x.c.0), (&h, -x.m.0), (&htilde, -x.t.0)]);
    let t3 = pairing_product([
        (combine([(&h0_g, c), (&a, x.c.0), (&htilde, x.r.0 - x.m.0), (&h1, -x.m2.0), (&h2, -x.s.0)]), &h_cap),
        (combine([(&a, -c), (&htilde, -x.rho.0)]), &lines(&key.y)),
    ])?;
    let t4 = pairing_product([
        (blinded_g, &lines(statement.accumulator)),
        (minus_gc, &lines(&proof.w)),
        (combine([(&g, -x.r_prime.0)]), &h_cap),
    ])? * statement.z.0.cyclotomic_exp((-c).into_bigint());
    let t5 = combine([(&d, c), (&g, x.r.0), (&htilde, x.o_prime.0)]);
    let t6 = combine([(&d, x.r_prime_prime.0), (&g, -x.m_prime.0), (&htilde, -x.t_prime.0)]);
    let t7 = pairing_product([
        (combine([(&pk_g, c)]) + htilde_r, &lines(&proof.s)),
        (minus_gc, &lines(&key.g_dash)),
        (combine([(&pk_g, x.r_prime_prime.0), (&htilde, -x.m_prime.0)]), &h_cap),
    ])?;
    let t8 = pairing_product([
        (blinded_g, &lines(&key.u)),
        (minus_gc, &lines(&proof.u)),
        (combine([(&g, -x.r_prime_prime_prime.0)]), &h_cap),
    ])?;

    let point = |point: Point| (!point.is_zero()).then(|| G1(point.into_affine()).to_bytes());
    let value = |value| Gt(value).to_bytes();
    Some(
        [point(t1)?, point(t2)?, value(t3), value(t4), point(t5)?, point(t6)?, value(t7), value(t8)].concat(),
    )
}

/// P, 3P, 5P and so on, and then the same for λP.
struct Multiples([Vec<Affine<G1Config>>; 2]);

impl Multiples {
    fn of(point: Point) -> Self {
        let twice = point.double();
        let multiples: Vec<_> =
            std::iter::successors(Some(point), |last| Some(twice + last)).take(ODD_MULTIPLES).collect();
        let multiples = Point::normalize_batch(&multiples);
        let images = multiples.iter().copied().map(times_lambda).collect();
        Self([multiples, images])
    }
}

/// A sum of multiples, on one chain of doublings.
fn combine<const N: usize>(terms: [(&Multiples, Fr); N]) -> Point {
    let halves = terms.into_iter().flat_map(|(multiples, scalar)| multiples.0.iter().zip(split(scalar)));
    let terms: Vec<_> = halves
        .map(|(multiples, (magnitude, is_negative))| {
            (multiples, magnitude.find_wnaf(WINDOW_BITS).expect("the window's width is valid"), is_negative)
        })
        .collect();
    let mut sum = Point::ZERO;
    for bit in (0..terms.iter().map(|(_, digits, _)| digits.len()).max().unwrap_or(0)).rev() {
        sum.double_in_place();
        for (multiples, digits, is_negative) in &terms {
            if let Some(&digit) = digits.get(bit).filter(|&&digit| digit != 0) {
                let multiple = multiples[digit.unsigned_abs() as usize / 2];
                sum += if (digit < 0) == *is_negative { multiple } else { -multiple };
            }
        }
    }
    sum
}
