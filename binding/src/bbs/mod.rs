//! BBS+ credentials.

pub mod issuance;
pub mod keys;
pub mod presentation;

use anoncreds_napi_bbs::Error;
use zeroize::Zeroizing;

use crate::bytes::Bytes;
use crate::job::Failure;

/// The size hint of an object that holds a few points and scalars.
const SMALL: usize = 512;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Malformed(_) => "MALFORMED",
            Error::Mismatch(_) => "MISMATCH",
            Error::InvalidKey => "WEAK_KEY",
            Error::InvalidRequest => "INVALID_REQUEST",
            Error::InvalidSignature => "INVALID_CREDENTIAL",
        };
        Self::new(code, error.to_string())
    }
}

fn secret_in(bytes: &[u8]) -> Zeroizing<Vec<u8>> {
    Zeroizing::new(bytes.to_vec())
}

fn secret_out(mut bytes: Zeroizing<Vec<u8>>) -> Bytes {
    Bytes(std::mem::take(&mut *bytes))
}
