//! Each kernel against OpenSSL's plain multiplication and division.

use openssl::bn::{BigNum, BigNumContext};
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Kernel, Portable};

#[test]
fn openssl_kernel_matches_plain_arithmetic() {
    for modulus in moduli(&[2, 64, 255, 256, 1024, 2047, 2048, 2049, 2050, 2071, 4096]) {
        compare(&mut Portable::new(&modulus).unwrap(), &modulus);
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn avx2_kernel_matches_plain_arithmetic() {
    for modulus in moduli(&[2, 28, 56, 57, 1024, 2047, 2048, 2049, 2050, 2070]) {
        let kernel = super::Avx2::new(&modulus).unwrap();
        assert_eq!(kernel.is_some(), is_x86_feature_detected!("avx2"));
        kernel.into_iter().for_each(|mut kernel| compare(&mut kernel, &modulus));
    }
    assert!(super::Avx2::new(&moduli(&[2071])[0]).unwrap().is_none());
}

/// No number enters the kernel with every limb at its limit, so this builds that residue by hand.
#[cfg(target_arch = "x86_64")]
#[test]
fn avx2_columns_hold_the_largest_limbs() {
    for modulus in moduli(&[2050, 2070]) {
        let Some(mut kernel) = super::Avx2::new(&modulus).unwrap() else { return };
        let mut full = [(1 << 28) + (1 << 9); 76];
        full[75] = 0;
        let plain = kernel.leave(&full).unwrap();
        let (mut squared, mut multiplied) = (full, full);
        kernel.square(&mut squared).unwrap();
        kernel.multiply(&mut multiplied, &full).unwrap();
        for result in [squared, multiplied] {
            assert_eq!(kernel.leave(&result).unwrap(), product(&plain, &plain, &modulus));
            assert!(result.iter().all(|&limb| limb < full[0]));
        }
    }
}

fn compare<K: Kernel>(kernel: &mut K, modulus: &BigNum) {
    let values = edge_values(modulus);
    let one = BigNum::from_u32(1).unwrap();
    for left in &values {
        let entered = kernel.enter(left).unwrap();
        assert_eq!(kernel.leave(&entered).unwrap(), product(left, &one, modulus));
        let mut squared = kernel.copy(&entered).unwrap();
        kernel.square(&mut squared).unwrap();
        assert_eq!(kernel.leave(&squared).unwrap(), product(left, left, modulus));
        for right in &values {
            let mut result = kernel.enter(right).unwrap();
            kernel.multiply(&mut result, &entered).unwrap();
            assert_eq!(kernel.leave(&result).unwrap(), product(left, right, modulus));
        }
    }

    // Results are fed back in unreduced, as they are in an exponentiation.
    let base = values.last().unwrap();
    let (entered, mut chain) = (kernel.enter(base).unwrap(), kernel.enter(&one).unwrap());
    let mut expected = one;
    for _ in 0..200 {
        kernel.square(&mut chain).unwrap();
        kernel.multiply(&mut chain, &entered).unwrap();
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
    for bits in [28, 56, 64, 112, 2044, 2048, 2128] {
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
