//! Secret integers modulo the groups' order.

use std::ops::{Add, Mul, Neg, Sub};

use ark_ff::{Field, PrimeField};
use zeroize::Zeroize;

use crate::curve::Scalar;
use crate::curve::field::{self, Masked};
use crate::curve::params::Fr;
use crate::kernel::{mask, words};

/// A secret integer modulo the groups' order.
#[derive(Clone)]
pub struct SecretScalar(Fr);

impl SecretScalar {
    /// Reduces a number of any length, given as words from the lowest.
    pub fn from_words(words: &[u64]) -> Self {
        Self(field::from_words(words))
    }

    /// Reduces big-endian bytes of any length.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self::from_words(&words::from_bytes(bytes))
    }

    /// The least number that it stands for, as words from the lowest.
    pub fn to_words(&self) -> [u64; 4] {
        self.0.into_bigint().0
    }

    /// The same value, for code whose time may depend on it.
    pub fn reveal(&self) -> Scalar {
        Scalar(self.0)
    }

    /// The inverse, or zero for zero.
    pub fn invert(&self) -> Self {
        Self(self.0.inverse_or_zero())
    }

    /// Raises to a power that may be secret too.
    pub fn pow(&self, exponent: u64) -> Self {
        let mut power = Self(Fr::ONE);
        for bit in (0..64).rev() {
            power.0.square_in_place();
            let product = &power * self;
            power.0.replace_if(mask::from_bit(exponent >> bit & 1), &product.0);
        }
        power
    }
}

impl From<&Scalar> for SecretScalar {
    fn from(scalar: &Scalar) -> Self {
        Self(scalar.0)
    }
}

impl Add for &SecretScalar {
    type Output = SecretScalar;

    fn add(self, other: Self) -> SecretScalar {
        SecretScalar(self.0 + other.0)
    }
}

impl Sub for &SecretScalar {
    type Output = SecretScalar;

    fn sub(self, other: Self) -> SecretScalar {
        SecretScalar(self.0 - other.0)
    }
}

impl Mul for &SecretScalar {
    type Output = SecretScalar;

    fn mul(self, other: Self) -> SecretScalar {
        SecretScalar(self.0 * other.0)
    }
}

impl Neg for &SecretScalar {
    type Output = SecretScalar;

    fn neg(self) -> SecretScalar {
        SecretScalar(-self.0)
    }
}

impl Drop for SecretScalar {
    fn drop(&mut self) {
        self.0.zeroize();
    }
}
