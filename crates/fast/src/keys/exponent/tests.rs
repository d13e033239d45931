//! The search and its tests against OpenSSL, and against the published pseudoprimes.

use openssl::bn::{BigNum, BigNumContext};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::Error;
use crate::keys::small_primes::odd_primes_below;

const GREATEST: u128 = (1 << RANGE_BITS) - 1;

#[test]
fn drawn_numbers_are_prime_and_spread_over_the_whole_range() {
    let mut generator = ChaCha8Rng::seed_from_u64(1);
    let (mut ever_set, mut ever_clear) = (0, 0);
    for _ in 0..40 {
        let e = random_e(&mut |bytes| {
            generator.fill_bytes(bytes);
            Ok(())
        })
        .unwrap();
        let e_prime = u128::from(e[1]) << 64 | u128::from(e[0]);
        assert!(is_prime(&integer(&*e)) && e == to_words(e_prime));
        (ever_set, ever_clear) = (ever_set | e_prime, ever_clear | !e_prime & GREATEST);
    }
    assert_eq!((ever_set, ever_clear), (GREATEST, GREATEST - 1));
}

#[test]
fn a_failed_generator_stops_the_search() {
    assert!(random_e(&mut |_| Err(Error::Failed("the generator"))).is_err());
}

#[test]
fn verdicts_match_openssl_at_both_ends_of_the_range_and_beside_powers_of_two() {
    let beside_powers =
        (9..RANGE_BITS - 4).flat_map(|s| (1..16).flat_map(move |d| [(d << s) - 1, (d << s) + 1]));
    let mut primes = 0;
    for e_prime in (0..1200).chain(GREATEST - 1200..=GREATEST).chain(beside_powers) {
        let e = to_words(e_prime);
        let expected = is_prime(&integer(&*e));
        assert_eq!(is_prime_e(&e), if expected { u64::MAX } else { 0 }, "{e_prime}");
        if expected {
            primes += 1;
            assert!(!has_small_factor(e_prime) && passes_fermat(&NearPowerOfTwo::new(e_prime)) != 0);
            for bit in [RANGE_BITS, 300, START_BITS, START_BITS + 1] {
                let mut outside = *e;
                outside[bit / 64] ^= 1 << (bit % 64);
                assert_eq!(is_prime_e(&outside), 0);
            }
        }
    }
    assert!(primes > 10);
}

#[test]
fn trial_division_finds_exactly_the_small_factors() {
    let (mut generator, primes) =
        (ChaCha8Rng::seed_from_u64(2), odd_primes_below(1 << 14).collect::<Vec<_>>());
    for _ in 0..2000 {
        let e_prime = generator.gen_range(0..=GREATEST) | 1;
        let e = integer(&*to_words(e_prime));
        assert_eq!(has_small_factor(e_prime), primes.iter().any(|&prime| e.mod_word(prime).unwrap() == 0));
    }
}

#[test]
fn the_ring_matches_openssl_with_every_limb_at_its_limit() {
    const LIMIT: i64 = 2 * ((1 << 60) + (1 << 8));
    let mut generator = ChaCha8Rng::seed_from_u64(3);
    let value = |limbs: &[i64; 10]| {
        let limb = |limb: &i64| BigNum::from_dec_str(&limb.to_string()).unwrap();
        limbs.iter().rev().fold(BigNum::new().unwrap(), |high, low| &(&high << 60) + &limb(low))
    };
    for round in 0..3000 {
        let e_prime = [1, GREATEST, generator.gen_range(0..=GREATEST) | 1][round % 3];
        let (ring, e) = (NearPowerOfTwo::new(e_prime), integer(&*to_words(e_prime)));
        let [left, right] = [(); 2].map(|()| {
            let kinds = generator.gen_range(0..4)..generator.gen_range(4..6);
            let same = generator.gen_bool(0.3).then_some(kinds.start);
            [(); 10].map(|()| {
                let choices = [LIMIT, -LIMIT, 0, -1, generator.gen_range(-LIMIT..=LIMIT)];
                choices[same.unwrap_or_else(|| generator.gen_range(kinds.clone()))]
            })
        });
        for (found, other) in [(ring.multiply(&left, &right), &right), (ring.square(&left), &left)] {
            let expected = &value(&left) * &value(other);
            assert_eq!((&(&value(&found) - &expected) % &e).num_bits(), 0);
            assert!(found.iter().all(|limb| limb.abs() <= LIMIT / 2));
            assert_eq!(ring.is_zero(&found) != 0, (&expected % &e).num_bits() == 0);
        }
        let multiple = ring.multiply(&left, &ring::low_bits(&*to_words(e_prime)));
        assert_eq!(ring.is_zero(&multiple), u64::MAX);
        assert_eq!(ring.is_zero(&ring.subtract(&[0; 10], &multiple)), u64::MAX);
        assert_eq!(ring.is_zero(&ring.add(&multiple, &ring.small(1))), 0);
    }
}

