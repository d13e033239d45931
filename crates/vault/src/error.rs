//! What can go wrong. No message holds a key, a value or a tag.

use std::fmt;

use rusqlite::ErrorCode;

/// The result of anything in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a store could not do its work.
#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    /// The secret does not open the header.
    WrongKey(&'static str),
    /// The header is no longer the one that was unlocked.
    KeyChanged,
    /// The format is of a later release.
    TooNew,
    /// Stored bytes fail a check.
    Damaged(&'static str),
    /// Another connection holds a lock. Nothing was changed, so the call can be repeated.
    Busy,
    /// The connection was closed.
    Closed,
    /// The system refused, for the reason given.
    Unavailable(String),
    /// A library failed where it should not.
    Internal,
}

impl Error {
    /// The stable code that callers branch on.
    pub fn code(&self) -> &'static str {
        match self {
            Self::WrongKey(_) => "STORE_WRONG_KEY",
            Self::KeyChanged => "STORE_KEY_CHANGED",
            Self::TooNew => "STORE_TOO_NEW",
            Self::Damaged(_) => "STORE_DAMAGED",
            Self::Busy => "STORE_BUSY",
            Self::Closed => "STORE_CLOSED",
            Self::Unavailable(_) => "STORE_UNAVAILABLE",
            Self::Internal => "INTERNAL",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongKey(message) | Self::Damaged(message) => out.write_str(message),
            Self::KeyChanged => out.write_str("The store's key was changed; open it again with the new one"),
            Self::TooNew => out.write_str("The store is in a newer format; upgrade anoncreds-napi to use it"),
            Self::Busy => out.write_str("Another writer kept the store locked; try again"),
            Self::Closed => out.write_str("The store is closed"),
            Self::Unavailable(reason) => write!(out, "The store's file cannot be used: {reason}"),
            Self::Internal => out.write_str("A cryptographic primitive failed"),
        }
    }
}

impl std::error::Error for Error {}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        use ErrorCode::*;
        match error.sqlite_error() {
            Some(cause) if matches!(cause.code, DatabaseBusy | FileLockingProtocolFailed) => Self::Busy,
            Some(cause) if cause.code == ReadOnly => Self::Unavailable(
                "it is read-only, or its disk was full when it was opened; mend that, and open it again"
                    .into(),
            ),
            Some(cause) if cause.code == NotADatabase => {
                Self::Damaged("The file is damaged, or is not a store")
            }
            Some(cause)
                if !matches!(cause.code, DatabaseCorrupt | Unknown | ConstraintViolation | TooBig) =>
            {
                Self::Unavailable(rusqlite::ffi::code_to_str(cause.extended_code).into())
            }
            // The statements are fixed, so a missing table or a column of another type is the file's fault.
            _ => Self::Damaged("The store's file is damaged"),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Unavailable(error.kind().to_string())
    }
}

impl From<openssl::error::ErrorStack> for Error {
    fn from(_: openssl::error::ErrorStack) -> Self {
        Self::Internal
    }
}
