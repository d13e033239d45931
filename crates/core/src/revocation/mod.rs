//! Revocation registries: their keys and status lists for the issuer, their tails and witnesses for the holder.

mod issued;
mod registry;
mod seeded;
mod tails;
mod witness;

pub use registry::{NewRegistry, RegistryKeySet, create_registry};
pub use tails::{TAIL_BYTES, TailsReader, TailsSource, tails_hash};
pub use witness::{WitnessOwner, WitnessSource};
