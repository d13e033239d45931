//! Fast arithmetic whose results the reference crate can check.
//!
//! Nothing here handles a holder's link secret, signature or hidden attributes, and nothing here decides whether a
//! proof is acceptable: it recomputes the values that the reference crate would.

mod coprime;
pub mod curve;
mod error;
mod kernel;
pub mod keys;
pub mod powers;
pub mod primary;
pub mod revocation;
mod settings;
mod work;

pub use coprime::are_coprime;
pub use error::{Error, Result};
pub use kernel::KernelChoice;
pub use settings::Settings;
pub use work::{Unwatched, Watcher};
