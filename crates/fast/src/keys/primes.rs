//! Safe primes p = 2p′ + 1, found by sieving p and p′ together.
//!
//! The sieve is indexed by remainders of a secret number, so it is not hardened against a program that watches the
//! processor's cache while a key is made. Exponentiations take constant time.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use openssl::bn::{BigNum, BigNumContext, BigNumContextRef, BigNumRef};
use zeroize::Zeroizing;

use super::random::{random_bytes, secret, secret_from_bytes};
use crate::work::{check_cancelled, core_count};
use crate::{Error, Result, Watcher};

const PRIME_BYTES: usize = 128;
const SIEVE_LIMIT: usize = 1 << 22;
/// Candidates are 4 apart, and about one in 190,000 is a safe prime.
const WINDOW: usize = 1 << 20;
const MILLER_RABIN_ROUNDS: i32 = 64;

/// Two independent safe primes of 1024 bits. Their top two bits are set, so their product has exactly 2048.
pub fn two_safe_primes(watcher: &dyn Watcher) -> Result<[BigNum; 2]> {
    let found = Mutex::new(Vec::new());
    let lock = || found.lock().unwrap_or_else(PoisonError::into_inner);
    let is_over = || watcher.is_cancelled() || lock().len() >= 2;
    let search = || {
        while !is_over() {
            // Each window gives at most one prime: two from the same window would be close, and n easy to factor.
            if let Some(result) = search_window(&is_over).transpose() {
                let mut found = lock();
                found.push(result);
                watcher.report(found.len().min(2) as u64, 3);
            }
        }
    };
    thread::scope(|scope| {
        // If a thread cannot start, the others do its share.
        (1..core_count()).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, search)));
        search();
    });
    check_cancelled(watcher)?;
    let primes = lock().drain(..).take(2).collect::<Result<Vec<_>>>()?;
    primes.try_into().map_err(|_| Error::Failed("the search for primes"))
}

/// The first safe prime in a window that starts at a fresh random number.
fn search_window(is_over: &dyn Fn() -> bool) -> Result<Option<BigNum>> {
    let mut start = random_bytes(PRIME_BYTES)?;
    start[0] |= 0b1100_0000;
    start[PRIME_BYTES - 1] |= 0b11;
    let mut scratch = BigNumContext::new_secure()?;
    for (step, _) in sieve(&start).iter().enumerate().filter(|(_, struck)| !**struck) {
        if is_over() {
            break;
        }
        let mut candidate = secret_from_bytes(&start)?;
        candidate.add_word(4 * step as u32)?;
        if candidate.num_bytes() as usize == PRIME_BYTES && is_safe_prime(&candidate, &mut scratch)? {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// Strikes each step k for which p = start + 4k, or (p − 1) / 2, has a small odd factor.
fn sieve(start: &[u8]) -> Zeroizing<Vec<bool>> {
    let words = start.as_chunks::<4>().0;
    let mut struck = Zeroizing::new(vec![false; WINDOW]);
    for &prime in small_primes() {
        let prime = u64::from(prime);
        let remainder =
            words.iter().fold(0, |high, &word| (high << 32 | u64::from(u32::from_be_bytes(word))) % prime);
        let halve = |value: u64| (value + (value & 1) * prime) / 2;
        // The prime divides p when p ≡ 0, and p′ when p ≡ 1.
        for forbidden in [0, 1] {
            let first = halve(halve((prime + forbidden - remainder) % prime));
            (first as usize..WINDOW).step_by(prime as usize).for_each(|step| struck[step] = true);
        }
    }
    struck
}

/// For a candidate that 3 does not divide. By Pocklington's theorem, if p′ is prime and 2^(p − 1) ≡ 1, then p is
/// certainly prime, so only p′ needs Miller-Rabin.
fn is_safe_prime(candidate: &BigNumRef, scratch: &mut BigNumContextRef) -> Result<bool> {
    let (mut exponent, mut power) = (secret()?, secret()?);
    let mut half = secret()?;
    half.rshift1(candidate)?;
    exponent.lshift1(&half)?;
    power.mod_exp(&*BigNum::from_u32(2)?, &exponent, candidate, scratch)?;
    Ok(power.num_bits() == 1 && half.is_prime_fasttest(MILLER_RABIN_ROUNDS, scratch, false)?)
}

/// The odd primes below the sieve's limit.
fn small_primes() -> &'static [u32] {
    static PRIMES: OnceLock<Vec<u32>> = OnceLock::new();
    PRIMES.get_or_init(|| {
        let mut composite = vec![false; SIEVE_LIMIT / 2];
        let mut primes = Vec::new();
        for number in (3..SIEVE_LIMIT).step_by(2) {
            if !composite[number / 2] {
                primes.push(number as u32);
                let multiples = (number.saturating_mul(number)..SIEVE_LIMIT).step_by(2 * number);
                multiples.for_each(|multiple| composite[multiple / 2] = true);
            }
        }
        primes
    })
}

#[cfg(test)]
mod tests {
    use rand::{RngCore, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_sieve_strikes_exactly_the_candidates_with_a_small_factor() {
        assert_eq!(small_primes().len(), 295_946);
        let mut start = [0; 8];
        ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut start);
        let start = u64::from_be_bytes(start) >> 1 | 3;
        let struck = sieve(&start.to_be_bytes());
        for step in (0..1000).chain(WINDOW - 1000..WINDOW) {
            let p = start + 4 * step as u64;
            let divides =
                |&prime: &u32| p.is_multiple_of(prime.into()) || (p / 2).is_multiple_of(prime.into());
            assert_eq!(struck[step], small_primes().iter().any(divides), "step {step}");
        }
    }

    #[test]
    fn safe_primes_are_told_from_primes_and_pseudoprimes() {
        let is_prime =
            |number: u32| (2..number).take_while(|d| d * d <= number).all(|d| !number.is_multiple_of(d));
        let mut scratch = BigNumContext::new().unwrap();
        // The range holds base-2 pseudoprimes such as 1387 and 2047.
        for number in (7..6000u32).step_by(4).filter(|number| !number.is_multiple_of(3)) {
            let verdict = is_safe_prime(&BigNum::from_u32(number).unwrap(), &mut scratch).unwrap();
            assert_eq!(verdict, is_prime(number) && is_prime(number / 2), "{number}");
        }
    }
}
