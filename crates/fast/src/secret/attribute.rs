//! What a signature signs.

use crypto_bigint::Choice;
use openssl::bn::{BigNum, BigNumRef};

use super::mask::Mask;
use super::{Secret, sizes};
use crate::Result;
use crate::marks::concealed;

/// Each attribute's base R and its value.
pub type Attributes<'a> = [(&'a BigNumRef, Attribute)];

/// An attribute's value m, held as m + 2^256 so that its sign decides nothing.
pub struct Attribute(Secret);

impl Attribute {
    /// `None` if the magnitude is over 256 bits.
    pub fn new(m: &BigNumRef) -> Option<Self> {
        let (magnitude, offset) = (Secret::magnitude(m, sizes::M)?, offset());
        let is_negative = Choice::from_u8_lsb(concealed(u8::from(m.is_negative())));
        let (below, _) = offset.distance(&magnitude);
        Some(Self(Secret::choose(is_negative, &below, &offset.plus(&magnitude).resized(below.bits()))))
    }

    /// m + 2^256
    pub(super) fn shifted(&self) -> &Secret {
        &self.0
    }

    /// m̂ = m̃ + c·m
    pub(super) fn respond(&self, m_tilde: Mask, c: &Secret) -> Result<BigNum> {
        m_tilde.respond_to_difference(c, &self.0, &offset())
    }
}

/// The holder's link secret.
pub struct LinkSecret(pub(super) Secret);

impl LinkSecret {
    /// `None` if it is negative or over 256 bits.
    pub fn new(number: &BigNumRef) -> Option<Self> {
        Secret::new(number, sizes::M).map(Self)
    }
}

fn offset() -> Secret {
    Secret::power_of_two(sizes::M)
}
