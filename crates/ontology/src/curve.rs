//! The curves that an ONT ID's key can be on.

use openssl::ec::EcGroup;
use openssl::nid::Nid;

use crate::{Error, Result};

/// A curve, which also fixes the family of signature schemes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Curve {
    P224,
    P256,
    P384,
    P521,
    Secp256k1,
    Sm2,
    Ed25519,
}

impl Curve {
    /// Every curve.
    pub const ALL: [Self; 7] =
        [Self::P224, Self::P256, Self::P384, Self::P521, Self::Secp256k1, Self::Sm2, Self::Ed25519];

    /// The curve that [`Curve::name`] names so.
    pub fn from_name(name: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|curve| curve.name() == name).ok_or(Error::Unsupported("Unknown curve"))
    }

    /// The curve's usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::P224 => "P-224",
            Self::P256 => "P-256",
            Self::P384 => "P-384",
            Self::P521 => "P-521",
            Self::Secp256k1 => "secp256k1",
            Self::Sm2 => "SM2",
            Self::Ed25519 => "Ed25519",
        }
    }

    /// The key type and curve label that start an encoded public key.
    pub(crate) fn prefix(self) -> [u8; 2] {
        match self {
            Self::P224 => [0x12, 1],
            Self::P256 => [0x12, 2],
            Self::P384 => [0x12, 3],
            Self::P521 => [0x12, 4],
            Self::Secp256k1 => [0x12, 5],
            Self::Sm2 => [0x13, 0x14],
            Self::Ed25519 => [0x14, 0x19],
        }
    }

    /// The bytes in a scalar, and in a coordinate.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::P224 => 28,
            Self::P384 => 48,
            Self::P521 => 66,
            Self::P256 | Self::Secp256k1 | Self::Sm2 | Self::Ed25519 => 32,
        }
    }

    /// The group of a Weierstrass curve. All have cofactor 1.
    pub(crate) fn group(self) -> Result<EcGroup> {
        let nid = match self {
            Self::P224 => Nid::SECP224R1,
            Self::P256 => Nid::X9_62_PRIME256V1,
            Self::P384 => Nid::SECP384R1,
            Self::P521 => Nid::SECP521R1,
            Self::Secp256k1 => Nid::SECP256K1,
            Self::Sm2 => Nid::SM2,
            Self::Ed25519 => return Err(Error::Internal),
        };
        Ok(EcGroup::from_curve_name(nid)?)
    }
}
