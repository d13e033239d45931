//! The revocation scheme's secrets: its signature, and the proof of non-revocation.
//!
//! The groups are written additively here, where the specification multiplies.

mod bases;
mod proof;
mod signature;
mod signing;

pub use proof::Membership;
pub(super) use proof::NonRevocation;
pub use signature::{Signature, SignatureParts, witness_holds};
pub use signing::{Issued, Signing, blind, sign};

use super::{Randomness, Secret};
use crate::Result;
use crate::curve::{G1, G2, Gt, Lines, Scalar, SecretG1, SecretG2, SecretScalar, secret_pairing};
use crate::marks::{concealed, declassified};

/// Reducing this many bits leaves a bias below 2^−128.
const WIDE_SCALAR_BITS: usize = 384;

fn random_scalar(randomness: &dyn Randomness) -> Result<SecretScalar> {
    Ok(SecretScalar::from_words(Secret::random(randomness, WIDE_SCALAR_BITS)?.words()))
}

fn scalar(value: &Scalar) -> SecretScalar {
    concealed(value.into())
}

fn in_g1(point: &G1) -> SecretG1 {
    concealed(point.into())
}

fn in_g2(point: &G2) -> SecretG2 {
    concealed(point.into())
}

fn lines(point: &G2) -> Lines {
    Lines::of(&point.into())
}

/// e(a, b) · e(c, d), for a value that a verifier recomputes.
fn revealed_pairing(first: (&SecretG1, &Lines), second: (&SecretG1, &Lines)) -> Gt {
    declassified(secret_pairing(&[first, second]))
}
