//! Points and scalars as bytes. Every one that enters the crate passes through [`Reader`].

use blstrs::{G1Affine, G2Affine, Scalar};
use ff::Field;
use group::prime::PrimeCurveAffine;
use zeroize::Zeroizing;

use crate::secret::Secret;
use crate::{Error, Result};

const WRONG_LENGTH: Error = Error::Malformed("The encoded data has the wrong length");
const BAD_POINT: Error = Error::Malformed("A point is the identity, or is not in its prime-order group");

/// Takes values from the front of a byte string.
pub struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    /// Runs `read`, which must use up the bytes.
    pub fn whole<T>(bytes: &[u8], read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<T> {
        let mut reader = Reader(bytes);
        let value = read(&mut reader)?;
        if reader.is_empty() { Ok(value) } else { Err(WRONG_LENGTH) }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn g1(&mut self) -> Result<G1Affine> {
        not_identity(G1Affine::from_compressed(self.take()?).into())
    }

    pub fn g2(&mut self) -> Result<G2Affine> {
        not_identity(G2Affine::from_compressed(self.take()?).into())
    }

    pub fn scalar(&mut self) -> Result<Scalar> {
        Option::from(Scalar::from_bytes_be(self.take()?))
            .ok_or(Error::Malformed("A scalar is not below the group's order"))
    }

    /// A scalar that must not be guessable, and so not zero.
    pub fn secret(&mut self) -> Result<Secret> {
        let secret = Secret::new(self.scalar()?);
        if secret.is_zero().into() { Err(Error::Malformed("A secret is zero")) } else { Ok(secret) }
    }

    fn take<const N: usize>(&mut self) -> Result<&[u8; N]> {
        let (first, rest) = self.0.split_first_chunk().ok_or(WRONG_LENGTH)?;
        self.0 = rest;
        Ok(first)
    }
}

/// Points and then scalars, in a buffer that never moves, so that wiping it leaves no copy.
pub fn encode(points: &[&G1Affine], scalars: &[&Scalar]) -> Zeroizing<Vec<u8>> {
    let mut bytes = Zeroizing::new(Vec::with_capacity(48 * points.len() + 32 * scalars.len()));
    points.iter().for_each(|point| bytes.extend(point.to_compressed()));
    scalars.iter().for_each(|scalar| bytes.extend(scalar.to_bytes_be()));
    bytes
}

fn not_identity<P: PrimeCurveAffine>(point: Option<P>) -> Result<P> {
    point.filter(|point| !bool::from(point.is_identity())).ok_or(BAD_POINT)
}
