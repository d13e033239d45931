//! Tails, accumulators, witnesses and the non-revocation proof's equations.
//!
//! A registry of `capacity` indexes has a secret γ. Tail i is g′·γ^i, and index i adds tail `capacity + 1 − i` to the
//! accumulator. Every point of G2 that comes in, other than a tail, must be in the subgroup.

mod proof;
mod registry;
mod tails;
mod witness;

pub use proof::{Commitments, Responses, Statement, commitments};
pub use registry::{accumulate, new_registry_key};
pub use tails::write_tails;
pub use witness::TailSum;

use crate::curve::{G1, G2};

/// The revocation part of an issuer's public key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Key {
    pub g: G1,
    pub g_dash: G2,
    pub h: G1,
    pub h0: G1,
    pub h1: G1,
    pub h2: G1,
    pub htilde: G1,
    pub h_cap: G2,
    pub u: G2,
    pub pk: G1,
    pub y: G2,
}
