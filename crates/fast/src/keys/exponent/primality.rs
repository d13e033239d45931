//! Tests for primality whose steps do not depend on the number. Each gives all ones if the number passes.
//!
//! The strong tests write n ∓ 1 as d·2^s, and look at the powers d, 2d, 4d and so on. Those are the last values that
//! a ladder passes through, so every step makes the comparisons, and a mask keeps the ones from d onwards.

use super::ring::Ring;
use crate::kernel::mask;
use crate::keys::small_primes::odd_primes_below;

/// A prime has no Lucas parameter below this only if 171 primes in a row are squares modulo it.
const PARAMETER_LIMIT: usize = 1024;

/// Whether 2^(n − 1) = 1.
pub fn passes_fermat(ring: &impl Ring) -> u64 {
    let power = raise(ring, &ring.small(2), |value| ring.add(value, value), |_, _| {});
    ring.is_zero(&ring.subtract(&power, &ring.small(1)))
}

/// Whether base^d = 1, or base^(d·2^r) = −1 for some r below s.
pub fn passes_miller_rabin<R: Ring>(ring: &R, base: &R::Residue) -> u64 {
    let (one, exponent, mut passed) = (ring.small(1), ring.low() - 1, 0);
    let compare = |at, power: &R::Residue| {
        let is_one = ring.is_zero(&ring.subtract(power, &one));
        let is_minus_one = if at > 0 { ring.is_zero(&ring.add(power, &one)) } else { 0 };
        passed |= zero_below(exponent, at) & (is_minus_one | is_one & bit(exponent, at));
    };
    raise(ring, base, |value| ring.multiply(value, base), compare);
    passed
}

/// The extra strong Lucas test, with Q = 1: whether U_d = 0 and V_d = ±2, or V_(d·2^r) = 0 for some r below s − 1.
pub fn passes_lucas<R: Ring>(ring: &R, p: u64) -> u64 {
    let (two, p, index, mut passed) = (ring.small(2), ring.small(p), ring.low() + 1, 0);
    let doubled = |v: &R::Residue| ring.subtract(&ring.square(v), &two);
    let (mut v, mut next) = (p, doubled(&p));
    for at in (0..ring.top_bit()).rev() {
        // V_2k = V_k² − 2, and V_(2k + 1) = V_k·V_(k + 1) − P.
        let is_set = if at < ring.low_bits() { bit(index, at) } else { 0 };
        let odd = ring.subtract(&ring.multiply(&v, &next), &p);
        let even = doubled(&ring.choose(is_set, &next, &v));
        (v, next) = (ring.choose(is_set, &odd, &even), ring.choose(is_set, &even, &odd));
        if at < ring.low_bits() {
            // U_k = 0 where 2V_(k + 1) = P·V_k.
            let is_plus = ring.is_zero(&ring.subtract(&v, &two)) & ring.is_zero(&ring.subtract(&next, &p));
            let is_minus = ring.is_zero(&ring.add(&v, &two)) & ring.is_zero(&ring.add(&next, &p));
            let is_zero = if at > 1 { ring.is_zero(&v) } else { 0 };
            passed |= zero_below(index, at) & (is_zero | is_set & (is_plus | is_minus));
        }
    }
    passed
}

/// The least P from 3 for which the Jacobi symbol of P² − 4 over n is −1, and whether there is one. There is none if
/// n has a factor below the limit.
pub fn lucas_parameter(ring: &impl Ring) -> (u64, u64) {
    let n = ring.low() as u64;
    // Whether each number's symbol is −1. The symbol is multiplicative, so each power of a prime flips its multiples.
    let mut is_negative = [0; PARAMETER_LIMIT];
    let mut include = |prime: usize, symbol_is_negative: u64| {
        for power in (1..).map(|exponent| prime.pow(exponent)).take_while(|&power| power < PARAMETER_LIMIT) {
            is_negative.iter_mut().step_by(power).for_each(|flag| *flag ^= symbol_is_negative);
        }
    };
    include(2, mask::from_bit((n >> 1 ^ n >> 2) & 1));
    let mut has_factor = 0;
    for prime in odd_primes_below(PARAMETER_LIMIT) {
        let small = SmallPrime::new(prime);
        let parts = [96, 64, 32, 0].map(|from| u64::from((ring.low() >> from) as u32));
        let low = parts.iter().fold(0, |high, part| small.reduce(high << 32 | part));
        let euler = small.power(small.reduce(low + small.power(2, ring.top_bit() as u32)), prime / 2);
        has_factor |= mask::equal(euler, 0);
        // Quadratic reciprocity.
        include(prime as usize, !mask::equal(euler, 1) ^ mask::from_bit((n & u64::from(prime)) >> 1 & 1));
    }
    let least = (3..PARAMETER_LIMIT - 2)
        .rev()
        .fold(0, |later, p| mask::choose(is_negative[p - 2] ^ is_negative[p + 2], p as u64, later));
    (least, !has_factor & !mask::equal(least, 0))
}

/// base^(n − 1). `visit` sees base^((n − 1) >> at) for each of the low bits.
fn raise<R: Ring>(
    ring: &R,
    base: &R::Residue,
    times_base: impl Fn(&R::Residue) -> R::Residue,
    mut visit: impl FnMut(usize, &R::Residue),
) -> R::Residue {
    let mut power = *base;
    for at in (0..ring.top_bit()).rev() {
        power = ring.square(&power);
        if at < ring.low_bits() {
            power = ring.choose(bit(ring.low() - 1, at), &times_base(&power), &power);
            visit(at, &power);
        }
    }
    power
}

fn bit(number: u128, at: usize) -> u64 {
    mask::from_bit((number >> at) as u64 & 1)
}

fn zero_below(number: u128, at: usize) -> u64 {
    let below = number & ((1 << at) - 1);
    mask::equal(below as u64 | (below >> 64) as u64, 0)
}

/// Remainders without a dividing instruction, whose time can depend on its operands.
struct SmallPrime {
    prime: u64,
    reciprocal: u64,
}

impl SmallPrime {
    fn new(prime: u32) -> Self {
        Self { prime: prime.into(), reciprocal: u64::MAX / u64::from(prime) + 1 }
    }

    /// Exact while the number times the prime is below 2^64: Lemire, Kaser and Kurz, arXiv 1902.01961.
    fn reduce(&self, number: u64) -> u64 {
        ((u128::from(number.wrapping_mul(self.reciprocal)) * u128::from(self.prime)) >> 64) as u64
    }

    /// The exponent is public.
    fn power(&self, base: u64, exponent: u32) -> u64 {
        let factor = |at: u32| if exponent >> at & 1 == 1 { base } else { 1 };
        (0..=exponent.ilog2()).rev().fold(1, |power, at| self.reduce(power * power * factor(at)))
    }
}
