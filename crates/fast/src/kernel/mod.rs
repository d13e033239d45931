//! Montgomery multiplication modulo an odd number, on the fastest instructions that the processor has.
//!
//! No branch or address here depends on an operand, an exponent, a table's index or the modulus. Lengths are
//! public. Numbers come and go as 64-bit words, lowest first.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod choice;
#[cfg(target_arch = "x86_64")]
mod ifma;
pub mod mask;
mod modulus;
mod montgomery;
mod portable;
mod residue;
mod scan;
mod self_check;
#[cfg(test)]
mod tests;
pub mod words;

pub use choice::KernelChoice;
pub use modulus::Modulus;
pub use montgomery::Kernel;
pub use residue::{Block, Residue, Residues};

use self::words::Words;

/// One way to compute a·b / R modulo a multiple of n, where R is a power of two.
trait Multiplier: Send + Sync {
    /// The logarithm of R.
    fn radix_bits(&self) -> usize;

    /// The length of a residue.
    fn blocks(&self) -> usize;

    /// Lays out a number below n in blocks that are all zero.
    fn pack(&self, number: &[u64], value: &mut [Block]);

    /// The number that the blocks hold, which may be above n.
    fn unpack(&self, value: &[Block]) -> Words;

    fn multiply(&self, value: &mut [Block], by: &[Block]);

    fn square(&self, value: &mut [Block]);
}
