//! Secret integers of public length.

use crypto_bigint::{BoxedUint, Choice, CtEq, CtSelect, Limb, Odd, Uint};
use openssl::bn::{BigNum, BigNumRef};
use zeroize::{Zeroize, Zeroizing};

use super::Randomness;
use crate::Result;
use crate::kernel::Modulus;
use crate::kernel::words::{self, Words};
use crate::marks::{conceal, declassify, verdict};

/// A number from 0 to 2^`bits` − 1, where `bits` is public. It is wiped when dropped, and cannot be printed.
#[derive(Clone)]
pub struct Secret {
    value: BoxedUint,
    bits: usize,
}

impl Secret {
    /// `None` if the number is negative or has more bits.
    pub fn new(number: &BigNumRef, bits: usize) -> Option<Self> {
        Self::magnitude(number, bits).filter(|_| !number.is_negative())
    }

    /// Hands the number to code that is not constant-time, because it is about to be sent or stored.
    pub fn reveal(&self) -> Result<BigNum> {
        let mut bytes = words::to_bytes(self.words());
        declassify(bytes.as_mut_slice());
        Ok(BigNum::from_slice(&bytes)?)
    }

    /// Whether the numbers are equal, as a condition that is still secret.
    pub fn equals(&self, other: &Self) -> Choice {
        let bits = self.bits.max(other.bits);
        self.resized(bits).value.ct_eq(&other.resized(bits).value)
    }

    pub(super) fn magnitude(number: &BigNumRef, bits: usize) -> Option<Self> {
        if number.num_bits() as usize > bits {
            return None;
        }
        let bytes = Zeroizing::new(number.to_vec_padded(bits.div_ceil(8) as i32).ok()?);
        Some(Self::from_words(&words::from_bytes(&bytes), bits))
    }

    pub(super) fn random(randomness: &dyn Randomness, bits: usize) -> Result<Self> {
        let mut bytes = Zeroizing::new(vec![0; bits.div_ceil(8)]);
        randomness.fill(&mut bytes)?;
        Ok(Self::from_words(&words::from_bytes(&bytes), bits))
    }

    pub(super) fn power_of_two(exponent: usize) -> Self {
        let mut number = words::zeros(exponent / 64 + 1);
        number[exponent / 64] = 1 << (exponent % 64);
        Self::from_words(&number, exponent + 1)
    }

    /// The lowest `bits` bits of some words. Every `Secret` starts here, and so is marked.
    pub(super) fn from_words(number: &[u64], bits: usize) -> Self {
        let mut value = BoxedUint::zero_with_precision(bits as u32);
        for (at, word) in value.as_mut_words().iter_mut().enumerate() {
            *word = words::bits(number, 64 * at, (bits - 64 * at).min(64));
        }
        conceal(value.as_mut_words());
        Self { value, bits }
    }

    pub(super) fn words(&self) -> &[u64] {
        self.value.as_words()
    }

    pub(super) fn bits(&self) -> usize {
        self.bits
    }

    /// The same number with more bits, or its lowest bits.
    pub(super) fn resized(&self, bits: usize) -> Self {
        Self::from_words(self.words(), bits)
    }

    /// The same number with fewer bits, or `None` if it does not fit them.
    pub(super) fn narrowed(&self, bits: usize) -> Option<Self> {
        let narrow = self.resized(bits);
        verdict(narrow.equals(self)).then_some(narrow)
    }

    /// `chosen` if the condition holds. Both have one length.
    pub(super) fn choose(condition: Choice, chosen: &Self, otherwise: &Self) -> Self {
        Self { value: otherwise.value.ct_select(&chosen.value, condition), bits: chosen.bits }
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let mut sum = self.resized(self.bits.max(other.bits) + 1);
        sum.value.wrapping_add_assign(&other.resized(sum.bits).value);
        sum
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let wide = self.resized(self.bits + other.bits);
        Self { value: wide.value.wrapping_mul(&other.value), bits: wide.bits }
    }

