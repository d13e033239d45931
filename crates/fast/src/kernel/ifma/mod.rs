//! Montgomery multiplication on limbs of 52 bits, eight at a time.
//!
//! Limbs are dealt across the `V` vectors: limb i is lane i / V of vector i mod V. Dropping the lowest limb then
//! renames the vectors and moves the lanes of only one.
//!
//! Montgomery's method clears the lowest limb with a multiple of n, so each row waits for the one before. Here only
//! the last three rows do that. The others drop their limb t, and add t · (2^−104 mod n) two rows later, which is
//! the same modulo n and leaves time to spare. These folds add less than n / 2^51 to the result. So with 8n ≤ R,
//! residues stay below 2n and no final subtraction is needed. A column gets fewer than 170 halves of products, so it
//! stays below 2^60.

#![allow(unsafe_code)]
#![cfg_attr(test, allow(unused_unsafe))]

#[cfg(test)]
mod model;

#[cfg(not(test))]
use std::arch::x86_64::*;

use zeroize::Zeroize;

#[cfg(test)]
use self::model::*;
use super::words::{self, Words};
use super::{Block, KernelChoice, Multiplier, mask};

pub const LIMB_BITS: usize = 52;
pub const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;
const MAX_VECTORS: usize = 5;
/// How many rows a dropped limb waits before it is folded back in.
const DELAY: usize = 2;

/// Exists only on a processor that has IFMA. `V` is from 3 to 5.
pub struct Ifma<const V: usize> {
    n: [Block; V],
    /// 2^−104 modulo n.
    fold: [Block; V],
    /// −1 / n modulo 2^52.
    negated_inverse: u64,
    /// How many lanes a number needs.
    lanes: usize,
}

impl<const V: usize> Ifma<V> {
    /// `None` if IFMA is not to be used or the modulus is too long.
    pub fn boxed(choice: KernelChoice, n: &[u64], bits: usize) -> Option<Box<dyn Multiplier>> {
        let lanes = (bits + 3).div_ceil(V * LIMB_BITS);
        if !choice.uses_ifma() || lanes > 8 {
            return None;
        }
        let (negated_inverse, empty) = (words::negated_inverse(n[0]) & LIMB_MASK, [Block::default(); V]);
        let mut multiplier = Box::new(Self { n: empty, fold: empty, negated_inverse, lanes });
        deal::<V>(n, &mut multiplier.n);
        deal::<V>(&fold_for(n, negated_inverse), &mut multiplier.fold);
        Some(multiplier)
    }

    /// Adds a row of the product and a row of the reduction for each limb of `right`.
    ///
    /// A square takes the products of two different vectors once, and doubles them.
    #[cfg_attr(not(test), target_feature(enable = "avx512f,avx512ifma"))]
    fn product<const SQUARE: bool>(&self, left: &[Block; V], right: &[Block; V]) -> [Block; V] {
        let zero = _mm512_setzero_si512();
        let (a, fold) = (left.map(__m512i::from), self.fold.map(__m512i::from));
        // Two sums for each column keep the product and the reduction from waiting for each other.
        let (mut products, mut sums) = ([zero; MAX_VECTORS + 1], [zero; MAX_VECTORS + 1]);
        let (mut dropped, mut carry) = ([zero; DELAY], zero);
        let total = |sum, product| {
            _mm512_add_epi64(sum, if SQUARE { _mm512_add_epi64(product, product) } else { product })
        };
        // Multiplying ignores the bits above the lowest 52.
        let lowest_limb = |vector| _mm512_broadcastq_epi64(_mm512_castsi512_si128(vector));
        let enqueue = |queue: &mut [__m512i; DELAY], vector| *queue = [queue[1], lowest_limb(vector)];
        let add_row = |sums: &mut [__m512i; MAX_VECTORS + 1], number: &[__m512i; V], limb| {
            for j in 0..V {
                sums[j] = _mm512_madd52lo_epu64(sums[j], number[j], limb);
                sums[j + 1] = _mm512_madd52hi_epu64(sums[j + 1], number[j], limb);
            }
        };

        // A loop here would be compiled as a copy in memory, and then no sum would stay in a register.
        let renamed = |[_, s1, s2, s3, s4, s5]: [__m512i; MAX_VECTORS + 1]| [s1, s2, s3, s4, s5, zero];

        macro_rules! rows {
            ($lane:expr, $is_last:literal) => { rows!($lane, $is_last, 0 1 2 3 4) };
            ($lane:expr, $is_last:literal, $($row:literal)*) => {$(if let Some(block) = right.get($row) {
                let b = _mm512_set1_epi64(block.0[$lane] as i64);
                for j in if SQUARE { $row } else { 0 }..V {
                    let into = if SQUARE && j == $row { &mut sums } else { &mut products };
                    into[j] = _mm512_madd52lo_epu64(into[j], a[j], b);
                    into[j + 1] = _mm512_madd52hi_epu64(into[j + 1], a[j], b);
                }
                if !$is_last || $row + 1 < V {
                    add_row(&mut sums, &fold, dropped[0]);
                }
                sums[0] = _mm512_add_epi64(total(sums[0], products[0]), carry);
                if $is_last && $row + 1 + DELAY >= V {
                    let inverse = _mm512_set1_epi64(self.negated_inverse as i64);
                    let quotient = _mm512_madd52lo_epu64(zero, lowest_limb(sums[0]), inverse);
                    add_row(&mut sums, &self.n.map(__m512i::from), quotient);
                }
                enqueue(&mut dropped, sums[0]);
                carry = _mm512_maskz_srli_epi64::<{ LIMB_BITS as u32 }>(1, sums[0]);
                sums[V] = _mm512_add_epi64(sums[V], _mm512_alignr_epi64::<1>(zero, sums[0]));
                (products, sums) = (renamed(products), renamed(sums));
            })*};
        }
        let last_lane = (self.lanes - 1).min(7);
        for lane in 0..last_lane {
            rows!(lane, false);
        }
        rows!(last_lane, true);

        sums[0] = _mm512_add_epi64(sums[0], carry);
        let mut columns = [zero; V];
        for j in 0..V {
            columns[j] = total(sums[j], products[j]);
        }
        narrow(&mut columns);
        columns.map(Block::from)
    }
}

