//! Arithmetic on secrets: blinding, signing, checking a signature, and proving.
//!
//! No branch or address here depends on a secret. A number comes in through a type whose digits only this folder
//! can read, so the variable-time code elsewhere cannot take it. It leaves through a method named `reveal`, and a
//! condition on it leaves through [`crate::marks::verdict`]. Lengths are public, and fixed by [`sizes`] or by the key.
//!
//! Names follow the specification: x̃ (`x_tilde`) is the mask of x, and x̂ is its response.

mod attribute;
mod blinding;
mod equality;
mod factors;
mod group;
mod inequality;
mod integer;
mod mask;
mod presentation;
mod randomness;
pub mod revocation;
mod signature;
mod signing;
pub mod sizes;
mod squares;
mod table;
mod transcript;

pub use attribute::{Attribute, Attributes, LinkSecret};
pub use blinding::{Blinded, blind};
pub use equality::EqualityProof;
pub use factors::Factors;
pub use inequality::{Bound, InequalityProof};
pub use integer::Secret;
pub use presentation::{Proof, Showing, SubProof, prove};
pub use randomness::{Randomness, SystemRandomness};
pub use signature::Signature;
pub use signing::{Issued, Signing, sign};

use openssl::bn::BigNumRef;

use crate::powers::Powers;

/// What the work draws on.
#[derive(Clone, Copy)]
pub struct Tools<'a> {
    /// The choice of kernel, and the cache. Only tables of a public key's bases go into it.
    pub powers: &'a Powers,
    /// Where every mask and blinding factor comes from.
    pub randomness: &'a dyn Randomness,
}

/// An issuer's public key, without the bases of its attributes. n is odd and every base is a unit.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Key<'a> {
    pub n: &'a BigNumRef,
    pub s: &'a BigNumRef,
    pub z: &'a BigNumRef,
    pub rctxt: &'a BigNumRef,
    pub r_link_secret: &'a BigNumRef,
}
