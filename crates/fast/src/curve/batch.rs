//! Many additions in G2 at once. Sharing one inversion makes each about half the cost of a projective one.

use ark_ec::short_weierstrass::Affine;
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::{AdditiveGroup, Field, Zero};

use super::params::{Fq, Fq2, G2Config};

pub type Point = Affine<G2Config>;

/// Adds each addend to the sum at the same position.
pub fn add_each(sums: &mut [Point], addends: &[Point]) {
    // 1 / d is conj(d) / norm(d), so only norms, which lie in the base field, need inverting.
    let mut running = Fq::ONE;
    let mut steps = Vec::with_capacity(sums.len());
    for (sum, addend) in sums.iter().zip(addends) {
        let norm = if sum.is_zero() || addend.is_zero() { Fq::ZERO } else { (addend.x - sum.x).norm() };
        steps.push((running, norm));
        if !norm.is_zero() {
            running *= norm;
        }
    }
    running = running.inverse().expect("no factor is zero");

    for ((sum, addend), (before, norm)) in sums.iter_mut().zip(addends).zip(steps).rev() {
        if norm.is_zero() {
            *sum = add_special(*sum, *addend);
            continue;
        }
        let inverse_norm = running * before;
        running *= norm;
        let run = addend.x - sum.x;
        let slope = (addend.y - sum.y) * Fq2::new(run.c0 * inverse_norm, -(run.c1 * inverse_norm));
        let x = slope.square() - sum.x - addend.x;
        *sum = Point::new_unchecked(x, slope * (sum.x - x) - sum.y);
    }
}

/// The cases that have no chord: the identity, and equal or opposite points.
fn add_special(left: Point, right: Point) -> Point {
    match (left.is_zero(), right.is_zero()) {
        (true, _) => right,
        (_, true) => left,
        _ => (left + right).into_affine(),
    }
}
