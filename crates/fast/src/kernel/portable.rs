//! Montgomery multiplication on 64-bit words, for any processor and any length.
//!
//! It calls the routine inside OpenSSL's `BN_mod_mul_montgomery`, because the public function branches on leading
//! zeros. Where OpenSSL has no assembly for that routine, the same sum is done here.

#![allow(unsafe_code)]

use zeroize::Zeroizing;

use super::residue::{limbs, limbs_mut};
use super::words::{self, Words};
use super::{Block, Multiplier};

/// OpenSSL's assembly is much faster on a multiple of this many words.
const FAST_STRIDE: usize = 4;

/// Its residues are always below n.
pub struct Portable {
    /// Padded with zeros to the stride, and then with one more.
    n: Words,
    negated_inverse: Zeroizing<u64>,
}

impl Portable {
    pub fn new(n: &[u64]) -> Self {
        let mut padded = words::zeros(n.len().next_multiple_of(FAST_STRIDE) + 1);
        padded[..n.len()].copy_from_slice(n);
        Self { n: padded, negated_inverse: Zeroizing::new(words::negated_inverse(n[0])) }
    }

    fn length(&self) -> usize {
        self.n.len() - 1
    }

    /// Multiplies `value` by `by`, or by itself.
    fn multiply_in_place(&self, value: &mut [Block], by: Option<&[Block]>) {
        let value = &mut limbs_mut(value)[..self.length()];
        let by = by.map(|by| &limbs(by)[..self.length()]);
        #[cfg(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")))]
        if self.multiply_in_openssl(value, by) {
            return;
        }
        self.multiply_here(value, by);
    }

    /// False, with nothing changed, if OpenSSL was built without assembly.
    #[cfg(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")))]
    fn multiply_in_openssl(&self, value: &mut [u64], by: Option<&[u64]>) -> bool {
        use std::ffi::c_int;

        // SAFETY: this is the declaration in OpenSSL's crypto/bn/bn_local.h, and the library is linked statically.
        unsafe extern "C" {
            fn bn_mul_mont(
                result: *mut u64,
                left: *const u64,
                right: *const u64,
                modulus: *const u64,
                negated_inverse: *const u64,
                length: c_int,
            ) -> c_int;
        }
        let Ok(length) = c_int::try_from(self.length()) else { return false };
        let value = value.as_mut_ptr();
        let by = by.map_or(value.cast_const(), <[u64]>::as_ptr);
        // SAFETY: each number has `length` words, and OpenSSL lets the result be either operand.
        unsafe { bn_mul_mont(value, value, by, self.n.as_ptr(), &*self.negated_inverse, length) == 1 }
    }

    pub(super) fn multiply_here(&self, value: &mut [u64], by: Option<&[u64]>) {
        let length = self.length();
        let mut sum = words::zeros(2 * length + 1);
        for (at, &word) in by.unwrap_or(value).iter().enumerate() {
            let window = &mut sum[at..];
            let of_product = words::add_multiple(window, value, word);
            let quotient = window[0].wrapping_mul(*self.negated_inverse);
            let of_multiple = words::add_multiple(window, &self.n[..length], quotient);
            let top = u128::from(window[length]) + u128::from(of_product) + u128::from(of_multiple);
            (window[length], window[length + 1]) = (top as u64, (top >> 64) as u64);
        }
        words::subtract_if_possible(&mut sum[length..], &self.n);
        value.copy_from_slice(&sum[length..2 * length]);
    }
}

impl Multiplier for Portable {
    fn radix_bits(&self) -> usize {
        64 * self.length()
    }

    fn blocks(&self) -> usize {
        self.length().div_ceil(8)
    }

    fn pack(&self, number: &[u64], value: &mut [Block]) {
        limbs_mut(value)[..number.len()].copy_from_slice(number);
    }

    fn unpack(&self, value: &[Block]) -> Words {
        Zeroizing::new(limbs(value)[..self.length()].to_vec())
    }

    fn multiply(&self, value: &mut [Block], by: &[Block]) {
        self.multiply_in_place(value, Some(by));
    }

    fn square(&self, value: &mut [Block]) {
        self.multiply_in_place(value, None);
    }
}
