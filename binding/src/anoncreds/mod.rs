//! AnonCreds objects and operations. Objects cross as handles, and plain options as JSON text.

pub mod issuance;
pub mod key_privacy;
pub mod objects;
pub mod presentation;
pub mod revocation;
pub mod wallet;

use std::any::Any;

use crate::handle::{Handle, Shared, wrap};
use crate::job::{Failure, Outcome};

impl From<anoncreds_napi_core::Error> for Failure {
    fn from(error: anoncreds_napi_core::Error) -> Self {
        Self::new(error.code.as_str(), error.message)
    }
}

/// Wraps a newly made object, taking a credential's size as typical.
fn created<T: Any + Send + Sync>(object: T) -> Handle {
    wrap(object, 8 << 10)
}

fn optional<T: Any>(shared: &Option<Shared>) -> Outcome<Option<&T>> {
    shared.as_ref().map(Shared::get).transpose()
}
