//! Field elements as the reference crate writes them.

use std::fmt::Write;

use ark_ff::{AdditiveGroup, BigInt, MontFp, PrimeField};

use super::params::Fq;

pub const FIELD_BYTES: usize = 32;

/// The reference keeps a number in four limbs of 56 bits and one of up to 64, and writes it unreduced.
const MAX_HEX_DIGITS: usize = 72;
const MAX_EXCESS_DIGITS: usize = 10;

/// Text holds each coordinate multiplied by 2^280.
const TEXT_FACTOR: Fq = MontFp!("0x95e45ddf417d05fb10933ffc63d474548b7ffff7888802f07ffffff7d07a8a8");
const TEXT_FACTOR_INVERSE: Fq = MontFp!("0x10c1fe493cb3de49e69a572584410ed93014b98c1f5140202b81489d762ae9d8");

/// Reads exactly `N` coordinates, each an excess count and a hexadecimal number.
pub fn read_text<const N: usize>(text: &str) -> Option<[Fq; N]> {
    if text.len() > N * (MAX_EXCESS_DIGITS + MAX_HEX_DIGITS + 2) {
        return None;
    }
    let mut words = text.split(' ');
    let mut values = [Fq::ZERO; N];
    for value in &mut values {
        // The count only tells the writer's own arithmetic how far from reduced the number may be.
        let excess = words.next()?;
        if !excess.bytes().all(|digit| digit.is_ascii_digit()) || excess.parse::<i32>().ok()? == 0 {
            return None;
        }
        *value = read_hex::<Fq>(words.next()?)? * TEXT_FACTOR_INVERSE;
    }
    words.next().is_none().then_some(values)
}

pub fn write_text(values: &[Fq]) -> String {
    let words: Vec<_> = values.iter().map(|value| format!("1 {}", write_hex(*value * TEXT_FACTOR))).collect();
    words.join(" ")
}

/// Reads a hexadecimal number and reduces it.
pub fn read_hex<F: PrimeField>(text: &str) -> Option<F> {
    if text.is_empty() || text.len() > MAX_HEX_DIGITS {
        return None;
    }
    let radix = F::from(1u128 << 96);
    text.as_bytes().rchunks(24).rev().try_fold(F::ZERO, |high, digits| {
        let low = digits
            .iter()
            .try_fold(0u128, |sum, &digit| Some(sum << 4 | u128::from(char::from(digit).to_digit(16)?)))?;
        Some(high * radix + F::from(low))
    })
}

pub fn write_hex<F: PrimeField>(value: F) -> String {
    let mut text = String::with_capacity(2 * FIELD_BYTES);
    for limb in value.into_bigint().as_ref().iter().rev() {
        write!(text, "{limb:016X}").expect("writing to a string cannot fail");
    }
    text
}

/// Reads `N` big-endian values, after which there may only be zeros. They must be reduced, except that the
/// reference writes a computed zero as p.
pub fn read_bytes<const N: usize>(bytes: &[u8]) -> Option<[Fq; N]> {
    let (used, padding) = bytes.split_at_checked(N * FIELD_BYTES)?;
    let mut values = [Fq::ZERO; N];
    for (value, bytes) in values.iter_mut().zip(used.as_chunks::<FIELD_BYTES>().0) {
        let words = bytes.as_chunks::<8>().0;
        let number = BigInt(std::array::from_fn(|limb| u64::from_be_bytes(words[3 - limb])));
        *value = Fq::from_bigint(number).or((number == Fq::MODULUS).then_some(Fq::ZERO))?;
    }
    padding.iter().all(|&byte| byte == 0).then_some(values)
}

/// Writes big-endian values at the start of `bytes`.
pub fn write_bytes<F: PrimeField>(values: &[F], bytes: &mut [u8]) {
    for (value, bytes) in values.iter().zip(bytes.as_chunks_mut::<FIELD_BYTES>().0) {
        for (limb, word) in value.into_bigint().as_ref().iter().rev().zip(bytes.as_chunks_mut::<8>().0) {
            *word = limb.to_be_bytes();
        }
    }
}
