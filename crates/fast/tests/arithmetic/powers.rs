//! Products of powers against the reference's one exponentiation at a time, and the cache's bound.

use anoncreds_clsignatures::bn::BigNumber;
use anoncreds_napi_fast::powers::{Powers, Shape, Term};
use anoncreds_napi_fast::{KernelChoice, Settings};
use openssl::bn::{BigNum, BigNumContext, BigNumRef};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::support::{bits, number, seeded};

/// One that the processor lacks gives way to the next.
const KERNELS: [KernelChoice; 3] = [KernelChoice::Ifma, KernelChoice::Avx2, KernelChoice::OpenSsl];
const SHAPE: Shape = Shape { exponent_bits: 600, chunk_bits: 256 };
const MEGABYTE: usize = 1 << 20;

#[test]
fn products_match_the_reference_before_and_after_tables_are_built() {
    let mut random = seeded(1);
    for (bits, cache_bytes) in
        [(2048, 8 * MEGABYTE), (2049, 0), (2050, 8 * MEGABYTE), (3072, MEGABYTE / 4), (61, MEGABYTE)]
    {
        let n = modulus(&mut random, bits);
        let mut bases: Vec<_> =
            [bits - 1, bits - 1, bits + 70].map(|bits| unit(&mut random, bits, &n)).into();
        bases.extend([number(1), &n - &number(1), -&bases[0]]);
        let engines = KERNELS.map(|kernel| Powers::new(Settings { kernel, cache_bytes }));
        for _ in 0..8 {
            let mut product = |length| -> Vec<_> {
                let term = |_| {
                    let (base, kept) = (&*bases[random.gen_range(0..bases.len())], random.gen_bool(0.7));
                    Term { base, exponent: exponent(&mut random), shape: kept.then_some(SHAPE) }
                };
                (0..length).map(term).collect()
            };
            let products = [product(0), product(1), product(3), product(6)];
            let expected: Vec<_> = products.iter().map(|terms| reference_product(&n, terms)).collect();
            for powers in &engines {
                assert_eq!(powers.products(&n, &products).unwrap().as_ref(), Some(&expected));
                assert!(powers.cached_bytes() <= cache_bytes);
            }
        }
    }
}

#[test]
fn one_base_under_two_moduli_gets_two_tables() {
    let mut random = seeded(2);
    let moduli = [modulus(&mut random, 2050), modulus(&mut random, 2050)];
    let (base, powers) =
        (number(2), Powers::new(Settings { kernel: KernelChoice::Fastest, cache_bytes: MEGABYTE }));
    for n in moduli.iter().cycle().take(8) {
        let terms = vec![Term { base: &base, exponent: bits(&mut random, 600), shape: Some(SHAPE) }];
        let expected = reference_product(n, &terms);
        assert_eq!(powers.products(n, &[terms]).unwrap(), Some(vec![expected]));
    }
}

#[test]
fn degenerate_moduli_and_bases_give_no_value() {
    for kernel in KERNELS {
        let powers = Powers::new(Settings { kernel, cache_bytes: MEGABYTE });
        let power = |n: i32, base: i32, exponent: i32, shape| {
            let base = number(base);
            powers
                .products(&number(n), &[vec![Term { base: &base, exponent: number(exponent), shape }]])
                .unwrap()
        };
        for n in [0, 1, 2, 16, -15] {
            assert_eq!(power(n, 7, 2, None), None);
        }
        assert_eq!(power(15, 3, 2, None), Some(vec![number(9)]));
        assert_eq!(power(15, 0, 2, None), Some(vec![number(0)]));
        assert_eq!(power(15, 3, -2, None), None);
        for _ in 0..3 {
            assert_eq!(power(15, 3, 2, Some(SHAPE)), None);
        }
    }
}

#[test]
fn tables_are_built_at_the_second_use_and_stay_within_the_bound() {
    let mut random = seeded(3);
    let base = number(2);
    for kernel in KERNELS {
        let powers = Powers::new(Settings { kernel, cache_bytes: MEGABYTE });
        let use_key = |n: &BigNum| {
            powers
                .products(n, &[vec![Term { base: &base, exponent: number(5), shape: Some(SHAPE) }]])
                .unwrap()
                .unwrap();
            powers.cached_bytes()
        };
        let regular = modulus(&mut random, 2050);
        assert!(use_key(&regular) < 1000);
        let with_table = use_key(&regular);
        assert!(with_table > 100_000);
        assert_eq!(use_key(&regular), with_table);

        // Keys that come once take a fixed share of the memory, and push out no table.
        let stream: Vec<_> = (0..200).map(|_| use_key(&modulus(&mut random, 2050))).collect();
        assert!(stream.iter().all(|bytes| (with_table..=with_table + MEGABYTE / 32).contains(bytes)));

        for _ in 0..20 {
            let n = modulus(&mut random, 2050);
            assert!(use_key(&n).max(use_key(&n)) <= MEGABYTE);
        }
        assert!(powers.cached_bytes() > MEGABYTE * 3 / 4);
    }
}

fn reference_product(n: &BigNumRef, terms: &[Term]) -> BigNum {
    let theirs = |value: &BigNumRef| BigNumber::from_dec(&value.to_dec_str().unwrap()).unwrap();
    let product = terms.iter().fold(BigNumber::from_u32(1).unwrap(), |product, term| {
        let power = theirs(term.base).mod_exp(&theirs(&term.exponent), &theirs(n)).unwrap();
        product.mod_mul(&power, &theirs(n)).unwrap()
    });
    BigNum::from_slice(&product.to_bytes().unwrap()).unwrap()
}

/// Random, a power of two or all ones; of either sign; and often as long as a window, a chunk or the table.
fn exponent(random: &mut ChaCha8Rng) -> BigNum {
    let length = [0, 1, 8, 9, 255, 256, 257, 512, 600, 768, 769, 1500][random.gen_range(0..12)];
    let mut exponent = match random.gen_range(0..4) {
        0 => &number(1) << length,
        1 => &(&number(1) << length) - &number(1),
        _ => bits(random, length),
    };
    exponent.set_negative(random.gen_bool(0.4));
    exponent
}

fn modulus(random: &mut ChaCha8Rng, length: i32) -> BigNum {
    let mut n = bits(random, length);
    n.set_bit(0).unwrap();
    n.set_bit(length - 1).unwrap();
    n
}

fn unit(random: &mut ChaCha8Rng, length: i32, n: &BigNum) -> BigNum {
    let is_unit =
        |value: &BigNum| number(0).mod_inverse(value, n, &mut BigNumContext::new().unwrap()).is_ok();
    std::iter::repeat_with(|| bits(random, length)).find(is_unit).unwrap()
}
