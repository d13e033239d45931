//! The Node-API surface of anoncreds-napi. It converts arguments and schedules work, and holds no logic.
//!
//! Every fallible function returns a [`job::Job`], which TypeScript runs at once or on the pool.

// The functions here are called from JavaScript only; their documented forms are the classes in src/.
#![allow(missing_docs)]

pub mod anoncreds;
pub mod bbs;
pub mod bytes;
pub mod didcomm;
pub mod handle;
pub mod job;
pub mod keys;
pub mod ontology;
mod pool;
pub mod vault;

/// Runs whenever a JavaScript thread loads the addon.
#[napi_derive::napi(module_exports)]
pub fn on_load() {
    anoncreds_napi_core::init();
}
