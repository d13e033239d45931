//! Montgomery multiplication on limbs of 52 bits, eight at a time.
//!
//! Limbs are dealt across the `V` vectors: limb i is lane i / V of vector i mod V. Dropping the lowest limb then
//! renames the vectors and moves the lanes of only one. With 4n ≤ R, residues stay below 2n and no final
//! subtraction is needed. A column gets at most 160 halves of products, so it stays below 2^60.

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
const SPARE_BITS: usize = 64 - LIMB_BITS;
const MAX_VECTORS: usize = 5;

/// Exists only on a processor that has IFMA. `V` is from 2 to 5.
pub struct Ifma<const V: usize> {
    n: [Block; V],
    /// −1 / n modulo 2^52, moved to the top of the word.
    negated_inverse: u64,
    /// How many lanes a number needs.
    lanes: usize,
}

impl<const V: usize> Ifma<V> {
    /// `None` if IFMA is not to be used or the modulus is too long.
    pub fn boxed(choice: KernelChoice, n: &[u64], bits: usize) -> Option<Box<dyn Multiplier>> {
        let lanes = (bits + 2).div_ceil(V * LIMB_BITS);
        if !choice.uses_ifma() || lanes > 8 {
            return None;
        }
        let negated_inverse = words::negated_inverse(n[0]) << SPARE_BITS;
        let mut multiplier = Box::new(Self { n: [Block::default(); V], negated_inverse, lanes });
        deal::<V>(n, &mut multiplier.n);
        Some(multiplier)
    }

    /// Adds a row of the product and a row of the multiple of n for each limb of `right`.
    ///
    /// A square takes the products of two different vectors once, and doubles them.
    #[cfg_attr(not(test), target_feature(enable = "avx512f,avx512ifma"))]
    fn product<const SQUARE: bool>(&self, left: &[Block; V], right: &[Block; V]) -> [Block; V] {
        let zero = _mm512_setzero_si512();
        let (a, n) = (left.map(__m512i::from), self.n.map(__m512i::from));
        let (n0, n1) = (self.n[0].0[0], self.n[1].0[0]);
        // Two sums for each column keep the product from waiting for the quotient.
        let (mut products, mut sums) = ([zero; MAX_VECTORS + 1], [zero; MAX_VECTORS + 1]);
        // What the last quotient adds to the lowest vector. The next quotient needs only the lowest lane of that,
        // and gets it sooner from scalar arithmetic, as `carry`.
        let (mut late, mut carry) = (zero, 0u64);
        let total = |sum, product| {
            _mm512_add_epi64(sum, if SQUARE { _mm512_add_epi64(product, product) } else { product })
        };

        for lane in 0..self.lanes.min(8) {
            macro_rules! rows {
                ($($row:literal)*) => {$(if let Some(block) = right.get($row) {
                    let b = _mm512_set1_epi64(block.0[lane] as i64);
                    for j in if SQUARE { $row } else { 0 }..V {
                        let into = if SQUARE && j == $row { &mut sums } else { &mut products };
                        into[j] = _mm512_madd52lo_epu64(into[j], a[j], b);
                        into[j + 1] = _mm512_madd52hi_epu64(into[j + 1], a[j], b);
                    }
                    let lowest = total(sums[0], products[0]);
                    let column = _mm_cvtsi128_si64(_mm512_castsi512_si128(lowest)) as u64 + carry;
                    let raised = column.wrapping_mul(self.negated_inverse);
                    carry = ((column + LIMB_MASK) >> LIMB_BITS)
                        + (raised.wrapping_mul(n1) >> SPARE_BITS)
                        + ((u128::from(raised) * u128::from(n0)) >> 64) as u64;

                    let q = _mm512_set1_epi64((raised >> SPARE_BITS) as i64);
                    for j in 2..V {
                        sums[j] = _mm512_madd52hi_epu64(_mm512_madd52lo_epu64(sums[j], n[j], q), n[j - 1], q);
                    }
                    let finished = _mm512_madd52lo_epu64(_mm512_add_epi64(lowest, late), n[0], q);
                    late = _mm512_madd52hi_epu64(_mm512_madd52lo_epu64(zero, n[1], q), n[0], q);
                    sums[V] = _mm512_add_epi64(
                        _mm512_madd52hi_epu64(sums[V], n[V - 1], q),
                        _mm512_alignr_epi64::<1>(zero, finished),
                    );
                    for j in 0..V {
                        (products[j], sums[j]) = (products[j + 1], sums[j + 1]);
                    }
                    (products[V], sums[V]) = (zero, zero);
                })*};
            }
            rows!(0 1 2 3 4);
        }
        sums[0] = _mm512_add_epi64(sums[0], _mm512_mask_set1_epi64(late, 1, carry as i64));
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
        self.negated_inverse.zeroize();
    }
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
