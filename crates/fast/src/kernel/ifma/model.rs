//! The AVX-512 instructions that the kernel uses, for this crate's unit tests.
//!
//! A processor that has them runs the real ones. Any other runs a scalar model, so the kernel is tested everywhere.

use std::arch::x86_64 as real;
pub use std::arch::x86_64::{__m128i, __m512i};
use std::array::from_fn;

use super::{LIMB_BITS, LIMB_MASK};
use crate::kernel::Block;
use crate::kernel::choice::has_ifma;

macro_rules! instructions {
    ($(fn $name:ident $(<$constant:ident: $kind:ty>)? ($($operand:ident: $type:ty),*) -> $result:ty $model:block)*) => {$(
        pub fn $name $(<const $constant: $kind>)? ($($operand: $type),*) -> $result {
            // SAFETY: the instructions are detected first.
            if has_ifma() { unsafe { real::$name $(::<$constant>)? ($($operand),*) } } else $model
        }
    )*};
}

instructions! {
    fn _mm512_setzero_si512() -> __m512i { vector(|_| 0) }
    fn _mm512_set1_epi64(a: i64) -> __m512i { vector(|_| a as u64) }
    fn _mm512_and_si512(a: __m512i, b: __m512i) -> __m512i { vector(|i| lane(a, i) & lane(b, i)) }
    fn _mm512_or_si512(a: __m512i, b: __m512i) -> __m512i { vector(|i| lane(a, i) | lane(b, i)) }
    fn _mm512_add_epi64(a: __m512i, b: __m512i) -> __m512i { vector(|i| lane(a, i).wrapping_add(lane(b, i))) }
    fn _mm512_srli_epi64<SHIFT: u32>(a: __m512i) -> __m512i { vector(|i| lane(a, i) >> SHIFT) }
    fn _mm512_alignr_epi64<SHIFT: i32>(high: __m512i, low: __m512i) -> __m512i {
        vector(|i| lane([low, high][(i + SHIFT as usize) / 8], (i + SHIFT as usize) % 8))
    }
    fn _mm512_castsi512_si128(a: __m512i) -> __m128i {
        // SAFETY: both types are 16 bytes, and any bits are valid in either.
        unsafe { std::mem::transmute::<[u64; 2], __m128i>([lane(a, 0), lane(a, 1)]) }
    }
    fn _mm512_broadcastq_epi64(a: __m128i) -> __m512i {
        // SAFETY: as above.
        _mm512_set1_epi64(unsafe { std::mem::transmute::<__m128i, [i64; 2]>(a)[0] })
    }
    fn _mm512_madd52lo_epu64(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        vector(|i| lane(sum, i).wrapping_add(product(a, b, i) as u64 & LIMB_MASK))
    }
    fn _mm512_madd52hi_epu64(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
        vector(|i| lane(sum, i).wrapping_add((product(a, b, i) >> LIMB_BITS) as u64))
    }
    fn _mm512_maskz_srli_epi64<SHIFT: u32>(mask: u8, a: __m512i) -> __m512i {
        blend(mask, _mm512_srli_epi64::<SHIFT>(a), _mm512_setzero_si512())
    }
    fn _mm512_mask_add_epi64(otherwise: __m512i, mask: u8, a: __m512i, b: __m512i) -> __m512i {
        blend(mask, _mm512_add_epi64(a, b), otherwise)
    }
    fn _mm512_cmpeq_epu64_mask(a: __m512i, b: __m512i) -> u8 { compare(|i| lane(a, i) == lane(b, i)) }
    fn _mm512_mask_cmpeq_epu64_mask(mask: u8, a: __m512i, b: __m512i) -> u8 { mask & _mm512_cmpeq_epu64_mask(a, b) }
    fn _mm512_mask_cmpgt_epu64_mask(mask: u8, a: __m512i, b: __m512i) -> u8 {
        mask & compare(|i| lane(a, i) > lane(b, i))
    }
}

fn vector(lane: impl Fn(usize) -> u64) -> __m512i {
    Block(from_fn(lane)).into()
}

fn lane(vector: __m512i, at: usize) -> u64 {
    Block::from(vector).0[at]
}

/// Bits above the lowest 52 are ignored.
fn product(a: __m512i, b: __m512i, at: usize) -> u128 {
    u128::from(lane(a, at) & LIMB_MASK) * u128::from(lane(b, at) & LIMB_MASK)
}

fn blend(mask: u8, chosen: __m512i, otherwise: __m512i) -> __m512i {
    vector(|at| lane(if mask >> at & 1 == 1 { chosen } else { otherwise }, at))
}

fn compare(holds: impl Fn(usize) -> bool) -> u8 {
    (0..8).map(|at| u8::from(holds(at)) << at).sum()
}
