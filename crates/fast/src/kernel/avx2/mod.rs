//! Montgomery multiplication on limbs of 28 bits, four at a time.
//!
//! It works modulo N, a multiple of n that is −1 modulo 2^56, so that finding each quotient limb takes next to no
//! multiplying. With 4N ≤ R, residues stay below 2N and no final subtraction is needed.

#![allow(unsafe_code)]

mod vectors;

use zeroize::Zeroizing;

use self::vectors::{LANES, LIMB_BITS, Limbs, Modulus};
use super::residue::{limbs, limbs_mut};
use super::words::{self, Words};
use super::{Block, KernelChoice, Multiplier};

const FACTOR_BITS: usize = 2 * LIMB_BITS as usize;

/// Exists only on a processor that has AVX2. A number fills `V` vectors, at most 19, and `W` is `V` + 1.
pub struct Avx2<const V: usize, const W: usize>(Modulus<V, W>);

impl<const V: usize, const W: usize> Avx2<V, W> {
    const RADIX_BITS: usize = V * LANES * LIMB_BITS as usize;

    /// `None` if AVX2 is not to be used or the modulus is too long.
    pub fn boxed(choice: KernelChoice, n: &[u64], bits: usize) -> Option<Box<dyn Multiplier>> {
        if !choice.uses_avx2() || bits + FACTOR_BITS + 2 > Self::RADIX_BITS {
            return None;
        }
        let mut successor = words::zeros(n.len() + 1);
        successor[0] = 1;
        let factor = words::negated_inverse(n[0]) & ((1 << FACTOR_BITS) - 1);
        successor[n.len()] = words::add_multiple(&mut successor, n, factor);
        let mut limbs = Zeroizing::new([[0; LANES]; V]);
        split(&successor, &mut limbs);
        // SAFETY: AVX2 was detected above.
        Some(Box::new(Self(unsafe { Modulus::from_successor(&limbs) })))
    }
}

impl<const V: usize, const W: usize> Multiplier for Avx2<V, W> {
    fn radix_bits(&self) -> usize {
        Self::RADIX_BITS
    }

    fn blocks(&self) -> usize {
        size_of::<Limbs<V>>().div_ceil(size_of::<Block>())
    }

    fn pack(&self, number: &[u64], value: &mut [Block]) {
        split::<V>(number, view_mut(value));
    }

    fn unpack(&self, value: &[Block]) -> Words {
        words::from_limbs(view::<V>(value).as_flattened().iter().map(|&limb| limb.into()), LIMB_BITS as usize)
    }

    fn multiply(&self, value: &mut [Block], by: &[Block]) {
        // SAFETY: `boxed` detected AVX2.
        unsafe { self.0.multiply(view_mut(value), view(by)) }
    }

    fn square(&self, value: &mut [Block]) {
        // SAFETY: `boxed` detected AVX2.
        unsafe { self.0.square(view_mut(value)) }
    }
}

fn split<const V: usize>(number: &[u64], limbs: &mut Limbs<V>) {
    for (at, limb) in limbs.as_flattened_mut().iter_mut().enumerate() {
        *limb = words::bits(number, at * LIMB_BITS as usize, LIMB_BITS as usize) as u32;
    }
}

fn view<const V: usize>(value: &[Block]) -> &Limbs<V> {
    &limbs(value).as_chunks().0.as_chunks().0[0]
}

fn view_mut<const V: usize>(value: &mut [Block]) -> &mut Limbs<V> {
    &mut limbs_mut(value).as_chunks_mut().0.as_chunks_mut().0[0]
}
