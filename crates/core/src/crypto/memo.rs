//! Remembers which public keys have passed a costly check, since callers parse the same key again and again.

use std::collections::HashSet;
use std::sync::{LazyLock, Mutex, PoisonError};

use openssl::sha::Sha256;

const CAPACITY: usize = 4096;

static PASSED: LazyLock<Mutex<HashSet<[u8; 32]>>> = LazyLock::new(Mutex::default);

/// Runs `check` unless it has passed before under this label, on the same `content`: everything that it reads.
pub fn passes_once(
    label: &str,
    content: impl IntoIterator<Item = Vec<u8>>,
    check: impl FnOnce() -> bool,
) -> bool {
    let mut hasher = Sha256::new();
    for part in std::iter::once(label.into()).chain(content) {
        hasher.update(&part.len().to_be_bytes());
        hasher.update(&part);
    }
    let digest = hasher.finish();
    let passed = || PASSED.lock().unwrap_or_else(PoisonError::into_inner);
    if passed().contains(&digest) {
        return true;
    }
    if !check() {
        return false;
    }
    let mut passed = passed();
    if passed.len() >= CAPACITY {
        passed.clear();
    }
    passed.insert(digest);
    true
}
