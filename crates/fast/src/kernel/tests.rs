//! Each kernel against OpenSSL's plain multiplication and division.

use openssl::bn::{BigNum, BigNumContext};
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::modulus::Modulus;
use super::portable::Portable;
use super::residue::{limbs, limbs_mut};
use super::{Kernel, KernelChoice, Residue, Residues, words};

/// Around the limit of every size of every kernel.
const LENGTHS: &[i32] = &[
    2, 52, 64, 153, 154, 155, 256, 597, 614, 615, 1024, 1025, 1062, 1063, 1245, 1246, 2048, 2050, 2070, 2071,
    2077, 2078, 4096,
];

#[test]
fn every_kernel_matches_plain_arithmetic() {
    for choice in KernelChoice::available() {
        for modulus in moduli(LENGTHS) {
            compare(&Kernel::for_public(choice, &modulus), &modulus);
        }
    }
}

#[test]
fn each_choice_runs_its_own_kernel() {
    // R tells the kernels apart.
    let modulus = &moduli(&[2050])[2];
    for choice in KernelChoice::available() {
        let radix_bits = match choice {
            KernelChoice::Ifma => 2080,
            KernelChoice::Avx2 => 2128,
            _ => 2304,
        };
        let kernel = Kernel::for_public(choice, modulus);
        let mut plain_one = Residue::zero(kernel.blocks());
        plain_one.0[0].0[0] = 1;
        let one = BigNum::from_u32(1).unwrap();
        assert_eq!(product(&kernel.leave(&plain_one).unwrap(), &(&one << radix_bits), modulus), one);
    }
}

#[test]
fn powers_match_openssl() {
    for choice in KernelChoice::available() {
        for modulus in moduli(&[597, 1025, 2050]) {
            let (kernel, base) = (Kernel::for_public(choice, &modulus), random(2100, 4));
            for bits in [0, 1, 64, 597, 1024] {
                let (exponent, mut expected) = (random(bits, 5), BigNum::new().unwrap());
                expected.mod_exp(&base, &exponent, &modulus, &mut BigNumContext::new().unwrap()).unwrap();
                let power = kernel.power(&kernel.enter(&base).unwrap(), &to_words(&exponent), bits as usize);
                assert_eq!(kernel.leave(&power).unwrap(), expected);
            }
        }
    }
}

#[test]
fn a_scan_finds_each_entry_of_its_range() {
    for choice in KernelChoice::available() {
        for modulus in moduli(&[597, 1025, 2050, 4096]) {
            let kernel = Kernel::for_public(choice, &modulus);
            let (mut table, mut chosen) = (Residues::with_capacity(&kernel, 40), kernel.one());
            (0..40).for_each(|seed| table.push(&kernel.enter(&random(4096, seed)).unwrap()));
            for index in 0..33 {
                kernel.select(&table, 5..38, index as u64, &mut chosen);
                assert_eq!(kernel.leave_words(&chosen), kernel.leave_words(&table[5 + index]));
            }
        }
    }
}

/// Words that are nearly empty or nearly full put a quotient's estimate furthest out.
#[test]
fn remainders_match_openssl() {
    let mut generator = ChaCha8Rng::seed_from_u64(6);
    let mut number = |length: u64| -> Vec<u64> {
        let word = |_| {
            let any = generator.next_u64();
            [0, 1, 1 << 63, (1 << 63) + (any >> 40), !(any >> 60), !0, any, any >> (any % 64)]
                [any as usize >> 8 & 7]
        };
        (0..length).map(word).collect()
    };
    for round in 0..20_000 {
        let (mut divisor, dividend) = (number(1 + round % 3), number(round % 7));
        divisor[0] |= 1;
        let modulus = from_words(&divisor);
        let remainder = Modulus::new(&divisor, modulus.num_bits() as usize).remainder(&dividend);
        assert_eq!(from_words(&remainder), &from_words(&dividend) % &modulus);
    }
}

/// This is the portable kernel on Windows.
#[test]
fn words_multiply_without_openssl() {
    let one = BigNum::from_u32(1).unwrap();
    for modulus in moduli(&[256, 1024, 2048]) {
        let (multiplier, bits) = (Portable::new(&to_words(&modulus)), modulus.num_bits());
        let padded = |value: &BigNum| words::from_bytes(&value.to_vec_padded(bits / 8).unwrap());
        let values = [BigNum::new().unwrap(), &modulus - &one, random(bits - 1, 7)];
        for (left, right) in values.iter().flat_map(|left| values.iter().map(move |right| (left, right))) {
            let mut result = padded(left);
            multiplier.multiply_here(&mut result, (left != right).then_some(&padded(right)));
            assert!(from_words(&result) < modulus);
            assert_eq!(
                product(&from_words(&result), &(&one << bits), &modulus),
                product(left, right, &modulus)
            );
        }
    }
}

/// No number enters the kernel with every limb at its limit, so this builds that residue by hand.
#[test]
fn avx2_columns_hold_the_largest_limbs() {
    if !KernelChoice::Avx2.is_available() {
        return;
    }
    const LIMIT: u32 = (1 << 28) + (1 << 9);
    for modulus in moduli(&[2050, 2070]) {
        let kernel = Kernel::for_public(KernelChoice::Avx2, &modulus);
        let mut full = Residue::zero(kernel.blocks());
        limbs_mut(&mut full.0)[..75].fill(LIMIT);
        let plain = kernel.leave(&full).unwrap();
        let (mut squared, mut multiplied) = (full.clone(), full.clone());
        kernel.square(&mut squared);
        kernel.multiply(&mut multiplied, &full);
        for result in [squared, multiplied] {
            assert_eq!(kernel.leave(&result).unwrap(), product(&plain, &plain, &modulus));
            assert!(limbs::<u32>(&result).iter().all(|&limb| limb < LIMIT));
        }
    }
}

