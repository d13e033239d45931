//! Montgomery multiplication modulo an issuer's n. All of the crate's `unsafe` is in this folder.
//!
//! The kernels take time that depends on their inputs, and are given public values only.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;
#[cfg(test)]
mod tests;

use openssl::bn::{BigNum, BigNumRef};

#[cfg(target_arch = "x86_64")]
pub use avx2::Avx2;
pub use portable::Portable;

use crate::Result;

/// Which multiplication to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KernelChoice {
    /// AVX2 where the processor has it and the modulus fits, otherwise OpenSSL's.
    Fastest,
    /// OpenSSL's, on every processor.
    OpenSsl,
}

/// Arithmetic modulo one odd number greater than one.
pub trait Kernel {
    /// A number in the kernel's own form, which depends on nothing but the modulus.
    type Residue: Send + Sync + 'static;

    /// Takes any integer into the kernel's form.
    fn enter(&mut self, value: &BigNumRef) -> Result<Self::Residue>;

    /// The least non-negative number that a residue stands for.
    fn leave(&mut self, value: &Self::Residue) -> Result<BigNum>;

    fn copy(&self, value: &Self::Residue) -> Result<Self::Residue>;

    fn multiply(&mut self, value: &mut Self::Residue, by: &Self::Residue) -> Result<()>;

    fn square(&mut self, value: &mut Self::Residue) -> Result<()>;

    /// Says that a residue will soon be read.
    fn prefetch(&self, _value: &Self::Residue) {}

    /// The memory that one residue takes, with its allocations.
    fn residue_bytes(&self) -> usize;
}
