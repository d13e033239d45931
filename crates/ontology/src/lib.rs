//! Ontology's signature schemes and encryption to a recipient. OpenSSL does the arithmetic.

mod curve;
pub mod encoding;
mod key;
mod seal;
mod signature;

pub use curve::Curve;
pub use key::{PrivateKey, PublicKey};
pub use seal::{open, seal};
pub use signature::{Ed25519Input, Scheme, sign, verify};

/// Why a call failed. No variant holds any of the caller's data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    /// Bytes that are not the encoding they should be.
    Malformed(&'static str),
    /// A name that is not known, or a scheme that does not fit the key.
    Unsupported(&'static str),
    /// OpenSSL failed on valid input.
    Internal,
}

/// The result of this crate's calls.
pub type Result<T> = std::result::Result<T, Error>;

impl From<openssl::error::ErrorStack> for Error {
    fn from(_: openssl::error::ErrorStack) -> Self {
        Self::Internal
    }
}

impl From<anoncreds_napi_keys::Error> for Error {
    fn from(error: anoncreds_napi_keys::Error) -> Self {
        match error {
            anoncreds_napi_keys::Error::Malformed(message) => Self::Malformed(message),
            anoncreds_napi_keys::Error::Internal => Self::Internal,
        }
    }
}
