//! Products of powers modulo an issuer's n.
//!
//! All the bases of a product share one chain of squarings. A base from the issuer's key gets a large table at its
//! second use, so a key that is seen once costs neither the time to build tables nor the memory to keep them.

pub(crate) mod cache;
mod table;

use std::any::TypeId;
use std::sync::Arc;
use std::{panic, thread};

use crypto_bigint::{BoxedUint, Odd};
use openssl::bn::{BigNum, BigNumRef};

use self::cache::{Cache, Identity, Lookup};
pub use self::table::Shape;
use self::table::Table;
use crate::kernel::{Kernel, Residue, words};
use crate::work::core_count;
use crate::{KernelChoice, Result, Settings};

/// One base raised to one power.
#[derive(Debug)]
pub struct Term<'a> {
    /// Any integer.
    pub base: &'a BigNumRef,
    /// Any integer.
    pub exponent: BigNum,
    /// The table to keep, if the base is part of a key and so likely to come again.
    pub shape: Option<Shape>,
}

/// Computes products of powers of public values, and keeps tables for the bases that come again.
pub struct Powers {
    kernel: KernelChoice,
    cache: Cache,
}

impl Powers {
    /// Starts with an empty cache.
    pub fn new(settings: Settings) -> Self {
        Self { kernel: settings.kernel, cache: Cache::new(settings.cache_bytes) }
    }

    /// The memory that the cache takes now.
    pub fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    pub(crate) fn cache(&self) -> &Cache {
        &self.cache
    }

    pub(crate) fn kernel_choice(&self) -> KernelChoice {
        self.kernel
    }

