//! Masks, and the responses that use them up.

use openssl::bn::BigNum;

use super::{Randomness, Secret};
use crate::marks::verdict;
use crate::{Error, Result};

/// A random x̃. Two responses under one mask give away their secret, so it cannot be copied and responding takes it.
pub struct Mask(Secret);

impl Mask {
    pub fn random(randomness: &dyn Randomness, bits: usize) -> Result<Self> {
        Secret::random(randomness, bits).map(Self)
    }

    pub fn random_array<const N: usize>(randomness: &dyn Randomness, bits: usize) -> Result<[Self; N]> {
        into_array((0..N).map(|_| Self::random(randomness, bits)))
    }

    /// The mask as an exponent of a commitment.
    pub fn exponent(&self) -> &Secret {
        &self.0
    }

    /// x̂ = x̃ + c·x
    pub fn respond(self, c: &Secret, x: &Secret) -> Result<BigNum> {
        self.0.plus(&c.times(x)).reveal()
    }

    /// x̂ = x̃ + c·(plus − minus), for an x that may be negative.
    pub fn respond_to_difference(self, c: &Secret, plus: &Secret, minus: &Secret) -> Result<BigNum> {
        let (magnitude, is_negative) = self.0.plus(&c.times(plus)).distance(&c.times(minus));
        let mut response = magnitude.reveal()?;
        response.set_negative(verdict(is_negative));
        Ok(response)
    }
}

/// Exactly `N` values, or the first failure among them.
pub fn into_array<T, const N: usize>(values: impl Iterator<Item = Result<T>>) -> Result<[T; N]> {
    values.collect::<Result<Vec<T>>>()?.try_into().map_err(|_| Error::Failed("filling an array"))
}
