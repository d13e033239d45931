//! Ed25519 keys, which DIDs and their messages are signed with. OpenSSL does the arithmetic.

pub mod base58;
pub mod edwards;
mod signing;

pub use signing::{SigningKey, verify};

/// Why a call failed. No variant holds any of the caller's data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    /// Bytes that are not the encoding they should be.
    Malformed(&'static str),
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
