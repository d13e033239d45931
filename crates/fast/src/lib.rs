//! Fast arithmetic whose results the reference crate can check.
//!
//! [`secret`] blinds, signs and proves in constant time, on the kernels and the curve's secret types. [`powers`],
//! [`primary`], [`issuance`] and [`revocation`] check other people's proofs, and their time follows their input.

mod coprime;
pub mod curve;
mod error;
pub mod issuance;
mod kernel;
pub mod keys;
pub mod marks;
pub mod powers;
pub mod primary;
pub mod revocation;
pub mod secret;
mod settings;
mod work;

pub use coprime::are_coprime;
pub use error::{Error, Result};
pub use kernel::KernelChoice;
pub use settings::Settings;
pub use work::{Unwatched, Watcher};