/// A residue is seldom near 2n, so this builds the greatest one by hand, at the longest modulus of each size.
#[cfg(target_arch = "x86_64")]
#[test]
fn ifma_products_of_the_greatest_residue_stay_below_twice_the_modulus() {
    use super::ifma::Ifma;

    let one = BigNum::from_u32(1).unwrap();
    for modulus in moduli(&[153, 1089, 1245, 2077]) {
        let (n, bits, limit) = (to_words(&modulus), modulus.num_bits() as usize, &modulus << 1);
        let sizes = [Ifma::<3>::boxed, Ifma::<5>::boxed];
        let multiplier = sizes.iter().find_map(|boxed| boxed(KernelChoice::Ifma, &n, bits)).unwrap();
        let mut greatest = Residue::zero(multiplier.blocks());
        multiplier.pack(&to_words(&(&limit - &one)), &mut greatest.0);
        let (mut squared, mut multiplied) = (greatest.clone(), greatest.clone());
        multiplier.square(&mut squared.0);
        multiplier.multiply(&mut multiplied.0, &greatest);
        for result in [squared, multiplied] {
            let result = from_words(&multiplier.unpack(&result));
            assert!(result < limit);
            assert_eq!(product(&result, &(&one << multiplier.radix_bits() as i32), &modulus), one);
        }
    }
}

/// A carry crosses a whole lane of a random product once in 2^200 times, so this makes the columns itself.
#[cfg(target_arch = "x86_64")]
#[test]
fn ifma_carries_cross_full_lanes() {
    use super::Block;
    use super::ifma::{LIMB_BITS, LIMB_MASK, narrow};

    let mut generator = ChaCha8Rng::seed_from_u64(8);
    for _ in 0..5000 {
        let (mut blocks, mut expected, mut carry) = ([Block::default(); 5], [Block::default(); 5], 0);
        for limb in 0..40 {
            let any = generator.next_u64();
            let unusual = [LIMB_MASK - 1, LIMB_MASK + 1, 2 * LIMB_MASK + 1, any >> 4];
            let column = unusual.get(any as usize % 24).copied().unwrap_or(LIMB_MASK);
            blocks[limb % 5].0[limb / 5] = column;
            expected[limb % 5].0[limb / 5] = (column + carry) & LIMB_MASK;
            carry = (column + carry) >> LIMB_BITS;
        }
        let mut columns = blocks.map(Into::into);
        narrow(&mut columns);
        assert_eq!(columns.map(|column| Block::from(column).0), expected.map(|block| block.0));
    }
}

fn to_words(number: &BigNum) -> words::Words {
    words::from_bytes(&number.to_vec())
}

fn from_words(number: &[u64]) -> BigNum {
    BigNum::from_slice(&words::to_bytes(number)).unwrap()
}

fn compare(kernel: &Kernel, modulus: &BigNum) {
    let values = edge_values(modulus);
    let one = BigNum::from_u32(1).unwrap();
    for left in &values {
        let entered = kernel.enter(left).unwrap();
        assert_eq!(kernel.leave(&entered).unwrap(), product(left, &one, modulus));
        let mut squared = entered.clone();
        kernel.square(&mut squared);
        assert_eq!(kernel.leave(&squared).unwrap(), product(left, left, modulus));
        for right in &values {
            let mut result = kernel.enter(right).unwrap();
            kernel.multiply(&mut result, &entered);
            assert_eq!(kernel.leave(&result).unwrap(), product(left, right, modulus));
        }
    }

    // Results are fed back in unreduced, as they are in an exponentiation.
    let base = values.last().unwrap();
    let (entered, mut chain) = (kernel.enter(base).unwrap(), kernel.one());
    let mut expected = one;
    for _ in 0..200 {
        kernel.square(&mut chain);
        kernel.multiply(&mut chain, &entered);
        expected = product(&product(&expected, &expected, modulus), base, modulus);
    }
    assert_eq!(kernel.leave(&chain).unwrap(), expected);
}

/// For each length: the least odd number, the greatest, and a random one.
fn moduli(lengths: &[i32]) -> Vec<BigNum> {
    let one = BigNum::from_u32(1).unwrap();
    let of_length = |&bits: &i32| {
        let mut middling = random(bits, bits as u64);
        middling.set_bit(bits - 1).unwrap();
        middling.set_bit(0).unwrap();
        [&(&one << (bits - 1)) + &one, &(&one << bits) - &one, middling]
    };
    lengths.iter().flat_map(of_length).collect()
}

fn edge_values(modulus: &BigNum) -> Vec<BigNum> {
    let one = BigNum::from_u32(1).unwrap();
    let mut values =
        vec![BigNum::new().unwrap(), &one << 0, -&one, modulus - &one, modulus << 0, modulus + &one];
    for bits in [28, 52, 56, 64, 112, 2044, 2048, 2128] {
        values.extend([&one << bits, &(&one << bits) - &one]);
    }
    values.extend([-random(3000, 1), random(5000, 2), random(modulus.num_bits(), 3)]);
    values
}

fn random(bits: i32, seed: u64) -> BigNum {
    let mut bytes = vec![0; bits as usize / 8 + 1];
    ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
    &BigNum::from_slice(&bytes).unwrap() >> (8 * bytes.len() as i32 - bits)
}

fn product(left: &BigNum, right: &BigNum, modulus: &BigNum) -> BigNum {
    let mut result = BigNum::new().unwrap();
    result.mod_mul(left, right, modulus, &mut BigNumContext::new().unwrap()).unwrap();
    result
}
