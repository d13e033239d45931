//! The revocation scheme's groups, in the reference crate's two encodings.
//!
//! A value has many spellings, above all as text; these types hold the value alone. Parsing never panics, and
//! refuses whatever is off the curve.

#[cfg(target_arch = "x86_64")]
mod adx;
pub(crate) mod batch;
mod encoding;
pub(crate) mod endomorphism;
mod field;
pub(crate) mod pairing;
pub(crate) mod params;
mod points;
mod scalar;
mod secret;
mod target;

pub use pairing::{Lines, secret_pairing};
pub use points::{G1, G2};
pub use scalar::Scalar;
pub(crate) use secret::Comb;
pub use secret::{SecretG1, SecretG2, SecretPoint, SecretScalar};
pub use target::Gt;
