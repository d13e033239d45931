//! Tables of odd powers, and sliding-window exponentiation over several of them at once.

use std::cmp::Reverse;

use openssl::bn::{BigNum, BigNumRef};

use crate::Result;
use crate::kernel::{Block, Kernel, Residue, Residues};

/// 128 powers a chunk. Each further bit doubles the memory to save a tenth of the multiplications.
const KEPT_WINDOW_BITS: usize = 8;

/// How a kept table splits exponents. It affects speed alone: the last chunk takes whatever bits are left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The longest exponent expected.
    pub exponent_bits: usize,
    /// How many squarings the products that use this base need anyway.
    pub chunk_bits: usize,
}

/// For each chunk k, the odd powers of base^(2^(k · chunk_bits)) below 2^window_bits.
pub struct Table {
    window_bits: usize,
    chunk_bits: usize,
    powers: Residues,
}

impl Table {
    /// The table that makes exponents of this total length cheapest, counting its own cost.
    pub fn for_one_use(kernel: &Kernel, base: Residue, exponent_bits: usize) -> Self {
        let cost = |window_bits: &usize| (1 << (window_bits - 1)) + exponent_bits / (window_bits + 1);
        let window_bits = (1..=KEPT_WINDOW_BITS).min_by_key(cost).unwrap_or(1);
        Self::build(kernel, base, window_bits, 1, 1)
    }

    pub fn to_keep(kernel: &Kernel, base: Residue, shape: Shape) -> Self {
        let chunk_bits = shape.chunk_bits.max(1);
        Self::build(
            kernel,
            base,
            KEPT_WINDOW_BITS,
            chunk_bits,
            shape.exponent_bits.div_ceil(chunk_bits).max(1),
        )
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.powers.bytes()
    }

    fn build(
        kernel: &Kernel,
        mut base: Residue,
        window_bits: usize,
        chunk_bits: usize,
        chunks: usize,
    ) -> Self {
        let mut powers = Residues::with_capacity(kernel, chunks << (window_bits - 1));
        for chunk in 0..chunks {
            if chunk > 0 {
                (1..chunk_bits).for_each(|_| kernel.square(&mut base));
            }
            let mut power = base.clone();
            kernel.square(&mut base);
            for _ in 1..1 << (window_bits - 1) {
                powers.push(&power);
                kernel.multiply(&mut power, &base);
            }
            powers.push(&power);
        }
        Self { window_bits, chunk_bits, powers }
    }

    /// Adds the factors of base^|exponent| to `factors`, each with the number of squarings that must follow it.
    fn factors<'a>(&'a self, exponent: &BigNumRef, factors: &mut Vec<(usize, &'a [Block])>) {
        let mut bytes = exponent.to_vec();
        bytes.reverse();
        bytes.push(0);
        let per_chunk = 1 << (self.window_bits - 1);
        let last_chunk = self.powers.len() / per_chunk - 1;
        let (mut bit, end) = (0, exponent.num_bits() as usize);
        while bit < end {
            let ahead = usize::from(u16::from_le_bytes([bytes[bit / 8], bytes[bit / 8 + 1]])) >> (bit % 8);
            if ahead & 1 == 0 {
                bit += 1;
                continue;
            }
            let chunk = (bit / self.chunk_bits).min(last_chunk);
            let power = &self.powers[chunk * per_chunk + (ahead >> 1) % per_chunk];
            factors.push((bit - chunk * self.chunk_bits, power));
            bit += self.window_bits;
        }
    }
}

/// The product of each table's base raised to the magnitude of its exponent.
pub fn product<'a>(
    kernel: &Kernel,
    powers: impl Iterator<Item = (&'a Table, &'a BigNumRef)>,
) -> Result<BigNum> {
    let mut factors = Vec::new();
    powers.for_each(|(table, exponent)| table.factors(exponent, &mut factors));
    factors.sort_by_key(|&(squarings, _)| Reverse(squarings));

    let Some((&(mut owed, first), rest)) = factors.split_first() else { return Ok(BigNum::from_u32(1)?) };
    let mut value = Residue::from(first);
    for (at, &(squarings, factor)) in rest.iter().enumerate() {
        // A key's tables are larger than the processor's nearer caches.
        if let Some((_, next)) = rest.get(at + 1) {
            kernel.prefetch(next);
        }
        (squarings..owed).for_each(|_| kernel.square(&mut value));
        owed = squarings;
        kernel.multiply(&mut value, factor);
    }
    (0..owed).for_each(|_| kernel.square(&mut value));
    kernel.leave(&value)
}
