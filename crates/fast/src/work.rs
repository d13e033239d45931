//! What long work needs: someone to report to, and threads.

use std::num::NonZero;
use std::thread;

use crate::{Error, Result};

/// Follows long work, and can stop it.
pub trait Watcher: Sync {
    /// Whether the work should stop.
    fn is_cancelled(&self) -> bool;

    /// Told how many of the work's steps are done.
    fn report(&self, done: u64, total: u64);
}

/// A watcher that lets the work run.
#[derive(Clone, Copy, Debug)]
pub struct Unwatched;

impl Watcher for Unwatched {
    fn is_cancelled(&self) -> bool {
        false
    }

    fn report(&self, _done: u64, _total: u64) {}
}

pub fn check_cancelled(watcher: &dyn Watcher) -> Result<()> {
    if watcher.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
}

pub fn core_count() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}
