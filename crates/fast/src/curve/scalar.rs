//! Integers modulo the groups' order.

use std::fmt;
use std::ops::Neg;

use ark_ff::{PrimeField, Zero};
use openssl::bn::BigNumRef;
use zeroize::Zeroize;

use super::encoding::{FIELD_BYTES, read_hex, write_bytes, write_hex};
use super::params::Fr;

/// An integer modulo the groups' order. It may be a secret, so `Debug` hides it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scalar(pub(crate) Fr);

impl Scalar {
    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Reads hexadecimal, reducing it as the reference crate does.
    pub fn from_text(text: &str) -> Option<Self> {
        read_hex(text).map(Self)
    }

    /// Reads up to 32 big-endian bytes, reducing them as the reference crate does.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        (1..=FIELD_BYTES).contains(&bytes.len()).then(|| Self(Fr::from_be_bytes_mod_order(bytes)))
    }

    /// Reduces any integer.
    pub fn from_integer(integer: &BigNumRef) -> Self {
        let magnitude = Fr::from_be_bytes_mod_order(&integer.to_vec());
        Self(if integer.is_negative() { -magnitude } else { magnitude })
    }

    /// The form used in JSON.
    pub fn to_text(&self) -> String {
        write_hex(self.0)
    }

    /// The binary form.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; FIELD_BYTES];
        write_bytes(&[self.0], &mut bytes);
        bytes
    }
}

impl Neg for Scalar {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zeroize for Scalar {
    fn zeroize(&mut self) {
        self.0.zeroize();
    }
}

impl fmt::Debug for Scalar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Scalar([redacted])")
    }
}
