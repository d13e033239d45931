//! AnonCreds v1: objects, issuance, presentation and verification.
//!
//! An [`engine`] does the arithmetic. This crate is the protocol around it: it parses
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
pub mod key_privacy;
pub mod limits;
pub mod objects;
mod openssl_start;
mod parse_errors;
pub mod restrictions;
pub mod revocation;
pub mod verifier;
pub mod w3c;

pub use control::Control;
pub use error::{Code, Error, Result};
pub use openssl_start::init;
