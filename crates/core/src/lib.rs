//! AnonCreds v1: objects, issuance, presentation and verification.
//!
//! The reference crate blinds, signs and builds every proof. This crate is the protocol around it: it parses
//! and bounds every input, and holds the rules that turn one checked equation into a verdict.

mod control;
pub mod crypto;
pub mod encoding;
pub mod engine;
mod error;
pub mod holder;
pub mod ids;
pub mod issuer;
pub mod json;
pub mod limits;
pub mod objects;
pub mod restrictions;
pub mod revocation;
pub mod verifier;
pub mod w3c;

pub use control::Control;
pub use error::{Code, Error, Result};

/// Starts OpenSSL, and must come before any other use of it. Left to start by itself, as it does for a hash,
/// OpenSSL frees its state when the process exits, under threads that are still working.
pub fn init() {
    openssl::init();
}
