//! The revocation scheme's groups, in the reference crate's two encodings.
//!
//! A value has many spellings, above all as text; these types hold the value alone. Parsing never panics, and
//! refuses whatever is off the curve.

pub(crate) mod batch;
mod encoding;
pub(crate) mod pairing;
pub(crate) mod params;
mod points;
mod scalar;
mod target;

pub use points::{G1, G2};
pub use scalar::Scalar;
pub use target::Gt;
