//! What can go wrong. No message holds a secret or any of the input.

use std::fmt;

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// Bytes or names that break the format.
    Malformed(&'static str),
    /// Objects that do not belong together.
    Mismatch(&'static str),
    /// An issuer key whose proof of knowledge is false.
    InvalidKey,
    /// A credential request whose proof of knowledge is false.
    InvalidRequest,
    /// A signature that is false.
    InvalidSignature,
}

/// The result of this crate's calls.
pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Malformed(message) | Self::Mismatch(message) => message,
            Self::InvalidKey => "The issuer key's proof of knowledge does not hold",
            Self::InvalidRequest => "The request's proof does not hold for this offer",
            Self::InvalidSignature => "The signature does not hold for this key, request and values",
        })
    }
}

impl std::error::Error for Error {}
