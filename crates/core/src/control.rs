//! Progress and cancellation for long work.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::Result;
use crate::error::ensure;

/// Shared between a piece of work and whoever waits for it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: AtomicBool,
    progress: AtomicU64,
}

impl Control {
    /// Asks the work to stop at its next step.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether the work was asked to stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        f64::from_bits(self.progress.load(Relaxed))
    }

    /// Records how many of the work's steps are done.
    pub fn report(&self, done: u64, total: u64) {
        self.progress.store((done as f64 / total.max(1) as f64).to_bits(), Relaxed);
    }

    /// Records progress, and fails if the work was asked to stop.
    pub fn step(&self, done: u64, total: u64) -> Result<()> {
        self.report(done, total);
        ensure!(!self.is_cancelled(), Aborted, "The operation was aborted");
        Ok(())
    }
}
