//! Remainders, for taking numbers into and out of a kernel. This is long division with no dividing instruction,
//! whose time can depend on its operands, and with the same corrections at every step.

use zeroize::Zeroizing;

use super::mask;
use super::words::{self, Words};

/// A divisor that may be secret, apart from its length.
pub struct Modulus {
    length: usize,
    /// How far the divisor is moved up to fill its top word.
    shift: usize,
    /// The moved divisor times 1, 2 and 4, each with a word to spare.
    multiples: [Words; 3],
    /// 2^128 / (the moved divisor's top word + 1), less 2^64.
    reciprocal: Zeroizing<u64>,
}

impl Modulus {
    /// `bits` is the divisor's exact length.
    pub fn new(divisor: &[u64], bits: usize) -> Self {
        let length = bits.div_ceil(64);
        let shift = 64 * length - bits;
        let moved = words::times_word(&divisor[..length], 1 << shift);
        let multiples = [1, 2, 4].map(|factor| words::times_word(&moved[..length], factor));
        Self { length, shift, multiples, reciprocal: Zeroizing::new(reciprocal(moved[length - 1])) }
    }

    /// The remainder of a number of any length, in as many words as the divisor has.
    pub fn remainder(&self, number: &[u64]) -> Words {
        let mut rest = words::zeros(number.len().max(self.length) + 1);
        rest[number.len()] = words::add_multiple(&mut rest, number, 1 << self.shift);
        for at in (0..rest.len() - self.length).rev() {
            let window = &mut rest[at..=at + self.length];
            let top = window[self.length];
            // This is never above the quotient, and is less than 6 below it.
            let estimate = top + ((u128::from(top) * u128::from(*self.reciprocal)) >> 64) as u64;
            words::subtract_multiple(window, &self.multiples[0], estimate);
            self.multiples.iter().rev().for_each(|multiple| words::subtract_if_possible(window, multiple));
        }
        self.moved_down(&rest)
    }

    /// The remainder of 2^`exponent`.
    pub fn power_of_two(&self, exponent: usize) -> Words {
        let mut power = vec![0; exponent / 64 + 1];
        power[exponent / 64] = 1 << (exponent % 64);
        self.remainder(&power)
    }

    /// The remainder of −1, for an odd divisor.
    pub fn minus_one(&self) -> Words {
        let mut number = self.moved_down(&self.multiples[0]);
        number[0] ^= 1;
        number
    }

    fn moved_down(&self, number: &[u64]) -> Words {
        Zeroizing::new((0..self.length).map(|at| words::bits(number, 64 * at + self.shift, 64)).collect())
    }
}

/// The low word of 2^128 / (`top` + 1), a bit at a time. `top` is at least 2^63.
fn reciprocal(top: u64) -> u64 {
    let divisor = u128::from(top) + 1;
    let (mut rest, mut quotient) = (1u128 << 63, 0u64);
    for _ in 0..=64 {
        rest <<= 1;
        let fits = !mask::from_bit((rest.wrapping_sub(divisor) >> 127) as u64);
        rest -= divisor & (u128::from(fits) << 64 | u128::from(fits));
        quotient = quotient << 1 | fits & 1;
    }
    quotient
}
