//! Where masks come from.

use rand::RngCore;
use rand::rngs::OsRng;

use crate::{Error, Result};

/// A source of random bytes. One that repeats itself, or can be predicted, gives away the link secret and the
/// signing key, so only tests use any but [`SystemRandomness`].
pub trait Randomness: Send + Sync {
    /// Overwrites all of `bytes`.
    fn fill(&self, bytes: &mut [u8]) -> Result<()>;
}

/// The operating system's generator. It keeps no state in the process, so a fork cannot repeat a mask.
#[derive(Clone, Copy, Debug)]
pub struct SystemRandomness;

impl Randomness for SystemRandomness {
    fn fill(&self, bytes: &mut [u8]) -> Result<()> {
        OsRng.try_fill_bytes(bytes).map_err(|_| Error::Failed("the operating system's random generator"))
    }
}
