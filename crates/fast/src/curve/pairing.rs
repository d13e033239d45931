//! Products of pairings, with the reference crate's exact values. No branch or address depends on a point.

use ark_ec::bn::BnConfig;
use ark_ec::short_weierstrass::Projective;
use ark_ff::{AdditiveGroup, CyclotomicMultSubgroup, Field, Fp12Config, Zero};
use zeroize::Zeroizing;

use super::field::Masked;
use super::params::{Config, Fq2, Fq12, Fq12Config, G1Config};
use super::points::psi;
use super::secret::{Coordinate, SecretPoint};
use super::target::{conjugate, to_the_x};
use super::{G2, Gt, SecretG1, SecretG2};

/// The factors of a point's y, x and z, which give the coefficients of 1, w and w³.
type Line = [Fq2; 3];

/// A point of G2 with the lines of its Miller loop worked out.
pub struct Lines {
    lines: Zeroizing<Vec<Line>>,
    /// All ones for the identity.
    identity: u64,
}

impl Lines {
    /// For a point of the subgroup.
    pub fn of(point: &SecretG2) -> Self {
        let [x, y] = point.affine();
        let mut t = [x, y, Fq2::ONE];
        let mut lines = Zeroizing::new(Vec::with_capacity(loop_bits().map(|bit| 1 + bit).sum::<usize>() + 2));
        for bit in loop_bits() {
            lines.push(tangent(&mut t));
            if bit == 1 {
                lines.push(chord(&mut t, x, y));
            }
        }
        // 6x + 2 is negative.
        t[1] = -t[1];
        let (x1, y1) = psi(x, y);
        let (x2, y2) = psi(x1, y1);
        lines.extend([chord(&mut t, x1, y1), chord(&mut t, x2, -y2)]);
        Self { lines, identity: point.0[2].zero_mask() }
    }

    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.lines.as_slice())
    }
}

/// ∏ e(p, q), for points that may be secret.
pub fn secret_pairing(pairs: &[(&SecretG1, &Lines)]) -> Gt {
    let mut next = 0;
    let mut multiply_by_lines = |f: &mut Fq12| {
        for (SecretPoint([x, y, z]), q) in pairs {
            let mut line = q.lines[next];
            // A pair with the identity in it contributes 1.
            let skipped = z.zero_mask() | q.identity;
            for ((part, coordinate), one) in
                line.iter_mut().zip([y, x, z]).zip([Fq2::ONE, Fq2::ZERO, Fq2::ZERO])
            {
                part.mul_assign_by_fp(coordinate);
                part.replace_if(skipped, &one);
            }
            f.mul_by_034(&line[0], &line[1], &line[2]);
        }
        next += 1;
    };
    let mut f = Fq12::ONE;
    for bit in loop_bits() {
        f.square_in_place();
        (0..=bit).for_each(|_| multiply_by_lines(&mut f));
    }
    f = conjugate(f);
    (0..2).for_each(|_| multiply_by_lines(&mut f));
    Gt(final_exponentiation(f))
}

pub fn lines(point: &G2) -> Lines {
    Lines::of(&point.into())
}

/// ∏ e(p, q), for public points. `None` cannot happen for points of the subgroups.
pub fn pairing_product<const N: usize>(pairs: [(Projective<G1Config>, &Lines); N]) -> Option<Fq12> {
    // arkworks' point is (x / z², y / z³).
    let pairs = pairs.map(|(p, q)| (SecretPoint([p.x * p.z, p.y, p.z.square() * p.z]), q));
    Some(secret_pairing(&pairs.each_ref().map(|(p, q)| (p, *q))).0).filter(|value| !value.is_zero())
}

/// The bits of |6x + 2| after the first, from the top.
fn loop_bits() -> impl Iterator<Item = usize> {
    Config::ATE_LOOP_COUNT.iter().rev().skip(1).map(|&bit| bit as usize)
}

/// Doubles T, and gives the tangent at the old T: Costello, Lange and Naehrig, eprint 2009/615, section 5.
fn tangent(t: &mut [Fq2; 3]) -> Line {
    let [x, y, z] = *t;
    let (xx, yy, zz) = (x.square(), y.square(), z.square());
    let (yz_2, zz_3b) = ((y + z).square() - yy - zz, zz.times_3b());
    let zz_9b = zz_3b.double() + zz_3b;
    let correction = zz_3b.double().square();
    *t = [
        (x * y).double() * (yy - zz_9b),
        (yy + zz_9b).square() - correction.double() - correction,
        (yy * yz_2).double().double(),
    ];
    [-yz_2, xx.double() + xx, zz_3b - yy]
}

/// Adds Q to T, and gives the line through both.
fn chord(t: &mut [Fq2; 3], qx: Fq2, qy: Fq2) -> Line {
    let [x, y, z] = *t;
    let (rise, run) = (y - qy * z, x - qx * z);
    let run_2 = run.square();
    let (run_3, scaled_x) = (run_2 * run, run_2 * x);
    let new_x = rise.square() * z + run_3 - scaled_x.double();
    *t = [run * new_x, rise * (scaled_x - new_x) - run_3 * y, run_3 * z];
    [run, -rise, rise * qx - run * qy]
}

/// Raises to exactly (p¹² − 1) / r. arkworks raises to a multiple of that, which would change what is hashed.
pub(super) fn final_exponentiation(value: Fq12) -> Fq12 {
    let unitary = conjugate(value) * inverse_or_zero(value);
    let f = unitary.frobenius_map(2) * unitary;

    // Scott and others, eprint 2008/490, section 5: y0 · y1² · y2⁶ · y3¹² · y4¹⁸ · y5³⁰ · y6³⁶.
    let fx = to_the_x(f);
    let fx2 = to_the_x(fx);
    let fx3 = to_the_x(fx2);
    let y0 = f.frobenius_map(1) * f.frobenius_map(2) * f.frobenius_map(3);
    let y1 = conjugate(f);
    let y2 = fx2.frobenius_map(2);
    let y3 = conjugate(fx.frobenius_map(1));
    let y4 = conjugate(fx * fx2.frobenius_map(1));
    let y5 = conjugate(fx2);
    let y6 = conjugate(fx3 * fx3.frobenius_map(1));
    let t0 = y6.cyclotomic_square() * y4 * y5;
    let t1 = ((y3 * y5 * t0).cyclotomic_square() * t0 * y2).cyclotomic_square();
    (t1 * y1).cyclotomic_square() * t1 * y0
}

/// The product of a value's other conjugates over Fq2, divided by its norm there.
fn inverse_or_zero(value: Fq12) -> Fq12 {
    let norm = value.c0.square() - value.c1.square() * Fq12Config::NONRESIDUE;
    let mut inverse_norm = norm.frobenius_map(2) * norm.frobenius_map(4);
    inverse_norm.mul_assign_by_fp2((inverse_norm * norm).c0.inverse_or_zero());
    Fq12::new(value.c0 * inverse_norm, -value.c1 * inverse_norm)
}
