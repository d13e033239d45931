//! Secret points, on the complete formulas of Renes, Costello and Batina (eprint 2015/1060, section 3.2).
//!
//! Both curves have odd order, so the formulas hold for every pair of points: equal, opposite or the identity.

use std::ops::{Add, Mul, Neg, Sub};

use ark_ff::AdditiveGroup;
use zeroize::{Zeroize, Zeroizing};

use super::SecretScalar;
use crate::curve::field::Masked;
use crate::curve::params::{Fq, Fq2};
use crate::curve::points::coordinates;
use crate::curve::{G1, G2};
use crate::kernel::{mask, words};

const WINDOW_BITS: usize = 4;
const SCALAR_BITS: usize = 256;

/// A secret point of the curve.
pub type SecretG1 = SecretPoint<Fq>;
/// A secret point of the twist.
pub type SecretG2 = SecretPoint<Fq2>;

/// A secret point (x / z, y / z) of y² = x³ + b. The identity has z = 0.
#[derive(Clone)]
pub struct SecretPoint<F: Coordinate>(pub(in crate::curve) [F; 3]);

/// The field of either curve.
pub trait Coordinate: Masked {
    /// Multiplies by 3b, where b is that curve's constant.
    fn times_3b(self) -> Self;
}

impl Coordinate for Fq {
    #[inline]
    fn times_3b(self) -> Self {
        triple(self.double())
    }
}

impl Coordinate for Fq2 {
    #[inline]
    fn times_3b(self) -> Self {
        triple(Self::new(self.c0 + self.c1, self.c1 - self.c0))
    }
}

impl<F: Coordinate> SecretPoint<F> {
    /// Σ scalar · point, on one chain of doublings.
    pub fn sum(terms: &[(&Self, &SecretScalar)]) -> Self {
        let prepare =
            |(point, scalar): &(&Self, &SecretScalar)| (point.multiples(), Zeroizing::new(scalar.to_words()));
        let terms: Vec<_> = terms.iter().map(prepare).collect();
        let mut sum = Self(identity());
        for from in (0..SCALAR_BITS).step_by(WINDOW_BITS).rev() {
            (0..WINDOW_BITS).for_each(|_| sum.0 = double(&sum.0));
            for (multiples, scalar) in &terms {
                sum.0 = add(&sum.0, &select(&**multiples, words::bits(&**scalar, from, WINDOW_BITS)));
            }
        }
        sum
    }

    /// (x, y), or (0, 0) for the identity, as arkworks has it.
    pub(in crate::curve) fn affine(&self) -> [F; 2] {
        let [x, y, z] = &self.0;
        let scale = z.inverse_or_zero();
        [*x * scale, *y * scale]
    }

    fn multiples(&self) -> Zeroizing<[[F; 3]; 1 << WINDOW_BITS]> {
        let mut multiples = Zeroizing::new([identity(); 1 << WINDOW_BITS]);
        multiples[1] = self.0;
        for at in 2..multiples.len() {
            multiples[at] =
                if at % 2 == 0 { double(&multiples[at / 2]) } else { add(&multiples[at - 1], &self.0) };
        }
        multiples
    }
}

macro_rules! secret_form_of {
    ($public:ident, $secret:ident) => {
        impl $secret {
            /// The same point, for code whose time may depend on it.
            pub fn reveal(&self) -> $public {
                let [x, y] = self.affine();
                $public(ark_ec::short_weierstrass::Affine::new_unchecked(x, y))
            }
        }

        impl From<&$public> for $secret {
            fn from(point: &$public) -> Self {
                Self(coordinates(&point.0))
            }
        }
    };
}

secret_form_of!(G1, SecretG1);
secret_form_of!(G2, SecretG2);

impl<F: Coordinate> Add for &SecretPoint<F> {
    type Output = SecretPoint<F>;

    fn add(self, other: Self) -> SecretPoint<F> {
        SecretPoint(add(&self.0, &other.0))
    }
}

impl<F: Coordinate> Sub for &SecretPoint<F> {
    type Output = SecretPoint<F>;

    fn sub(self, other: Self) -> SecretPoint<F> {
        SecretPoint(add(&self.0, &(-other).0))
    }
}

impl<F: Coordinate> Neg for &SecretPoint<F> {
    type Output = SecretPoint<F>;

    fn neg(self) -> SecretPoint<F> {
        let [x, y, z] = self.0;
        SecretPoint([x, -y, z])
    }
}

impl<F: Coordinate> Mul<&SecretScalar> for &SecretPoint<F> {
    type Output = SecretPoint<F>;

    fn mul(self, scalar: &SecretScalar) -> SecretPoint<F> {
        SecretPoint::sum(&[(self, scalar)])
    }
}

impl<F: Coordinate> Drop for SecretPoint<F> {
    fn drop(&mut self) {
        self.0.zeroize();
    }
}

pub(super) fn identity<F: Coordinate>() -> [F; 3] {
    [F::ZERO, F::ONE, F::ZERO]
}

pub(super) fn add<F: Coordinate>(&[x1, y1, z1]: &[F; 3], &[x2, y2, z2]: &[F; 3]) -> [F; 3] {
    let (xx, yy, zz) = (x1 * x2, y1 * y2, z1 * z2);
    // xy is x₁y₂ + x₂y₁, and so on.
    let xy = (x1 + y1) * (x2 + y2) - xx - yy;
    let yz = (y1 + z1) * (y2 + z2) - yy - zz;
    let xz = (x1 + z1) * (x2 + z2) - xx - zz;
    let (xx_3, zz_3b, xz_3b) = (triple(xx), zz.times_3b(), xz.times_3b());
    let (sum, difference) = (yy + zz_3b, yy - zz_3b);
    [xy * difference - yz * xz_3b, sum * difference + xx_3 * xz_3b, yz * sum + xx_3 * xy]
}

pub(super) fn double<F: Coordinate>(&[x, y, z]: &[F; 3]) -> [F; 3] {
    let (yy, zz_3b) = (y.square(), z.square().times_3b());
    let (yy_8, difference) = (yy.double().double().double(), yy - triple(zz_3b));
    [(x * y).double() * difference, difference * (yy + zz_3b) + yy_8 * zz_3b, yy_8 * (y * z)]
}

/// Reads every entry alike.
pub(super) fn select<F: Coordinate>(table: &[[F; 3]], index: u64) -> [F; 3] {
    let mut chosen = [F::ZERO; 3];
    for (at, entry) in table.iter().enumerate() {
        let mask = mask::equal(at as u64, index);
        chosen.iter_mut().zip(entry).for_each(|(chosen, coordinate)| chosen.replace_if(mask, coordinate));
    }
    chosen
}

#[inline]
fn triple<F: Coordinate>(value: F) -> F {
    value.double() + value
}
