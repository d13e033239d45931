//! Numbers as 64-bit words, lowest first. Only lengths and positions affect the time that these functions take.

use zeroize::Zeroizing;

/// A number that is wiped when dropped.
pub type Words = Zeroizing<Vec<u64>>;

pub fn zeros(length: usize) -> Words {
    Zeroizing::new(vec![0; length])
}

/// Reads big-endian bytes.
pub fn from_bytes(bytes: &[u8]) -> Words {
    let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    Zeroizing::new(bytes.rchunks(8).map(word).collect())
}

/// Writes big-endian bytes, eight for each word.
pub fn to_bytes(number: &[u64]) -> Zeroizing<Vec<u8>> {
    let mut bytes = Zeroizing::new(Vec::with_capacity(8 * number.len()));
    number.iter().rev().for_each(|word| bytes.extend(word.to_be_bytes()));
    bytes
}

/// From 1 to 64 bits, starting at bit `from`. Bits past the end are zero.
#[inline]
pub fn bits(number: &[u64], from: usize, count: usize) -> u64 {
    let word = |at: usize| u128::from(number.get(at).copied().unwrap_or(0));
    ((word(from / 64 + 1) << 64 | word(from / 64)) >> (from % 64)) as u64 & u64::MAX >> (64 - count)
}

/// Joins limbs that are `limb_bits` apart. They may overlap a little.
pub fn from_limbs(limbs: impl ExactSizeIterator<Item = u64>, limb_bits: usize) -> Words {
    let mut number = zeros(limbs.len() * limb_bits / 64 + 1);
    let (mut pending, mut filled, mut at) = (0u128, 0, 0);
    for limb in limbs {
        pending += u128::from(limb) << filled;
        filled += limb_bits;
        if filled >= 64 {
            number[at] = pending as u64;
            (pending, filled, at) = (pending >> 64, filled - 64, at + 1);
        }
    }
    number[at] = pending as u64;
    number
}

/// The product, which is one word longer.
pub fn times_word(number: &[u64], factor: u64) -> Words {
    let mut product = zeros(number.len() + 1);
    product[number.len()] = add_multiple(&mut product, number, factor);
    product
}

/// Adds `number` · `factor` to as many words as `number` has, and returns the word that is carried out.
#[inline]
pub fn add_multiple(sum: &mut [u64], number: &[u64], factor: u64) -> u64 {
    sum.iter_mut().zip(number).fold(0, |carry, (sum, &word)| {
        let wide = u128::from(word) * u128::from(factor) + u128::from(*sum) + u128::from(carry);
        *sum = wide as u64;
        (wide >> 64) as u64
    })
}

/// Subtracts `number` · `factor` from a number of the same length that is at least as great.
#[inline]
pub fn subtract_multiple(difference: &mut [u64], number: &[u64], factor: u64) {
    difference.iter_mut().zip(number).fold(0, |owed, (difference, &word)| {
        let wide = u128::from(word) * u128::from(factor) + u128::from(owed);
        let (word, borrow) = subtract_words(*difference, wide as u64, 0);
        *difference = word;
        (wide >> 64) as u64 + borrow
    });
}

/// Subtracts a number of the same length, unless it is the greater.
#[inline]
pub fn subtract_if_possible(difference: &mut [u64], number: &[u64]) {
    let borrow = difference
        .iter()
        .zip(number)
        .fold(0, |borrow, (&left, &right)| subtract_words(left, right, borrow).1);
    let fits = !super::mask::from_bit(borrow);
    difference.iter_mut().zip(number).fold(0, |borrow, (difference, &word)| {
        let (word, borrow) = subtract_words(*difference, word & fits, borrow);
        *difference = word;
        borrow
    });
}

/// The difference, and the bit that it borrows.
#[inline(always)]
pub fn subtract_words(left: u64, right: u64, borrow: u64) -> (u64, u64) {
    let wide = u128::from(left).wrapping_sub(u128::from(right)).wrapping_sub(u128::from(borrow));
    (wide as u64, (wide >> 127) as u64)
}

/// −1 / `odd` modulo 2^64. An odd number is its own inverse to three bits, and each of Newton's steps doubles that.
pub fn negated_inverse(odd: u64) -> u64 {
    (0..5)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))))
        .wrapping_neg()
}
