//! AnonCreds v1: objects, issuance, presentation and verification.

mod control;

pub use control::Control;
