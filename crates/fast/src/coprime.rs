//! Whether two public numbers share a factor, by Lehmer's form of Euclid's algorithm.
//!
//! OpenSSL does all the arithmetic, and each step replaces the pair with integer combinations of itself. A common
//! factor divides every such combination, so the pair reaches 1 only if there is none, however the steps are chosen.

use openssl::bn::{BigNum, BigNumContext, BigNumRef};

use crate::Result;

/// Steps are worked out on this many leading bits.
const LEADING_BITS: i32 = 62;
/// Stopping at this remainder keeps the multipliers within 30 bits, and their error well below the remainder.
const LEAST_REMAINDER: i64 = 1 << 32;

/// Whether the greatest common divisor is 1. Its time depends on the numbers, so they must not be secret.
pub fn are_coprime(left: &BigNumRef, right: &BigNumRef) -> Result<bool> {
    let (mut high, mut low, mut scratch) = (left.to_owned()?, right.to_owned()?, BigNumContext::new()?);
    loop {
        high.set_negative(false);
        low.set_negative(false);
        if high < low {
            (high, low) = (low, high);
        }
        if low.num_bits() == 0 {
            return Ok(high.num_bits() == 1);
        }
        let shift = (high.num_bits() - LEADING_BITS).max(0);
        (high, low) = match steps(leading(&high, shift)?, leading(&low, shift)?) {
            Some([first, second]) => (combine(first, &high, &low)?, combine(second, &high, &low)?),
            None => {
                let mut remainder = BigNum::new()?;
                remainder.checked_rem(&high, &low, &mut scratch)?;
                (low, remainder)
            }
        };
    }
}

fn leading(number: &BigNumRef, shift: i32) -> Result<i64> {
    let mut top = BigNum::new()?;
    top.rshift(number, shift)?;
    Ok(top.to_vec().iter().fold(0, |sum, &byte| sum << 8 | i64::from(byte)))
}

/// The multipliers for two later remainders, or `None` if the leading bits do not settle even one step. A
/// remainder's two multipliers have opposite signs, so these are magnitudes.
fn steps(mut high: i64, mut low: i64) -> Option<[[i64; 2]; 2]> {
    let (mut rows, mut moved) = ([[1, 0], [0, 1]], false);
    while low > 0 && high % low >= LEAST_REMAINDER {
        let ([first, second], quotient) = (rows, high / low);
        rows = [second, [first[0] + quotient * second[0], first[1] + quotient * second[1]]];
        (high, low, moved) = (low, high % low, true);
    }
    moved.then_some(rows)
}

fn combine([of_high, of_low]: [i64; 2], high: &BigNumRef, low: &BigNumRef) -> Result<BigNum> {
    let (mut high, mut low, mut difference) = (high.to_owned()?, low.to_owned()?, BigNum::new()?);
    high.mul_word(of_high as u32)?;
    low.mul_word(of_low as u32)?;
    difference.checked_sub(&high, &low)?;
    Ok(difference)
}
