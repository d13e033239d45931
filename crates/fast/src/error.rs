//! Why work stopped.

use std::fmt;

use openssl::error::ErrorStack;

/// The result of this crate's work.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why work stopped. No variant holds a secret.
#[derive(Clone, Debug)]
pub enum Error {
    /// The watcher asked for it.
    Cancelled,
    /// An environment variable has a value that means nothing.
    Setting {
        /// The variable.
        name: &'static str,
        /// What it may hold.
        expected: &'static str,
    },
    /// The operating system, OpenSSL or the reference crate failed at the named step.
    Failed(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => formatter.write_str("the work was cancelled"),
            Self::Setting { name, expected } => write!(formatter, "{name} must be {expected}"),
            Self::Failed(step) => write!(formatter, "{step} failed"),
        }
    }
}

impl std::error::Error for Error {}

impl From<ErrorStack> for Error {
    fn from(_: ErrorStack) -> Self {
        Self::Failed("OpenSSL's arithmetic")
    }
}
