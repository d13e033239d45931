//! Seeded comparisons with the reference crate. Whole proofs and keys are compared in the core crate's tests.

mod coprime;
mod curve;
mod powers;
mod revocation;
mod support;
