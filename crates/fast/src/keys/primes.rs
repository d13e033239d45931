//! Safe primes p = 2p′ + 1, found by sieving p and p′ together.
//!
//! The sieve is indexed by remainders of a secret number, so it is not hardened against a program that watches the
//! processor's cache while a key is made. Exponentiations take constant time.

use std::array::from_fn;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;

use openssl::bn::{BigNum, BigNumContext, BigNumContextRef, BigNumRef};
use zeroize::Zeroizing;

use super::random::{random_bytes, secret, secret_from_bytes, to_words};
use super::small_primes::odd_primes_below;
use crate::kernel::Kernel;
use crate::work::{check_cancelled, core_count};
use crate::{Error, KernelChoice, Result, Watcher};

const PRIME_BYTES: usize = 128;
const SIEVE_LIMIT: usize = 1 << 22;
/// Candidates are 4 apart, and about one in 190,000 is a safe prime.
const WINDOW: usize = 1 << 20;
const MILLER_RABIN_ROUNDS: i32 = 64;
/// Enough independent remainders to keep the processor's multipliers busy.
const PRIMES_AT_ONCE: usize = 16;

static SMALL_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| odd_primes_below(SIEVE_LIMIT).collect());

/// Two independent safe primes of 1024 bits. Their top two bits are set, so their product has exactly 2048.
pub fn two_safe_primes(choice: KernelChoice, watcher: &dyn Watcher) -> Result<[BigNum; 2]> {
    let found = Mutex::new(Vec::new());
    let lock = || found.lock().unwrap_or_else(PoisonError::into_inner);
    let is_over = || watcher.is_cancelled() || lock().len() >= 2;
    let search = || {
        while !is_over() {
            // Each window gives at most one prime: two from the same window would be close, and n easy to factor.
            if let Some(result) = search_window(choice, &is_over).transpose() {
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
fn search_window(choice: KernelChoice, is_over: &dyn Fn() -> bool) -> Result<Option<BigNum>> {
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
        if candidate.num_bytes() as usize == PRIME_BYTES && is_safe_prime(choice, &candidate, &mut scratch)? {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// Strikes each step k for which p = start + 4k, or (p − 1) / 2, has a small odd factor.
fn sieve(start: &[u8]) -> Zeroizing<Vec<bool>> {
    let (digits, mut struck) = (digits(start), Zeroizing::new(vec![false; WINDOW]));
    for primes in SMALL_PRIMES.chunks(PRIMES_AT_ONCE) {
        for (&prime, remainder) in primes.iter().zip(remainders(&digits, primes)) {
            let prime = u64::from(prime);
            let halve = |value: u64| (value + (value & 1) * prime) / 2;
            // The prime divides p when p ≡ 0, and p′ when p ≡ 1.
            for forbidden in [0, 1] {
                let distance = forbidden + if remainder > forbidden { prime } else { 0 } - remainder;
                let mut step = halve(halve(distance)) as usize;
                while let Some(flag) = struck.get_mut(step) {
                    *flag = true;
                    step += prime as usize;
                }
            }
        }
    }
    struck
}

/// A big-endian number in digits of 24 bits, from the highest.
fn digits(number: &[u8]) -> Zeroizing<Vec<f64>> {
    let digit = |bytes: &[u8]| bytes.iter().fold(0.0, |high, &byte| high * 256.0 + f64::from(byte));
    Zeroizing::new(number.rchunks(3).rev().map(digit).collect())
}

/// The number modulo each prime. Floating point divides several at a time, and every value here is an integer
/// below 2^47, which it holds exactly.
fn remainders(digits: &[f64], primes: &[u32]) -> [u64; PRIMES_AT_ONCE] {
    /// Adding this and taking it away again rounds to an integer.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let primes: [f64; PRIMES_AT_ONCE] = from_fn(|at| primes.get(at).map_or(1.0, |&prime| prime.into()));
    let (reciprocals, mut rests) = (primes.map(f64::recip), [0.0; PRIMES_AT_ONCE]);
    for digit in digits {
        for at in 0..PRIMES_AT_ONCE {
            let value = rests[at] * f64::from(1 << 24) + digit;
            rests[at] = value - (value * reciprocals[at] + ROUNDER - ROUNDER) * primes[at];
        }
    }
    from_fn(|at| (rests[at] + if rests[at] < 0.0 { primes[at] } else { 0.0 }) as u64)
}

/// For a candidate that 3 does not divide. By Pocklington's theorem, if p′ is prime and 2^(p − 1) ≡ 1, then p is
/// certainly prime, so only p′ needs Miller-Rabin.
fn is_safe_prime(
    choice: KernelChoice,
    candidate: &BigNumRef,
    scratch: &mut BigNumContextRef,
) -> Result<bool> {
    let (mut p, bits) = (to_words(candidate), candidate.num_bits() as usize);
    let kernel = Kernel::new(choice, &p, bits);
    p[0] -= 1;
    let power = kernel.leave_words(&kernel.power(&kernel.enter_words(&[2]), &p, bits));
    let mut half = secret()?;
    half.rshift1(candidate)?;
    Ok(power == kernel.leave_words(&kernel.one())
        && half.is_prime_fasttest(MILLER_RABIN_ROUNDS, scratch, false)?)
}

#[cfg(test)]
mod tests {
    use rand::{RngCore, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_sieve_strikes_exactly_the_candidates_with_a_small_factor() {
        assert_eq!(SMALL_PRIMES.len(), 295_946);
        let mut start = [0; 8];
        ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut start);
        let start = u64::from_be_bytes(start) >> 1 | 3;
        let struck = sieve(&start.to_be_bytes());
        for step in (0..1000).chain(WINDOW - 1000..WINDOW) {
            let p = start + 4 * step as u64;
            let divides =
                |&prime: &u32| p.is_multiple_of(prime.into()) || (p / 2).is_multiple_of(prime.into());
            assert_eq!(struck[step], SMALL_PRIMES.iter().any(divides), "step {step}");
        }
    }

    #[test]
    fn safe_primes_are_told_from_primes_and_pseudoprimes() {
        let is_prime =
            |number: u32| (2..number).take_while(|d| d * d <= number).all(|d| !number.is_multiple_of(d));
        let mut scratch = BigNumContext::new().unwrap();
        // The range holds base-2 pseudoprimes such as 1387 and 2047.
        for number in (7..6000u32).step_by(4).filter(|number| !number.is_multiple_of(3)) {
            let verdict =
                is_safe_prime(KernelChoice::Fastest, &BigNum::from_u32(number).unwrap(), &mut scratch);
            assert_eq!(verdict.unwrap(), is_prime(number) && is_prime(number / 2), "{number}");
        }
    }

    #[test]
    fn every_kernel_knows_a_safe_prime_of_full_length() {
        let (prime, scratch) =
            (BigNum::get_rfc2409_prime_1024().unwrap(), &mut BigNumContext::new().unwrap());
        for choice in KernelChoice::available() {
            assert!(is_safe_prime(choice, &prime, scratch).unwrap());
            assert!(!is_safe_prime(choice, &(&prime + &BigNum::from_u32(12).unwrap()), scratch).unwrap());
        }
    }

    #[test]
    fn remainders_of_a_full_length_start_match_openssl() {
        let mut random = [0; PRIME_BYTES];
        ChaCha8Rng::seed_from_u64(2).fill_bytes(&mut random);
        for start in [random, [0xff; PRIME_BYTES]] {
            let (number, digits) = (BigNum::from_slice(&start).unwrap(), digits(&start));
            for primes in SMALL_PRIMES.chunks(PRIMES_AT_ONCE).step_by(7) {
                for (&prime, remainder) in primes.iter().zip(remainders(&digits, primes)) {
                    assert_eq!(remainder, number.mod_word(prime).unwrap());
                }
            }
        }
    }
}
