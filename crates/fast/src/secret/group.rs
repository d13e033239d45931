//! Arithmetic on secrets modulo an issuer's n.

use std::any::TypeId;
use std::sync::Arc;

use crypto_bigint::Choice;
use openssl::bn::{BigNum, BigNumRef};

use super::mask::into_array;
use super::table::{self, Comb, Power, Table, USUAL_TEETH};
use super::{Attributes, Key, Secret, sizes};
use crate::kernel::{Kernel, Residue};
use crate::powers::Powers;
use crate::powers::cache::{Identity, Lookup};
use crate::{Error, Result};

/// The longest exponent of Z: ∑ uᵢũᵢ.
const Z_BITS: usize = sizes::U + sizes::U_TILDE + 3;

// The combs that are kept. Their columns waste little on any usual length. Most rows of S and Z are fetched for
// many products at once, which makes a longer scan pay.
const S_COMB: Comb = Comb::new(sizes::V_TILDE, USUAL_TEETH + 1, 26);
const Z_COMB: Comb = Comb::new(Z_BITS, USUAL_TEETH + 1, 26);
const R_COMB: Comb = Comb::new(sizes::M_TILDE, USUAL_TEETH, 17);

/// The numbers modulo one key's n.
pub struct Group<'a> {
    pub key: Key<'a>,
    kernel: Kernel,
    powers: &'a Powers,
}

impl<'a> Group<'a> {
    pub fn new(powers: &'a Powers, key: Key<'a>) -> Result<Self> {
        if key.n.is_negative() || key.n.is_even() || key.n.num_bits() < 2 {
            return Err(Error::Failed("working modulo an even or negative n"));
        }
        Ok(Self { key, kernel: Kernel::for_public(powers.kernel_choice(), key.n), powers })
    }

    /// The table of S, for `uses` exponents of up to `bits` bits.
    pub fn s(&self, bits: usize, uses: usize) -> Result<Arc<Table>> {
        self.key_table(self.key.s, S_COMB, bits, uses)
    }

    pub fn z(&self, uses: usize) -> Result<Arc<Table>> {
        self.key_table(self.key.z, Z_COMB, Z_BITS, uses)
    }

    /// The table of an R or of Rctxt.
    pub fn r(&self, base: &BigNumRef) -> Result<Arc<Table>> {
        self.key_table(base, R_COMB, sizes::M_TILDE, 1)
    }

    /// The table of a base that will not come again.
    pub fn table(&self, base: &Residue) -> Table {
        Table::window(&self.kernel, base)
    }

    pub fn product(&self, powers: &[Power]) -> Residue {
        table::product(&self.kernel, powers)
    }

    /// base^e, where e = 2^596 + e′.
    pub fn to_the_e(&self, base: &Residue, e_prime: &Secret) -> Residue {
        table::sparse_power(&self.kernel, base, sizes::E_START, e_prime)
    }

    /// Products of the same two bases, with a pair of exponents for each, that are sent or that a verifier recomputes.
    pub fn commitments<const N: usize>(
        &self,
        bases: [&Table; 2],
        exponents: [[&Secret; 2]; N],
    ) -> Result<[BigNum; N]> {
        let values = table::products(&self.kernel, &bases, &exponents.each_ref().map(|pair| pair.as_slice()));
        into_array(values.iter().map(|value| self.reveal(value)))
    }

    /// Both sides of Z / ∏ R^m, with some more powers below the line. Attributes are held as m + 2^256, so they
    /// are Z · (∏ R)^(2^256) and ∏ R^(m + 2^256) times the others.
    pub fn z_over(&self, attributes: &Attributes, others: &[Power]) -> Result<(Residue, Residue)> {
        let (mut all_r, mut tables) = (self.kernel.one(), Vec::new());
        for (r, _) in attributes {
            self.kernel.multiply(&mut all_r, &self.enter_public(r)?);
            tables.push(self.r(r)?);
        }
        let above = self.to_the_offset(all_r)?;
        let powers = tables.iter().zip(attributes).map(|(table, (_, m))| (&**table, m.shifted()));
        let below = self.product(&powers.chain(others.iter().copied()).collect::<Vec<_>>());
        Ok((self.times(&above, &self.enter_public(self.key.z)?), below))
    }

    pub fn times(&self, left: &Residue, right: &Residue) -> Residue {
        let mut product = left.clone();
        self.kernel.multiply(&mut product, right);
        product
    }

    pub fn inverse(&self, value: &Residue) -> Result<Residue> {
        let inverse = Secret::new(self.key.n, self.bits()).and_then(|n| self.leave(value).inverse(&n));
        Ok(self.enter(&inverse.ok_or(Error::Failed("inverting a number that is no unit"))?))
    }

    pub fn equal(&self, left: &Residue, right: &Residue) -> Choice {
        self.leave(left).equals(&self.leave(right))
    }

    pub fn enter(&self, number: &Secret) -> Residue {
        self.kernel.enter_words(number.words())
    }

    pub fn enter_public(&self, number: &BigNumRef) -> Result<Residue> {
        self.kernel.enter(number)
    }

    pub fn leave(&self, value: &Residue) -> Secret {
        Secret::from_words(&self.kernel.leave_words(value), self.bits())
    }

    /// For a value that is sent, or that a verifier recomputes.
    pub fn reveal(&self, value: &Residue) -> Result<BigNum> {
        self.leave(value).reveal()
    }

    /// The length of n.
    pub fn bits(&self) -> usize {
        self.key.n.num_bits() as usize
    }

    /// A base gets a comb in the cache at its second sighting, so a key that is seen once costs no memory.
    fn key_table(&self, base: &BigNumRef, kept: Comb, bits: usize, uses: usize) -> Result<Arc<Table>> {
        let identity = || self.identity::<Table>(base);
        let cache = self.powers.cache();
        let found = if kept.serves(bits) { cache.look_up::<Table>(identity()) } else { Lookup::Unseen };
        Ok(match found {
            Lookup::Table(table) if table.serves(bits) => table,
            Lookup::Seen => {
                let table = Arc::new(Table::comb(&self.kernel, &self.enter_public(base)?, kept));
                cache.keep(identity(), table.clone(), table.bytes());
                table
            }
            _ => Arc::new(Table::for_uses(&self.kernel, &self.enter_public(base)?, bits, uses)),
        })
    }

    /// A product of the key's bases to the power 2^256, which is kept like a table.
    fn to_the_offset(&self, mut value: Residue) -> Result<Arc<Residue>> {
        let (cache, base) = (self.powers.cache(), self.kernel.leave(&value)?);
        let comes_again = match cache.look_up(self.identity::<Residue>(&base)) {
            Lookup::Table(power) => return Ok(power),
            Lookup::Seen => true,
            Lookup::Unseen => false,
        };
        (0..sizes::M).for_each(|_| self.kernel.square(&mut value));
        let power = Arc::new(value);
        if comes_again {
            cache.keep(self.identity::<Residue>(&base), power.clone(), size_of_val(&**power));
        }
        Ok(power)
    }

    fn identity<T: 'static>(&self, base: &BigNumRef) -> Identity {
        Identity {
            table: TypeId::of::<T>(),
            modulus: self.key.n.to_vec(),
            base: base.to_vec(),
            negative: base.is_negative(),
            inverted: false,
        }
    }
}
