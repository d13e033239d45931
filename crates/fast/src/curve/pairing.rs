//! Products of pairings, with the reference crate's exact values.

use ark_ec::bn::G2Prepared;
use ark_ec::pairing::Pairing;
use ark_ec::short_weierstrass::Projective;
use ark_ff::{CyclotomicMultSubgroup, Field};

use super::G2;
use super::params::{Bn254, Config, Fq12, G1Config, X};
use super::target::conjugate;

/// A point of G2 with the lines of its Miller loop worked out.
pub type Lines = G2Prepared<Config>;

pub fn lines(point: &G2) -> Lines {
    point.0.into()
}

/// ∏ e(p, q). `None` cannot happen for points of the subgroups.
pub fn pairing_product<const N: usize>(pairs: [(Projective<G1Config>, &Lines); N]) -> Option<Fq12> {
    let looped = Bn254::multi_miller_loop(pairs.map(|(p, _)| p), pairs.map(|(_, q)| q.clone()));
    final_exponentiation(looped.0)
}

/// Raises to exactly (p¹² − 1) / r. arkworks raises to a multiple of that, which would change what is hashed.
fn final_exponentiation(value: Fq12) -> Option<Fq12> {
    let unitary = conjugate(value) * value.inverse()?;
    let f = unitary.frobenius_map(2) * unitary;

    // Scott and others, eprint 2008/490, section 5: y0 · y1² · y2⁶ · y3¹² · y4¹⁸ · y5³⁰ · y6³⁶.
    let to_x = |value: Fq12| conjugate(value.cyclotomic_exp([X]));
    let fx = to_x(f);
    let fx2 = to_x(fx);
    let fx3 = to_x(fx2);
    let y0 = f.frobenius_map(1) * f.frobenius_map(2) * f.frobenius_map(3);
    let y1 = conjugate(f);
    let y2 = fx2.frobenius_map(2);
    let y3 = conjugate(fx.frobenius_map(1));
    let y4 = conjugate(fx * fx2.frobenius_map(1));
    let y5 = conjugate(fx2);
    let y6 = conjugate(fx3 * fx3.frobenius_map(1));
    let t0 = y6.cyclotomic_square() * y4 * y5;
    let t1 = ((y3 * y5 * t0).cyclotomic_square() * t0 * y2).cyclotomic_square();
    Some((t1 * y1).cyclotomic_square() * t1 * y0)
}
