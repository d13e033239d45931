//! Branch-free arithmetic modulo e = 2^596 + e′.
//!
//! Since 2^600 ≡ −16e′, reducing a product takes 20 multiplications of words where Montgomery's method takes 110.

use std::array::from_fn;

use zeroize::Zeroize;

use super::{RANGE_BITS, START_BITS};
use crate::kernel::{mask, words};

const LIMBS: usize = 10;
const LIMB_BITS: usize = 60;
const LIMB_MASK: i64 = (1 << LIMB_BITS) - 1;
/// How far the limbs reach past 2^596.
const SPARE_BITS: usize = LIMBS * LIMB_BITS - START_BITS;

/// Signed, lowest first. A product's limbs are at most 2^60 + 2^8 in size, and a factor's may be twice that.
type Limbs = [i64; LIMBS];

/// The numbers modulo an odd n = 2^`top_bit` + `low`. Conditions are words of all ones or all zeros.
pub trait Ring {
    type Residue: Copy;

    fn top_bit(&self) -> usize;

    fn low(&self) -> u128;

    /// A public length that `low` + 1 fits.
    fn low_bits(&self) -> usize;

    fn small(&self, value: u64) -> Self::Residue;

    fn square(&self, value: &Self::Residue) -> Self::Residue;

    fn multiply(&self, left: &Self::Residue, right: &Self::Residue) -> Self::Residue;

    fn add(&self, left: &Self::Residue, right: &Self::Residue) -> Self::Residue;

    fn subtract(&self, left: &Self::Residue, right: &Self::Residue) -> Self::Residue;

    fn choose(&self, mask: u64, chosen: &Self::Residue, otherwise: &Self::Residue) -> Self::Residue;

    fn is_zero(&self, value: &Self::Residue) -> u64;
}

pub struct NearPowerOfTwo {
    e_prime: u128,
    /// 16e′, whose upper limb has up to 63 bits.
    fold: [i64; 2],
}

impl NearPowerOfTwo {
    /// For an e′ below 2^119.
    pub fn new(e_prime: u128) -> Self {
        let fold = e_prime << SPARE_BITS;
        Self { e_prime, fold: [fold as i64 & LIMB_MASK, (fold >> LIMB_BITS) as i64] }
    }

    /// Takes a product by its columns, each below 2^126 in size.
    #[inline(always)]
    fn reduce(&self, column: impl Fn(usize) -> i128) -> Limbs {
        let (mut high, mut limbs, mut carry) = ([0; LIMBS], [0; LIMBS], 0);
        // Unrolling by hand makes each column's bounds constants.
        macro_rules! carry_into {
            ($into:ident[$($at:literal)*], $column:expr) => {$(
                carry += $column($at);
                $into[$at] = take_limb(&mut carry);
            )*};
        }
        carry_into!(high[0 1 2 3 4 5 6 7 8], |at| column(LIMBS + at));
        high[9] = carry as i64;
        let folded = |high: &Limbs, at: usize| {
            let from_below = if at > 0 { wide(high[at - 1], self.fold[1]) } else { 0 };
            column(at) - wide(high[at], self.fold[0]) - from_below
        };

        // The top columns go first, so that what they push past 2^600 is folded along with the rest.
        carry = 0;
        carry_into!(limbs[8 9], |at| folded(&high, at));
        carry -= wide(high[9], self.fold[1]);
        high[0] += take_limb(&mut carry);
        high[1] += take_limb(&mut carry);
        high[2] += carry as i64;

        carry = 0;
        carry_into!(limbs[0 1 2 3 4 5 6 7], |at| folded(&high, at));
        carry += i128::from(limbs[8]);
        limbs[8] = take_limb(&mut carry);
        limbs[9] += carry as i64;
        limbs
    }
}

impl Ring for NearPowerOfTwo {
    type Residue = Limbs;

    fn top_bit(&self) -> usize {
        START_BITS
    }

    fn low(&self) -> u128 {
        self.e_prime
    }

    fn low_bits(&self) -> usize {
        RANGE_BITS + 1
    }

    fn small(&self, value: u64) -> Limbs {
        low_bits(&[value])
    }

    #[inline(never)]
    fn square(&self, value: &Limbs) -> Limbs {
        self.reduce(
            #[inline(always)]
            |at| {
                let diagonal = if at % 2 == 0 { wide(value[at / 2], value[at / 2]) } else { 0 };
                let below = at.saturating_sub(LIMBS - 1)..at.div_ceil(2);
                below.fold(diagonal, |sum, left| sum + wide(2 * value[left], value[at - left]))
            },
        )
    }

    #[inline(never)]
    fn multiply(&self, left: &Limbs, right: &Limbs) -> Limbs {
        self.reduce(
            #[inline(always)]
            |at| {
                let rows = at.saturating_sub(LIMBS - 1)..LIMBS.min(at + 1);
                rows.fold(0, |sum, row| sum + wide(left[row], right[at - row]))
            },
        )
    }

    fn add(&self, left: &Limbs, right: &Limbs) -> Limbs {
        from_fn(|at| left[at] + right[at])
    }

    fn subtract(&self, left: &Limbs, right: &Limbs) -> Limbs {
        from_fn(|at| left[at] - right[at])
    }

    fn choose(&self, mask: u64, chosen: &Limbs, otherwise: &Limbs) -> Limbs {
        from_fn(|at| mask::choose(mask, chosen[at] as u64, otherwise[at] as u64) as i64)
    }

    /// The top limb alone shows the one multiple of e that the value could be.
    fn is_zero(&self, value: &Limbs) -> u64 {
        let top_shift = LIMB_BITS - SPARE_BITS;
        let multiple = (value[LIMBS - 1] + (1 << (top_shift - 1))) >> top_shift;
        let mut e = [0; LIMBS];
        (e[0], e[1]) = (self.e_prime as i64 & LIMB_MASK, (self.e_prime >> LIMB_BITS) as i64);
        e[LIMBS - 1] = 1 << top_shift;
        let (mut carry, mut any) = (0, 0);
        for (&limb, of_e) in value.iter().zip(e) {
            carry += i128::from(limb) - wide(multiple, of_e);
            any |= take_limb(&mut carry);
        }
        mask::equal((any | carry as i64) as u64, 0)
    }
}

impl Drop for NearPowerOfTwo {
    fn drop(&mut self) {
        self.e_prime.zeroize();
        self.fold.zeroize();
    }
}

/// The lowest 600 bits of a number.
pub fn low_bits(number: &[u64]) -> Limbs {
    from_fn(|at| words::bits(number, at * LIMB_BITS, LIMB_BITS) as i64)
}

#[inline(always)]
fn wide(left: i64, right: i64) -> i128 {
    // A compiler that knows one factor to be positive mixes signed and unsigned multiplication, which takes two.
    i128::from(mask::opaque(left as u64) as i64) * i128::from(mask::opaque(right as u64) as i64)
}

#[inline(always)]
fn take_limb(carry: &mut i128) -> i64 {
    let limb = *carry as i64 & LIMB_MASK;
    *carry >>= LIMB_BITS;
    limb
}
