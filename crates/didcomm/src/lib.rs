//! DIDComm v1 envelopes (Aries RFC 0019). `crypto_box` wraps the content key, and OpenSSL encrypts the content.

mod envelope;
mod keys;
mod wire;

pub use envelope::{Envelope, Opened, seal};
pub use keys::{PublicKey, SecretKey};

/// Why a call failed. No variant holds any of the caller's data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Error {
    /// Bytes that are not what they should be, or that do not decrypt.
    Malformed(&'static str),
    /// A library failed on valid input.
    Internal,
}

/// The result of this crate's calls.
pub type Result<T> = std::result::Result<T, Error>;

impl From<openssl::error::ErrorStack> for Error {
    fn from(_: openssl::error::ErrorStack) -> Self {
        Self::Internal
    }
}

fn require(holds: bool, otherwise: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Malformed(otherwise)) }
}
