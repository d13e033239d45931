//! Montgomery multiplication on 76 limbs of 28 bits, four at a time.
//!
//! It works modulo N, a multiple of n that is −1 modulo 2^56, so that finding each quotient limb takes next to no
//! multiplying. With R = 2^2128 and 4N ≤ R, residues stay below 2N and no final subtraction is needed.

#![allow(unsafe_code)]

mod vectors;

use openssl::bn::{BigNum, BigNumContext, BigNumRef};

use self::vectors::{LIMB_BITS, LIMB_MASK, LIMBS, Limbs, Modulus};
use super::Kernel;
use crate::Result;

const RADIX_BITS: i32 = LIMBS as i32 * LIMB_BITS;
const FACTOR_BITS: i32 = 2 * LIMB_BITS;
const MAX_MODULUS_BITS: i32 = RADIX_BITS - FACTOR_BITS - 2;

/// Exists only on a processor that has AVX2.
pub struct Avx2 {
    modulus: BigNum,
    multiple: Box<Modulus>,
    scratch: BigNumContext,
}

impl Avx2 {
    /// `None` if the processor lacks AVX2 or the modulus is too long.
    pub fn new(modulus: &BigNumRef) -> Result<Option<Self>> {
        if !is_x86_feature_detected!("avx2") || modulus.num_bits() > MAX_MODULUS_BITS {
            return Ok(None);
        }
        let mut scratch = BigNumContext::new()?;
        let [low, high, ..] = to_limbs(modulus).map(u64::from);
        let factor = negated_inverse(high << LIMB_BITS | low) & ((1 << FACTOR_BITS) - 1);
        let mut successor = BigNum::new()?;
        successor.checked_mul(modulus, &*BigNum::from_slice(&factor.to_be_bytes())?, &mut scratch)?;
        successor.add_word(1)?;
        // SAFETY: AVX2 was detected above.
        let multiple = Box::new(unsafe { Modulus::from_successor(&to_limbs(&successor)) });
        Ok(Some(Self { modulus: modulus.to_owned()?, multiple, scratch }))
    }
}

impl Kernel for Avx2 {
    type Residue = Limbs;

    fn enter(&mut self, value: &BigNumRef) -> Result<Limbs> {
        let (mut shifted, mut reduced) = (BigNum::new()?, BigNum::new()?);
        shifted.lshift(value, RADIX_BITS)?;
        reduced.nnmod(&shifted, &self.modulus, &mut self.scratch)?;
        Ok(to_limbs(&reduced))
    }

    fn leave(&mut self, value: &Limbs) -> Result<BigNum> {
        let mut plain = [0; LIMBS];
        plain[0] = 1;
        self.multiply(&mut plain, value)?;
        let mut reduced = BigNum::new()?;
        reduced.nnmod(&*from_limbs(&plain)?, &self.modulus, &mut self.scratch)?;
        Ok(reduced)
    }

    fn copy(&self, value: &Limbs) -> Result<Limbs> {
        Ok(*value)
    }

    fn multiply(&mut self, value: &mut Limbs, by: &Limbs) -> Result<()> {
        // SAFETY: `new` detected AVX2.
        unsafe { self.multiple.multiply(value, by) };
        Ok(())
    }

    fn square(&mut self, value: &mut Limbs) -> Result<()> {
        // SAFETY: `new` detected AVX2.
        unsafe { self.multiple.square(value) };
        Ok(())
    }

    fn prefetch(&self, value: &Limbs) {
        // SAFETY: `new` detected AVX2.
        unsafe { vectors::prefetch(value) }
    }

    fn residue_bytes(&self) -> usize {
        size_of::<Limbs>()
    }
}

/// −1 / `odd` modulo 2^64. An odd number is its own inverse to three bits, and each of Newton's steps doubles that.
fn negated_inverse(odd: u64) -> u64 {
    (0..5)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))))
        .wrapping_neg()
}

/// Splits a number below R. Seven bytes make two limbs.
fn to_limbs(value: &BigNumRef) -> Limbs {
    let mut limbs = [0; LIMBS];
    for (pair, bytes) in limbs.as_chunks_mut::<2>().0.iter_mut().zip(value.to_vec().rchunks(7)) {
        let word = bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        *pair = [(word & LIMB_MASK) as u32, (word >> LIMB_BITS) as u32];
    }
    limbs
}

/// Joins limbs, which may each be a little over 28 bits, into a number below R.
fn from_limbs(limbs: &Limbs) -> Result<BigNum> {
    let mut bytes = [0; LIMBS / 2 * 7];
    let mut carry = 0;
    for (&[low, high], bytes) in limbs.as_chunks::<2>().0.iter().zip(bytes.rchunks_mut(7)) {
        let word = carry + u64::from(low) + (u64::from(high) << LIMB_BITS);
        bytes.copy_from_slice(&word.to_be_bytes()[1..]);
        carry = word >> (2 * LIMB_BITS);
    }
    Ok(BigNum::from_slice(&bytes)?)
}
