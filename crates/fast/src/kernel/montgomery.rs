//! Arithmetic modulo one number, whichever instructions do the multiplying.

use std::ops::Range;

use openssl::bn::{BigNum, BigNumRef};

use super::modulus::Modulus;
use super::portable::Portable;
use super::words::{self, Words};
use super::{Block, KernelChoice, Multiplier, Residue, Residues, scan};
use crate::Result;

/// Arithmetic modulo an odd n above one, which may be secret. What it holds is wiped when it is dropped.
pub struct Kernel {
    choice: KernelChoice,
    multiplier: Box<dyn Multiplier>,
    modulus: Modulus,
    /// R² as a plain number. Multiplying by it takes a number in.
    entry: Residue,
    /// 1 as a plain number. Multiplying by it takes a number out.
    exit: Residue,
}

impl Kernel {
    /// `bits` is the exact length of `n`, and is public.
    pub fn new(choice: KernelChoice, n: &[u64], bits: usize) -> Self {
        let n = &n[..bits.div_ceil(64)];
        let (multiplier, modulus) = (multiplier(choice, n, bits), Modulus::new(n, bits));
        let entry = pack(&*multiplier, &modulus.power_of_two(2 * multiplier.radix_bits()));
        let exit = pack(&*multiplier, &[1]);
        Self { choice, multiplier, modulus, entry, exit }
    }

    /// For a modulus that is no secret.
    pub fn for_public(choice: KernelChoice, n: &BigNumRef) -> Self {
        Self::new(choice, &words::from_bytes(&n.to_vec()), n.num_bits() as usize)
    }

    pub fn one(&self) -> Residue {
        let mut one = self.exit.clone();
        self.multiply(&mut one, &self.entry);
        one
    }

    /// Takes a number of any length into the kernel's form.
    pub fn enter_words(&self, number: &[u64]) -> Residue {
        let mut value = pack(&*self.multiplier, &self.modulus.remainder(number));
        self.multiply(&mut value, &self.entry);
        value
    }

    /// The least number that a residue stands for, in as many words as n has.
    pub fn leave_words(&self, value: &[Block]) -> Words {
        let mut plain = self.exit.clone();
        self.multiply(&mut plain, value);
        self.modulus.remainder(&self.multiplier.unpack(&plain))
    }

    /// Takes any public integer into the kernel's form.
    pub fn enter(&self, integer: &BigNumRef) -> Result<Residue> {
        let mut value = self.enter_words(&words::from_bytes(&integer.to_vec()));
        if integer.is_negative() {
            self.multiply(&mut value, &self.enter_words(&self.modulus.minus_one()));
        }
        Ok(value)
    }

    /// The least number that a public residue stands for.
    pub fn leave(&self, value: &[Block]) -> Result<BigNum> {
        Ok(BigNum::from_slice(&words::to_bytes(&self.leave_words(value)))?)
    }

    #[inline]
    pub fn multiply(&self, value: &mut Residue, by: &[Block]) {
        self.multiplier.multiply(&mut value.0, by);
    }

    #[inline]
    pub fn square(&self, value: &mut Residue) {
        self.multiplier.square(&mut value.0);
    }

    /// Copies entry `range.start + index` into `chosen`, reading every entry in the range alike.
    pub fn select(&self, table: &Residues, range: Range<usize>, index: u64, chosen: &mut Residue) {
        scan::select(self.choice, table.entries(range), index, &mut chosen.0);
    }

    /// `base` to the power of an exponent below 2^`bits`, by fixed windows.
    pub fn power(&self, base: &[Block], exponent: &[u64], bits: usize) -> Residue {
        let window = if bits < 700 { 4 } else { 5 };
        let (mut table, mut factor) = (Residues::with_capacity(self, 1 << window), self.one());
        table.push(&factor);
        for _ in 1..1 << window {
            self.multiply(&mut factor, base);
            table.push(&factor);
        }
        let mut value = Residue::from(&table[0]);
        for (done, from) in (0..bits).step_by(window).rev().enumerate() {
            if done > 0 {
                (0..window).for_each(|_| self.square(&mut value));
            }
            self.select(&table, 0..table.len(), words::bits(exponent, from, window), &mut factor);
            self.multiply(&mut value, &factor);
        }
        value
    }

    /// Says that an entry at a public position will soon be read.
    #[inline]
    pub fn prefetch(&self, entry: &[Block]) {
        scan::prefetch(entry);
    }

    pub(super) fn blocks(&self) -> usize {
        self.multiplier.blocks()
    }
}

/// The smallest multiplier that fits. The sizes suit a signature's e, a factor of n, and n.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
fn multiplier(choice: KernelChoice, n: &[u64], bits: usize) -> Box<dyn Multiplier> {
    #[cfg(target_arch = "x86_64")]
    {
        use super::avx2::Avx2;
        use super::ifma::Ifma;

        let sizes = [
            Ifma::<3>::boxed,
            Ifma::<5>::boxed,
            Avx2::<6, 7>::boxed,
            Avx2::<10, 11>::boxed,
            Avx2::<19, 20>::boxed,
        ];
        if let Some(multiplier) = sizes.iter().find_map(|boxed| boxed(choice, n, bits)) {
            return multiplier;
        }
    }
    Box::new(Portable::new(n))
}

fn pack(multiplier: &dyn Multiplier, number: &[u64]) -> Residue {
    let mut value = Residue::zero(multiplier.blocks());
    multiplier.pack(number, &mut value.0);
    value
}