/// OEIS A001262 and A217719. The tests' ladders take no number just below a power of two, so 2047 is left out.
#[test]
fn each_test_is_fooled_by_exactly_its_published_pseudoprimes() {
    let primes: Vec<_> = odd_primes_below(40_000).map(u64::from).collect();
    let (mut strong, mut lucas) = (Vec::new(), Vec::new());
    for n in (11..40_000u64).step_by(2).filter(|n| !(n + 1).is_power_of_two()) {
        // A symbol of zero shows a factor, which ends the published test.
        let symbols = (3..200).map(|p| (p, jacobi(p * p - 4, n)));
        let least =
            symbols.take_while(|&(_, symbol)| symbol != 0).find(|&(_, symbol)| symbol == -1).map(|(p, _)| p);
        let passed =
            [passes_miller_rabin(&Small(n), &2) != 0, least.is_some_and(|p| passes_lucas(&Small(n), p) != 0)];
        if primes.binary_search(&n).is_ok() {
            assert_eq!(passed, [true; 2], "{n}");
            assert!(n < 1024 || lucas_parameter(&Small(n)) == (least.unwrap(), u64::MAX), "{n}");
        } else {
            strong.extend(passed[0].then_some(n));
            lucas.extend(passed[1].then_some(n));
        }
    }
    assert_eq!(strong, [3277, 4033, 4681, 8321, 15841, 29341]);
    assert_eq!(lucas, [989, 3239, 5777, 10877, 27971, 29681, 30739, 31631, 39059]);
}

#[test]
fn strong_pseudoprimes_with_no_small_factor_are_refused() {
    // The last fools Miller-Rabin for every base up to 23, and the first is 1093².
    for n in [1_194_649, 25_326_001, 2_152_302_898_747, 3_825_123_056_546_413_051] {
        assert_eq!((passes_miller_rabin(&Small(n), &2), baillie_psw(&Small(n))), (u64::MAX, 0), "{n}");
    }
}

struct Small(u64);

impl Ring for Small {
    type Residue = u128;

    fn top_bit(&self) -> usize {
        self.0.ilog2() as usize
    }

    fn low(&self) -> u128 {
        (self.0 - (1 << self.top_bit())).into()
    }

    fn low_bits(&self) -> usize {
        self.top_bit()
    }

    fn small(&self, value: u64) -> u128 {
        (value % self.0).into()
    }

    fn square(&self, value: &u128) -> u128 {
        self.multiply(value, value)
    }

    fn multiply(&self, left: &u128, right: &u128) -> u128 {
        left * right % u128::from(self.0)
    }

    fn add(&self, left: &u128, right: &u128) -> u128 {
        (left + right) % u128::from(self.0)
    }

    fn subtract(&self, left: &u128, right: &u128) -> u128 {
        self.add(left, &(u128::from(self.0) - right))
    }

    fn choose(&self, mask: u64, chosen: &u128, otherwise: &u128) -> u128 {
        *if mask == 0 { otherwise } else { chosen }
    }

    fn is_zero(&self, value: &u128) -> u64 {
        mask::equal(*value as u64, 0)
    }
}

fn jacobi(top: u64, n: u64) -> i32 {
    match top % n {
        _ if n == 1 => 1,
        0 => 0,
        top if top % 2 == 0 => jacobi(top / 2, n) * if matches!(n % 8, 3 | 5) { -1 } else { 1 },
        top => jacobi(n, top) * if top % 4 == 3 && n % 4 == 3 { -1 } else { 1 },
    }
}

fn integer(number: &[u64]) -> BigNum {
    BigNum::from_slice(&words::to_bytes(number)).unwrap()
}

fn is_prime(number: &BigNum) -> bool {
    number.is_prime_fasttest(64, &mut BigNumContext::new().unwrap(), true).unwrap()
}
