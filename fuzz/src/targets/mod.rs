//! What must hold for any input. These are plain functions: libFuzzer runs them, and so does `cargo test`.

pub mod honest;
pub mod objects;
mod proof_values;
mod restrictions;
pub mod steps;
mod tails;

use anoncreds_napi_core::{Code, Result};

/// Runs a check that takes milliseconds, if there is time for it.
pub type Slow<'a> = &'a dyn Fn(&dyn Fn());
/// Panics if the input breaks a promise.
pub type Target = fn(&[u8], Slow);

/// Each target, by the name of its folder of seeds.
pub const TARGETS: [(&str, Target); 4] = [
    ("anoncreds-json", objects::run),
    ("proof-values", proof_values::run),
    ("restrictions", restrictions::run),
    ("tails", tails::run),
];

/// Bad input may be refused, but never as a fault of ours, and never with a message that grows with it.
#[track_caller]
fn unless_refused<T>(result: Result<T>) -> Option<T> {
    if let Err(error) = &result {
        assert_ne!(error.code, Code::Internal, "{error}");
        check_message(&error.message);
    }
    result.ok()
}

#[track_caller]
fn check_message(message: &str) {
    assert!(message.len() < 8192 && !message.contains(char::is_control), "unfit for a log: {message:?}");
}
