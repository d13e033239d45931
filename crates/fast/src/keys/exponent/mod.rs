//! A signature's prime e = 2^596 + e′, where e′ is below 2^119.
//!
//! Whoever learns e can recognise the credential. So the work on a number depends on it only up to the point where
//! it is found to be composite, and each candidate is drawn afresh, which makes the rejected ones say nothing.

mod primality;
mod ring;
mod small_factors;
#[cfg(test)]
mod tests;

use zeroize::Zeroizing;

use self::primality::{lucas_parameter, passes_fermat, passes_lucas, passes_miller_rabin};
use self::ring::{NearPowerOfTwo, Ring};
use self::small_factors::has_small_factor;
use crate::Result;
use crate::kernel::{mask, words};
use crate::marks::{conceal, declassified};

const START_BITS: usize = 596;
const RANGE_BITS: usize = 119;
const WORDS: usize = START_BITS / 64 + 1;
/// About one odd candidate in 207 is prime.
const CANDIDATES_PER_DRAW: usize = 32;
/// Miller-Rabin rounds with random bases, on top of the Baillie-PSW test.
const RANDOM_ROUNDS: usize = 8;

/// Draws e uniformly from the primes in its range, as words from the lowest. `fill` gives random bytes.
pub fn random_e(fill: &mut dyn FnMut(&mut [u8]) -> Result<()>) -> Result<Zeroizing<[u64; WORDS]>> {
    let mut drawn = Zeroizing::new([[0; 16]; CANDIDATES_PER_DRAW]);
    loop {
        fill(drawn.as_flattened_mut())?;
        conceal(drawn.as_flattened_mut());
        for bytes in drawn.iter() {
            let e_prime = u128::from_le_bytes(*bytes) >> (128 - RANGE_BITS) | 1;
            if has_small_factor(e_prime) {
                continue;
            }
            let ring = NearPowerOfTwo::new(e_prime);
            if verdict(passes_fermat(&ring)) && verdict(baillie_psw(&ring) & random_rounds(&ring, fill)?) {
                return Ok(to_words(e_prime));
            }
        }
    }
}

/// All ones if e is in its range and passes the Baillie-PSW test, which no composite number is known to pass.
/// Otherwise zero. It does not branch.
pub fn is_prime_e(e: &[u64; WORDS]) -> u64 {
    let e_prime = (u128::from(e[1]) << 64 | u128::from(e[0])) & ((1 << RANGE_BITS) - 1) | 1;
    let difference = e.iter().zip(*to_words(e_prime)).fold(0, |any, (given, word)| any | given ^ word);
    mask::equal(difference, 0) & baillie_psw(&NearPowerOfTwo::new(e_prime))
}

fn baillie_psw(ring: &impl Ring) -> u64 {
    let (p, found) = lucas_parameter(ring);
    found & passes_miller_rabin(ring, &ring.small(2)) & passes_lucas(ring, p)
}

fn random_rounds(ring: &NearPowerOfTwo, fill: &mut dyn FnMut(&mut [u8]) -> Result<()>) -> Result<u64> {
    let mut bases = [[0; 8 * WORDS]; RANDOM_ROUNDS];
    fill(bases.as_flattened_mut())?;
    let round = |base: &[u8; 8 * WORDS]| passes_miller_rabin(ring, &ring::low_bits(&words::from_bytes(base)));
    Ok(bases.iter().map(round).fold(u64::MAX, |all, passed| all & passed))
}

fn to_words(e_prime: u128) -> Zeroizing<[u64; WORDS]> {
    let mut e = Zeroizing::new([0; WORDS]);
    (e[0], e[1], e[WORDS - 1]) = (e_prime as u64, (e_prime >> 64) as u64, 1 << (START_BITS % 64));
    e
}

/// A condition that is the same for every prime, and so says nothing about the one that is kept.
fn verdict(mask: u64) -> bool {
    declassified(mask) != 0
}
