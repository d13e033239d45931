//! Trial division of 2^596 + e′, at three multiplications for each prime.

use std::sync::LazyLock;

use super::{START_BITS, verdict};
use crate::kernel::words::negated_inverse;
use crate::keys::small_primes::odd_primes_below;

/// Past this, a division costs more than the share of a Fermat test that it saves.
const LIMIT: usize = 1 << 14;
const PART_BITS: usize = 40;
const PRIMES_AT_ONCE: usize = 16;

static DIVISORS: LazyLock<Vec<Divisor>> =
    LazyLock::new(|| odd_primes_below(LIMIT).map(Divisor::new).collect());

/// Its time is the same for all numbers that have none.
pub fn has_small_factor(e_prime: u128) -> bool {
    let parts = [0, 1, 2].map(|at| (e_prime >> (at * PART_BITS)) as u64 & ((1 << PART_BITS) - 1));
    let divides = |divisor: &Divisor| divisor.divides(parts);
    DIVISORS.chunks(PRIMES_AT_ONCE).any(|some| verdict(some.iter().map(divides).sum()))
}

/// A word is a multiple of an odd p exactly if dividing it by p modulo 2^64 gives at most (2^64 − 1) / p.
struct Divisor {
    /// The remainders of 1, 2^40, 2^80 and 2^596, each divided by p modulo 2^64.
    weights: [u64; 4],
    greatest_quotient: u64,
}

impl Divisor {
    fn new(prime: u32) -> Self {
        let prime = u64::from(prime);
        let weight = |bits: usize| {
            let remainder = (0..bits / 48).fold(1 << (bits % 48), |power, _| ((power % prime) << 48) % prime);
            (remainder % prime).wrapping_mul(negated_inverse(prime).wrapping_neg())
        };
        Self {
            weights: [0, PART_BITS, 2 * PART_BITS, START_BITS].map(weight),
            greatest_quotient: u64::MAX / prime,
        }
    }

    /// 1 or 0.
    #[inline]
    fn divides(&self, parts: [u64; 3]) -> u64 {
        let add = |sum: u64, (part, weight): (u64, u64)| sum.wrapping_add(part.wrapping_mul(weight));
        u64::from(parts.into_iter().zip(self.weights).fold(self.weights[3], add) <= self.greatest_quotient)
    }
}
