//! Reading a table at a secret position, by reading all of it under masks.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use super::{Block, KernelChoice, mask};

/// Copies the entry at `index` into `chosen`, which is as long as each entry.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn select(choice: KernelChoice, entries: &[Block], index: u64, chosen: &mut [Block]) {
    // SAFETY: each arm's guard detects the instructions that it needs.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        match chosen.len() {
            3 if choice.uses_ifma() => return super::ifma::select::<3>(entries, index, chosen),
            5 if choice.uses_ifma() => return super::ifma::select::<5>(entries, index, chosen),
            2 if choice.uses_avx2() => return select_avx2::<2>(entries, index, chosen),
            3 if choice.uses_avx2() => return select_avx2::<3>(entries, index, chosen),
            5 if choice.uses_avx2() => return select_avx2::<5>(entries, index, chosen),
            _ => {}
        }
    }
    let width = chosen.len();
    // A block at a time, so that the sum stays in registers.
    for (column, chosen) in chosen.iter_mut().enumerate() {
        let mut sum = [0; 8];
        for (at, entry) in entries.chunks_exact(width).enumerate() {
            let mask = mask::equal(at as u64, index);
            sum.iter_mut().zip(entry[column].0).for_each(|(sum, word)| *sum |= word & mask);
        }
        chosen.0 = sum;
    }
}

/// Asks for each line of an entry.
#[inline]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn prefetch(entry: &[Block]) {
    #[cfg(target_arch = "x86_64")]
    for block in entry {
        // SAFETY: it is only a hint, which every such processor has, and the address is a live block's.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(block).cast()) };
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn select_avx2<const WIDTH: usize>(entries: &[Block], index: u64, chosen: &mut [Block]) {
    let mut sums = [[_mm256_setzero_si256(); 2]; WIDTH];
    for (at, entry) in entries.as_chunks::<WIDTH>().0.iter().enumerate() {
        let mask = _mm256_set1_epi64x(mask::equal(at as u64, index) as i64);
        for (sums, &block) in sums.iter_mut().zip(entry) {
            for (sum, half) in sums.iter_mut().zip(<[__m256i; 2]>::from(block)) {
                *sum = _mm256_or_si256(*sum, _mm256_and_si256(half, mask));
            }
        }
    }
    chosen.copy_from_slice(&sums.map(Block::from));
}

/// Lets a block be read and written as vectors.
#[cfg(target_arch = "x86_64")]
macro_rules! block_as {
    ($($vectors:ty),*) => {$(
        impl From<Block> for $vectors {
            #[inline(always)]
            fn from(block: Block) -> Self {
                // SAFETY: both types are 64 bytes, and any bits are valid in either.
                unsafe { std::mem::transmute(block) }
            }
        }

        impl From<$vectors> for Block {
            #[inline(always)]
            fn from(vectors: $vectors) -> Self {
                // SAFETY: both types are 64 bytes, and any bits are valid in either.
                unsafe { std::mem::transmute(vectors) }
            }
        }
    )*};
}

#[cfg(target_arch = "x86_64")]
block_as!(__m512i, [__m256i; 2]);
