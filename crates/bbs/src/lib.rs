//! BBS+ anonymous credentials on BLS12-381.
//!
//! `docs/guides/bbs.md` defines the equations and the bytes, and this code uses its symbols. An attribute's value is
//! opaque text here. A value of any type in this crate has passed its subgroup, identity and range checks.

mod credential;
mod curve;
mod encoding;
mod error;
mod hash;
mod key;
mod presentation;
mod request;
mod secret;

pub use credential::{HeldCredential, Signature};
pub use error::{Error, Result};
pub use key::{MAX_ATTRIBUTES, PublicKey, SecretKey};
pub use presentation::{PresentationRequest, Proof};
pub use rand::rngs::OsRng;
pub use request::{Blinding, CredentialRequest, LinkSecret};
pub use secret::Entropy;
