//! Values of the pairing.

use ark_ff::{CyclotomicMultSubgroup, Field, One, Zero};

use super::encoding::{read_bytes, read_text, write_bytes, write_text};
use super::field::Masked;
use super::params::{Fq, Fq2, Fq6, Fq12, X};

/// An element of the cyclotomic group, which need not be [in the pairing's subgroup](Gt::in_subgroup).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gt(pub(crate) Fq12);

impl Gt {
    /// The length of the binary form.
    pub const BYTES: usize = 512;

    pub(crate) fn identity() -> Self {
        Self(Fq12::one())
    }

    /// Whether this is one.
    pub fn is_identity(&self) -> bool {
        self.0.is_one()
    }

    /// All ones if the two are equal, and otherwise zero. It does not branch.
    pub fn equals(&self, other: &Self) -> u64 {
        let difference = Self(self.0 - other.0).coordinates();
        difference.as_flattened().iter().fold(u64::MAX, |all, coordinate| all & coordinate.zero_mask())
    }

    /// Whether the element is in the subgroup of prime order, as the identity is.
    pub fn in_subgroup(&self) -> bool {
        // The same test as for G2, with the Frobenius map for ψ.
        let to_x = to_the_x(self.0);
        to_x * self.0 * to_x.frobenius_map(1) * to_x.frobenius_map(2)
            == to_x.frobenius_map(3).cyclotomic_square()
    }

    /// Reads the form used in JSON.
    pub fn from_text(text: &str) -> Option<Self> {
        Self::from_coordinates(read_text(text)?)
    }

    /// Reads the binary form.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        if bytes.len() != Self::BYTES {
            return None;
        }
        Self::from_coordinates(read_bytes(bytes)?)
    }

    /// The form used in JSON.
    pub fn to_text(&self) -> String {
        write_text(self.coordinates().as_flattened())
    }

    /// The binary form.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; Self::BYTES];
        write_bytes(self.coordinates().as_flattened(), &mut bytes);
        bytes
    }

    /// The reference builds Fq12 as three elements of Fq4, so its order differs from arkworks'.
    fn coordinates(&self) -> [[Fq; 2]; 6] {
        let Fq12 { c0, c1 } = self.0;
        [c0.c0, c1.c1, c1.c0, c0.c2, c0.c1, c1.c2].map(|part| [part.c0, part.c1])
    }

    fn from_coordinates(values: [Fq; 12]) -> Option<Self> {
        let part = |at: usize| Fq2::new(values[2 * at], values[2 * at + 1]);
        let value = Fq12::new(Fq6::new(part(0), part(4), part(3)), Fq6::new(part(2), part(1), part(5)));
        let cyclotomic = !value.is_zero() && value.frobenius_map(4) * value == value.frobenius_map(2);
        cyclotomic.then_some(Self(value))
    }
}

/// The inverse, for an element of the cyclotomic group.
pub(crate) fn conjugate(value: Fq12) -> Fq12 {
    Fq12::new(value.c0, -value.c1)
}

/// Raises an element of the cyclotomic group to the curve's parameter, which is negative.
pub(super) fn to_the_x(value: Fq12) -> Fq12 {
    let mut power = value;
    for bit in (0..X.ilog2()).rev() {
        power.cyclotomic_square_in_place();
        if X >> bit & 1 == 1 {
            power *= value;
        }
    }
    conjugate(power)
}
