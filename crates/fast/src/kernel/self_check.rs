//! A comparison of the IFMA kernel with the portable one, which each process makes before it relies on the first.
//!
//! Many machines that build and test this crate lack those instructions, and can only test a model of them.

use std::sync::LazyLock;

use super::{Kernel, KernelChoice};

/// One length for each size of the kernel.
const LENGTHS: [usize; 2] = [1025, 2050];
const EXPONENT: [u64; 1] = [0x0123_4567_89ab_cdef];

/// For a processor that has the instructions.
pub fn ifma_passes() -> bool {
    static PASSES: LazyLock<bool> =
        LazyLock::new(|| passes(|n, bits| Kernel::new(KernelChoice::Ifma, n, bits)));
    *PASSES
}

/// A power takes in squaring, multiplying and the scan of every entry of a table.
fn passes(kernel_for: impl Fn(&[u64], usize) -> Kernel) -> bool {
    LENGTHS.into_iter().all(|bits| {
        let mixed = |at: u64| (at + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (mut n, base): (Vec<_>, Vec<_>) =
            (0..bits as u64 / 64).map(|at| (mixed(at), mixed(at + 64))).unzip();
        n.push(1 << ((bits - 1) % 64));
        let power =
            |kernel: Kernel| kernel.leave_words(&kernel.power(&kernel.enter_words(&base), &EXPONENT, 64));
        power(kernel_for(&n, bits)) == power(Kernel::new(KernelChoice::OpenSsl, &n, bits))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn passes_a_right_kernel_and_fails_one_that_is_wrong_at_either_size() {
        assert!(ifma_passes());
        for wrong_at in LENGTHS {
            assert!(!passes(|n, bits| {
                let other = [&[n[0] ^ if bits == wrong_at { 2 } else { 0 }], &n[1..]].concat();
                Kernel::new(KernelChoice::Ifma, &other, bits)
            }));
        }
    }
}
