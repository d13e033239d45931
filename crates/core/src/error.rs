//! Coded errors. No message holds a secret or an attribute's value.

use std::fmt;

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure, with a stable code for programs and a message for people.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// What kind of failure it is.
    pub code: Code,
    /// What went wrong.
    pub message: String,
}

/// Declares an enum of codes with the names that JavaScript sees.
macro_rules! codes {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name {
            $(#[doc = concat!("`", $text, "`, which src/support/errors explains.")] $variant,)*
        }

        impl $name {
            /// The code's public name.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}
pub(crate) use codes;

codes! {
    /// The kinds of [`Error`].
    Code {
        InvalidArgument = "INVALID_ARGUMENT",
        Malformed = "MALFORMED",
        LimitExceeded = "LIMIT_EXCEEDED",
        Mismatch = "MISMATCH",
        WeakKey = "WEAK_KEY",
        InvalidOffer = "INVALID_OFFER",
        InvalidRequest = "INVALID_REQUEST",
        InvalidCredential = "INVALID_CREDENTIAL",
        InvalidValue = "INVALID_VALUE",
        InvalidIndex = "INVALID_INDEX",
        InvalidTails = "INVALID_TAILS",
        InvalidWitness = "INVALID_WITNESS",
        CredentialRevoked = "CREDENTIAL_REVOKED",
        CannotPresent = "CANNOT_PRESENT",
        Aborted = "ABORTED",
        FileError = "FILE_ERROR",
        Internal = "INTERNAL",
    }
}

impl Code {
    /// An error of this kind.
    pub fn because(self, message: impl Into<String>) -> Error {
        Error { code: self, message: message.into() }
    }
}

/// Returns an error of the given kind unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $code:ident, $($message:tt)+) => {
        if !$condition {
            return Err($crate::Code::$code.because(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

/// Quotes a name or an id for a message: shortened, with unprintable characters escaped.
pub(crate) fn quote(text: &str) -> String {
    let shown: String = text.chars().take(200).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "…" } else { "" })
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<openssl::error::ErrorStack> for Error {
    fn from(_: openssl::error::ErrorStack) -> Self {
        Code::Internal.because("OpenSSL could not finish a calculation")
    }
}

impl From<anoncreds_clsignatures::Error> for Error {
    fn from(_: anoncreds_clsignatures::Error) -> Self {
        Code::Internal.because("The signature library could not finish a calculation")
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Code::FileError.because(format!("A tails file could not be read or written: {error}"))
    }
}
