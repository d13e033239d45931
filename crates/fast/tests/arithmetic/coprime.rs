//! The test for a common factor, against OpenSSL's greatest common divisor.

use anoncreds_napi_fast::are_coprime;
use openssl::bn::{BigNum, BigNumContext};
use rand::Rng;

use crate::support::{bits, number, seeded};

#[test]
fn random_pairs_with_and_without_a_planted_factor() {
    let (mut random, mut coprime) = (seeded(1), 0);
    for _ in 0..1000 {
        let mut any = || {
            let length = [0, 1, 2, 31, 33, 61, 62, 63, 64, 100, 1000, 1024, 1030][random.gen_range(0..13)];
            bits(&mut random, length)
        };
        let (left, right, factor) = (any(), any(), any());
        coprime += usize::from(agreed(&left, &right));
        agreed(&(&left * &factor), &-(&right * &factor));
    }
    assert!((300..700).contains(&coprime));
}

#[test]
fn pairs_with_the_smallest_and_with_very_large_quotients() {
    for quotient_bits in [0, 1, 29, 30, 31, 32, 62, 200] {
        let (quotient, mut high, mut low) = (&number(1) << quotient_bits, number(1), number(0));
        while high.num_bits() < 2050 {
            (high, low) = (&(&high * &quotient) + &low, high);
        }
        assert!(agreed(&high, &low) && agreed(&high, &(&high - &number(1))));
        assert!(!agreed(&(&high * &number(3)), &(&low * &number(3))) && !agreed(&high, &high));
    }
}

fn agreed(left: &BigNum, right: &BigNum) -> bool {
    let mut divisor = number(0);
    divisor.gcd(left, right, &mut BigNumContext::new().unwrap()).unwrap();
    let expected = divisor == number(1);
    assert_eq!(are_coprime(left, right).unwrap(), expected, "{left} and {right}");
    expected
}