    /// |self − other|, and whether the difference is negative.
    pub(super) fn distance(&self, other: &Self) -> (Self, Choice) {
        let bits = self.bits.max(other.bits);
        let (left, right) = (self.resized(bits), other.resized(bits));
        let (forwards, borrow) = left.value.borrowing_sub(&right.value, Limb::ZERO);
        let backwards = right.value.wrapping_sub(&left.value);
        let is_negative = Choice::from_u64_lsb(borrow.0 & 1);
        let [forwards, backwards] = [forwards, backwards].map(|value| Self { value, bits });
        (Self::choose(is_negative, &backwards, &forwards), is_negative)
    }

    /// self − other, or `None` if that is negative or does not fit `bits`.
    pub(super) fn minus(&self, other: &Self, bits: usize) -> Option<Self> {
        let (distance, is_negative) = self.distance(other);
        distance.narrowed(bits).filter(|_| !verdict(is_negative))
    }

    /// The remainder by a modulus whose top bit is set. crypto-bigint's division branches on the divisor's length.
    pub(super) fn modulo(&self, modulus: &Self) -> Self {
        Self::from_words(&Modulus::new(modulus.words(), modulus.bits).remainder(self.words()), modulus.bits)
    }

    /// The inverse modulo an odd number that is at least as long. `None` if there is none.
    pub(super) fn inverse(&self, modulus: &Self) -> Option<Self> {
        // These integers live on the stack. Boxed ones would leave a copy on the heap at every step.
        let inverse = match modulus.words().len() {
            ..=33 => invert::<33>(self.words(), modulus.words()),
            34..=64 => invert::<64>(self.words(), modulus.words()),
            _ => None,
        };
        inverse.map(|inverse| Self::from_words(&inverse, modulus.bits))
    }
}

impl Drop for Secret {
    fn drop(&mut self) {
        self.value.zeroize();
    }
}

fn invert<const WORDS: usize>(number: &[u64], modulus: &[u64]) -> Option<Words> {
    let fixed = |number: &[u64]| {
        Zeroizing::new(Uint::<WORDS>::from_words(std::array::from_fn(|at| words::bits(number, 64 * at, 64))))
    };
    let modulus = Odd::new(*fixed(modulus));
    let inverse = fixed(number).invert_odd_mod(modulus.as_inner_unchecked());
    verdict(modulus.is_some() & inverse.is_some())
        .then(|| Zeroizing::new(inverse.as_inner_unchecked().as_words().to_vec()))
}

#[cfg(test)]
mod tests {
    use openssl::bn::BigNumContext;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn agrees_with_openssl() {
        let (mut random, scratch) = (ChaCha8Rng::seed_from_u64(1), &mut BigNumContext::new().unwrap());
        for _ in 0..300 {
            let [left, right] = [(); 2].map(|()| {
                let bits = [1, 63, 64, 65, 128, 597, 2050, 2112, 2113, 4096][random.gen_range(0..10)];
                let all_ones = random.gen_bool(0.3);
                let word = |at| if all_ones { u64::MAX } else { random.r#gen::<u64>() | u64::from(at == 0) };
                Secret::from_words(&(0..64).map(word).collect::<Vec<_>>(), bits)
            });
            let (a, b) = (left.reveal().unwrap(), right.reveal().unwrap());
            assert_eq!(left.plus(&right).reveal().unwrap(), &a + &b);
            assert_eq!(left.times(&right).reveal().unwrap(), &a * &b);
            assert_eq!(left.modulo(&right.resized(b.num_bits() as usize)).reveal().unwrap(), &a % &b);
            let (distance, is_negative) = left.distance(&right);
            assert_eq!(distance.reveal().unwrap(), if a < b { &b - &a } else { &a - &b });
            assert_eq!((verdict(is_negative), verdict(left.equals(&right))), (a < b, a == b));
            assert_eq!(left.minus(&right, 64).is_some(), a >= b && (&a - &b).num_bits() <= 64);
            if left.bits <= right.bits && right.bits > 1 {
                let mut inverse = BigNum::new().unwrap();
                let expected = inverse.mod_inverse(&a, &b, scratch).ok().map(|()| inverse);
                assert_eq!(left.inverse(&right).map(|inverse| inverse.reveal().unwrap()), expected);
            }
        }
    }

    #[test]
    fn refuses_a_number_outside_its_range() {
        let fits = |text, bits| Secret::new(&BigNum::from_dec_str(text).unwrap(), bits).is_some();
        assert!(fits("0", 5) && fits("31", 5));
        assert!(!fits("32", 5) && !fits("-1", 5));
    }
}
