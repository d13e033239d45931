//! SQLite and encryption at rest.

pub mod keyring;
pub mod sqlite;

use crate::job::Failure;

impl From<anoncreds_napi_vault::Error> for Failure {
    fn from(error: anoncreds_napi_vault::Error) -> Self {
        Self::new(error.code(), error.to_string())
    }
}
