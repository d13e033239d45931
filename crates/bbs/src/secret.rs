//! Values that are wiped on drop, and where random ones come from.

use std::ops::Deref;

use blstrs::Scalar;
use ff::Field;
use rand::{CryptoRng, RngCore};
use zeroize::{DefaultIsZeroes, Zeroizing};

/// A source of secret randomness.
pub trait Entropy: RngCore + CryptoRng {}

impl<T: RngCore + CryptoRng> Entropy for T {}

/// A scalar or a point that is overwritten on drop, and cannot be printed.
pub struct Secret<T: Copy + Default = Scalar>(Zeroizing<Wipeable<T>>);

impl<T: Copy + Default> Secret<T> {
    pub fn new(value: T) -> Self {
        Self(Zeroizing::new(Wipeable(value)))
    }
}

impl Secret {
    /// A uniform scalar other than zero, by rejection.
    pub fn random(rng: &mut dyn Entropy) -> Self {
        let mut bytes = Zeroizing::new([0; 32]);
        loop {
            rng.fill_bytes(&mut *bytes);
            bytes[31] &= 0x7f;
            let scalar = Self::new(Scalar::from_bytes_le(&bytes).unwrap_or(Scalar::ZERO));
            if !bool::from(scalar.is_zero()) {
                return scalar;
            }
        }
    }

    /// The inverse, in constant time. Zero, which has none, gives zero.
    pub fn inverse(&self) -> Self {
        Self::new(self.invert().unwrap_or(Scalar::ZERO))
    }
}

impl<T: Copy + Default> Deref for Secret<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

#[derive(Clone, Copy, Default)]
struct Wipeable<T>(T);

impl<T: Copy + Default> DefaultIsZeroes for Wipeable<T> {}