    /// The value of each product. `None` if the modulus is not an odd number above one, or if a base has no inverse
    /// and is either part of a key or raised to a negative power.
    pub fn products(&self, modulus: &BigNumRef, products: &[Vec<Term<'_>>]) -> Result<Option<Vec<BigNum>>> {
        self.products_on(1, modulus, products)
    }

    /// The same, for so many products that every core should take a share.
    pub fn many_products(
        &self,
        modulus: &BigNumRef,
        products: &[Vec<Term<'_>>],
    ) -> Result<Option<Vec<BigNum>>> {
        self.products_on(core_count(), modulus, products)
    }

    fn products_on(
        &self,
        threads: usize,
        modulus: &BigNumRef,
        products: &[Vec<Term<'_>>],
    ) -> Result<Option<Vec<BigNum>>> {
        if modulus.is_negative() || modulus.is_even() || modulus.num_bits() < 2 {
            return Ok(None);
        }
        let kernel = &Kernel::for_public(self.kernel, modulus);
        let (bases, positions) = distinct_bases(products);
        let Some(tables) = self.tables(kernel, modulus, &bases)? else { return Ok(None) };
        let work: Vec<_> = products.iter().zip(positions).collect();
        let compute = |share: &[(&Vec<Term<'_>>, Vec<usize>)]| {
            let values = share.iter().map(|(terms, positions)| {
                let powers = terms.iter().zip(positions).map(|(term, &at)| (&*tables[at], &*term.exponent));
                table::product(kernel, powers)
            });
            values.collect::<Result<Vec<_>>>()
        };
        thread::scope(|scope| {
            let mut shares = work.chunks(work.len().div_ceil(threads).max(1));
            let own = shares.next().unwrap_or_default();
            let others: Vec<_> = shares.map(|share| scope.spawn(|| compute(share))).collect();
            let mut values = compute(own)?;
            for other in others {
                values.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?);
            }
            Ok(Some(values))
        })
    }

    /// A table for each base, from the cache or built now.
    fn tables(
        &self,
        kernel: &Kernel,
        modulus: &BigNumRef,
        bases: &[Base<'_>],
    ) -> Result<Option<Vec<Arc<Table>>>> {
        let modulus_bytes = modulus.to_vec();
        let identity = |base: &Base<'_>| Identity {
            table: TypeId::of::<Table>(),
            modulus: modulus_bytes.clone(),
            base: base.value.to_vec(),
            negative: base.value.is_negative(),
            inverted: base.inverted,
        };
        let found: Vec<_> = bases
            .iter()
            .map(|base| base.shape.map_or(Lookup::Unseen, |_| self.cache.look_up(identity(base))))
            .collect();

        // Only units get into the cache, so whether a key is refused does not depend on what is cached.
        let needs_inverse = |base: &Base<'_>| base.inverted || base.shape.is_some();
        let uncached = bases.iter().zip(&found).filter(|(_, found)| !matches!(found, Lookup::Table(_)));
        let units: Vec<_> =
            uncached.filter(|(base, _)| needs_inverse(base)).map(|(base, _)| base.value).collect();
        let Some(mut inverses) = invert_all(kernel, modulus, &units)? else { return Ok(None) };

        let tables = bases.iter().zip(found).map(|(base, found)| {
            let comes_again = match found {
                Lookup::Table(table) => return Ok(table),
                Lookup::Seen => true,
                Lookup::Unseen => base.uses > 2,
            };
            let inverse = if needs_inverse(base) { inverses.pop() } else { None };
            let value = match inverse.filter(|_| base.inverted) {
                Some(inverse) => inverse,
                None => kernel.enter(base.value)?,
            };
            let Some(shape) = base.shape.filter(|_| comes_again) else {
                return Ok(Arc::new(Table::for_one_use(kernel, value, base.exponent_bits)));
            };
            let table = Arc::new(Table::to_keep(kernel, value, shape));
            self.cache.keep(identity(base), table.clone(), table.bytes());
            Ok(table)
        });
        tables.collect::<Result<_>>().map(Some)
    }
}

/// A number, or its inverse, that some terms raise to a power that is not negative.
struct Base<'a> {
    value: &'a BigNumRef,
    inverted: bool,
    shape: Option<Shape>,
    uses: usize,
    exponent_bits: usize,
}

/// The distinct bases, and the position of each term's base among them.
fn distinct_bases<'a>(products: &[Vec<Term<'a>>]) -> (Vec<Base<'a>>, Vec<Vec<usize>>) {
    let mut bases: Vec<Base<'a>> = Vec::new();
    let mut position = |term: &Term<'a>| {
        let (value, inverted, shape) = (term.base, term.exponent.is_negative(), term.shape);
        let same = |base: &Base<'a>| {
            std::ptr::eq(base.value, value) && (base.inverted, base.shape) == (inverted, shape)
        };
        let at = bases.iter().position(same).unwrap_or_else(|| {
            bases.push(Base { value, inverted, shape, uses: 0, exponent_bits: 0 });
            bases.len() - 1
        });
        bases[at].uses += 1;
        bases[at].exponent_bits += term.exponent.num_bits() as usize;
        at
    };
    let positions = products.iter().map(|terms| terms.iter().map(&mut position).collect()).collect();
    (bases, positions)
}

/// Every value's inverse, last first, for the price of one inversion. `None` if any has no inverse.
fn invert_all(kernel: &Kernel, modulus: &BigNumRef, values: &[&BigNumRef]) -> Result<Option<Vec<Residue>>> {
    if values.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let mut running = kernel.one();
    let mut steps = Vec::with_capacity(values.len());
    for value in values {
        let (before, value) = (running.clone(), kernel.enter(value)?);
        kernel.multiply(&mut running, &value);
        steps.push((before, value));
    }
    let Some(inverse) = invert(&kernel.leave_words(&running), modulus) else { return Ok(None) };
    running = kernel.enter_words(inverse.as_words());
    let inverses = steps.into_iter().rev().map(|(mut before, value)| {
        kernel.multiply(&mut before, &running);
        kernel.multiply(&mut running, &value);
        before
    });
    Ok(Some(inverses.collect()))
}

/// For a number with as many words as the modulus. OpenSSL's inversion takes several times as long.
fn invert(number: &[u64], modulus: &BigNumRef) -> Option<BoxedUint> {
    let integer = |words: &[u64]| BoxedUint::from_words(words.iter().copied());
    let modulus = Odd::new(integer(&words::from_bytes(&modulus.to_vec()))).into_option()?;
    integer(number).invert_odd_mod_vartime(&modulus).into_option()
}