impl<const V: usize> Multiplier for Ifma<V> {
    fn radix_bits(&self) -> usize {
        self.lanes * V * LIMB_BITS
    }

    fn blocks(&self) -> usize {
        V
    }

    fn pack(&self, number: &[u64], value: &mut [Block]) {
        deal::<V>(number, value);
    }

    fn unpack(&self, value: &[Block]) -> Words {
        words::from_limbs((0..self.lanes * V).map(|limb| value[limb % V].0[limb / V]), LIMB_BITS)
    }

    fn multiply(&self, value: &mut [Block], by: &[Block]) {
        let value = &mut value.as_chunks_mut().0[0];
        // SAFETY: `boxed` detected IFMA.
        *value = unsafe { self.product::<false>(value, &by.as_chunks().0[0]) };
    }

    fn square(&self, value: &mut [Block]) {
        let value = &mut value.as_chunks_mut().0[0];
        // SAFETY: `boxed` detected IFMA.
        *value = unsafe { self.product::<true>(value, value) };
    }
}

impl<const V: usize> Drop for Ifma<V> {
    fn drop(&mut self) {
        self.n.zeroize();
        self.fold.zeroize();
        self.negated_inverse.zeroize();
    }
}

/// Divides 1 by 2^52 modulo n, once for each row of the delay.
fn fold_for(n: &[u64], negated_inverse: u64) -> Words {
    let (mut number, mut sum) = (words::zeros(n.len()), words::zeros(n.len() + 1));
    number[0] = 1;
    for _ in 0..DELAY {
        sum[..n.len()].copy_from_slice(&number);
        sum[n.len()] = words::add_multiple(&mut sum, n, number[0].wrapping_mul(negated_inverse) & LIMB_MASK);
        for (at, word) in number.iter_mut().enumerate() {
            *word = words::bits(&sum, 64 * at + LIMB_BITS, 64);
        }
    }
    number
}

fn deal<const V: usize>(number: &[u64], value: &mut [Block]) {
    for limb in 0..8 * V {
        value[limb % V].0[limb / V] = words::bits(number, limb * LIMB_BITS, LIMB_BITS);
    }
}

/// The masked scan of [`super::scan::select`].
#[cfg_attr(not(test), target_feature(enable = "avx512f"))]
pub(super) fn select<const WIDTH: usize>(entries: &[Block], index: u64, chosen: &mut [Block]) {
    let mut sums = [_mm512_setzero_si512(); WIDTH];
    for (at, entry) in entries.as_chunks::<WIDTH>().0.iter().enumerate() {
        let mask = _mm512_set1_epi64(mask::equal(at as u64, index) as i64);
        for (sum, &block) in sums.iter_mut().zip(entry) {
            *sum = _mm512_or_si512(*sum, _mm512_and_si512(block.into(), mask));
        }
    }
    chosen.copy_from_slice(&sums.map(Block::from));
}

/// Brings every column below 2^52, since multiplying ignores the bits above.
#[cfg_attr(not(test), target_feature(enable = "avx512f"))]
#[inline]
pub(super) fn narrow<const V: usize>(columns: &mut [__m512i; V]) {
    let (zero, full) = (_mm512_setzero_si512(), _mm512_set1_epi64(LIMB_MASK as i64));
    let carry_within_lanes = |columns: &mut [__m512i; V]| {
        columns.iter_mut().fold(zero, |carry, column| {
            let sum = _mm512_add_epi64(*column, carry);
            *column = _mm512_and_si512(sum, full);
            _mm512_srli_epi64::<{ LIMB_BITS as u32 }>(sum)
        })
    };
    let out = carry_within_lanes(columns);
    let lowest = _mm512_add_epi64(columns[0], _mm512_alignr_epi64::<7>(out, zero));

    // A lane can now overflow by one at most. An addition of bit masks finds every lane that such a one reaches.
    let upper = columns[1..].iter().fold(full, |all, &column| _mm512_and_si512(all, column));
    let upper_full = _mm512_cmpeq_epu64_mask(upper, full);
    let starts = _mm512_mask_cmpgt_epu64_mask(upper_full, lowest, full);
    let passes = _mm512_mask_cmpeq_epu64_mask(upper_full, lowest, full);
    let reached = (starts << 1).wrapping_add(passes) ^ passes;
    columns[0] = _mm512_mask_add_epi64(lowest, reached, lowest, _mm512_set1_epi64(1));
    carry_within_lanes(columns);
}
