//! SQLite storage and encryption at rest.
//!
//! A [`Keyring`] turns records into sealed rows, for any database. A [`Database`] keeps sealed rows in SQLite,
//! and never sees a key.

mod cipher;
mod error;
mod keyring;
mod lock;
mod sqlite;

pub use error::{Error, Result};
pub use keyring::{Keyring, Place, TAG_HASH_BYTES};
pub use lock::Secret;
pub use sqlite::{Change, Condition, Database, Row, Selection};
