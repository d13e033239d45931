//! Scalars and points that are secret. No branch or address depends on them, they are wiped when dropped, and they
//! become public types only through `reveal`.

mod comb;
mod point;
mod scalar;
#[cfg(test)]
mod tests;

pub(crate) use comb::Comb;
pub(crate) use point::Coordinate;
pub use point::{SecretG1, SecretG2, SecretPoint};
pub use scalar::SecretScalar;
