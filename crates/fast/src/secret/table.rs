//! Tables that are read by masked scans, and products of powers over several of them.
//!
//! A row holds every product of a few powers of its base, which are its teeth. One bit of an exponent for each tooth
//! chooses an entry, and the chosen entries of all of a product's bases share one chain of squarings. Only lengths
//! decide which rows are read, and when.

use super::Secret;
use crate::kernel::{Kernel, Residue, Residues, words};

/// One more would double each scan, to save a sixth of the multiplications.
pub const USUAL_TEETH: usize = 5;

/// A base, by its table, and its exponent.
pub type Power<'a> = (&'a Table, &'a Secret);

/// Powers of one base, which may be secret.
pub struct Table {
    entries: Residues,
    layout: Layout,
}

#[derive(Clone, Copy)]
enum Layout {
    /// One row: base⁰ to base³¹. It serves exponents of any length, with a squaring for each bit.
    Window,
    Comb(Comb),
}

/// Tooth t of row r is base^(2^((r · teeth + t) · columns)), so an exponent takes only `columns` squarings.
#[derive(Clone, Copy)]
pub struct Comb {
    teeth: usize,
    columns: usize,
    rows: usize,
}

impl Comb {
    /// With enough rows for an exponent of `bits` bits.
    pub const fn new(bits: usize, teeth: usize, columns: usize) -> Self {
        Self { teeth, columns, rows: bits.div_ceil(teeth * columns) }
    }

    /// Whether it can take an exponent of this length.
    pub fn serves(self, bits: usize) -> bool {
        bits <= self.rows * self.teeth * self.columns
    }
}

impl Table {
    /// The cheapest table, counting its own cost, for this many exponents of up to `bits` bits.
    pub fn for_uses(kernel: &Kernel, base: &Residue, bits: usize, uses: usize) -> Self {
        if uses < 2 {
            return Self::window(kernel, base);
        }
        // A row costs its entries. It shortens the chain of squarings for every use, and lengthens its own once.
        let rows = (bits * (uses - 1) / (USUAL_TEETH << USUAL_TEETH)).isqrt() + 1;
        Self::comb(kernel, base, Comb::new(bits, USUAL_TEETH, bits.div_ceil(USUAL_TEETH * rows)))
    }

    pub fn window(kernel: &Kernel, base: &Residue) -> Self {
        Self { entries: entries(kernel, base, Layout::Window.shape()), layout: Layout::Window }
    }

    pub fn comb(kernel: &Kernel, base: &Residue, comb: Comb) -> Self {
        Self { entries: entries(kernel, base, comb), layout: Layout::Comb(comb) }
    }

    /// Whether it can take an exponent of this length.
    pub fn serves(&self, bits: usize) -> bool {
        match self.layout {
            Layout::Window => true,
            Layout::Comb(comb) => comb.serves(bits),
        }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.entries.bytes()
    }

    /// How many levels a chain needs for an exponent of this length. A squaring leads from each to the next below.
    fn levels(&self, bits: usize) -> usize {
        assert!(self.serves(bits), "an exponent is longer than its table");
        match self.layout {
            Layout::Window => bits,
            Layout::Comb(comb) => comb.columns.min(bits),
        }
    }

    /// The rows that are read at a level, each with the exponent's bit for its first tooth.
    fn rows_at(&self, level: usize) -> impl Iterator<Item = (usize, usize)> {
        let Comb { teeth, columns, rows } = self.layout.shape();
        let is_read = match self.layout {
            Layout::Window => level.is_multiple_of(teeth),
            Layout::Comb(_) => level < columns,
        };
        (0..if is_read { rows } else { 0 }).map(move |row| (row, row * teeth * columns + level))
    }

    /// Copies out the entry of a row that the exponent chooses.
    fn select(
        &self,
        kernel: &Kernel,
        (row, lowest_bit): (usize, usize),
        exponent: &Secret,
        chosen: &mut Residue,
    ) {
        let Comb { teeth, columns, .. } = self.layout.shape();
        let (first, used) = (row << teeth, teeth.min((exponent.bits() - lowest_bit).div_ceil(columns)));
        let bit = |tooth| words::bits(exponent.words(), lowest_bit + tooth * columns, 1) << tooth;
        let digit = (0..used).map(bit).fold(0, |digit, bit| digit | bit);
        kernel.select(&self.entries, first..first + (1 << used), digit, chosen);
    }
}

impl Layout {
    fn shape(self) -> Comb {
        match self {
            Self::Window => Comb { teeth: USUAL_TEETH, columns: 1, rows: 1 },
            Self::Comb(comb) => comb,
        }
    }
}

/// The product of each table's base raised to its exponent.
pub fn product(kernel: &Kernel, powers: &[Power]) -> Residue {
    let (tables, exponents): (Vec<_>, Vec<_>) = powers.iter().copied().unzip();
    products(kernel, &tables, &[&exponents]).swap_remove(0)
}

/// Several products of the same bases, each with an exponent for every table. They advance in step, so that a row
/// is fetched from memory once for all of them.
pub fn products(kernel: &Kernel, tables: &[&Table], exponents: &[&[&Secret]]) -> Vec<Residue> {
    let levels_of = |exponents: &&[&Secret]| {
        assert_eq!(exponents.len(), tables.len(), "each table needs one exponent");
        tables
            .iter()
            .zip(*exponents)
            .map(|(table, exponent)| table.levels(exponent.bits()))
            .max()
            .unwrap_or(0)
    };
    let levels = exponents.iter().map(levels_of).max().unwrap_or(0);
    let mut values = vec![kernel.one(); exponents.len()];
    descend(kernel, levels, tables, exponents, &mut values);
    values
}

/// base^(2^`top` + `low`), for a `low` below 2^`top`. The zeros between the two cost only their squarings.
pub fn sparse_power(kernel: &Kernel, base: &Residue, top: usize, low: &Secret) -> Residue {
    let mut value = [base.clone()];
    (low.bits() - 1..top).for_each(|_| kernel.square(&mut value[0]));
    descend(kernel, low.bits(), &[&Table::window(kernel, base)], &[&[low]], &mut value);
    let [value] = value;
    value
}

/// Takes each value from the highest level to the lowest, multiplying in the entries that its exponents choose.
fn descend(
    kernel: &Kernel,
    levels: usize,
    tables: &[&Table],
    exponents: &[&[&Secret]],
    values: &mut [Residue],
) {
    let mut factor = kernel.one();
    for level in (0..levels).rev() {
        for (base, table) in tables.iter().enumerate() {
            for (row, lowest_bit) in table.rows_at(level) {
                for (value, exponents) in values.iter_mut().zip(exponents) {
                    if lowest_bit < exponents[base].bits() {
                        table.select(kernel, (row, lowest_bit), exponents[base], &mut factor);
                        kernel.multiply(value, &factor);
                    }
                }
            }
        }
        if level > 0 {
            values.iter_mut().for_each(|value| kernel.square(value));
        }
    }
}

fn entries(kernel: &Kernel, base: &Residue, Comb { teeth, columns, rows }: Comb) -> Residues {
    let mut entries = Residues::with_capacity(kernel, rows << teeth);
    let (one, mut tooth) = (kernel.one(), base.clone());
    for row in 0..rows {
        entries.push(&one);
        for at in 0..teeth {
            if row + at > 0 {
                (0..columns).for_each(|_| kernel.square(&mut tooth));
            }
            entries.push(&tooth);
            for lower in 1..1 << at {
                let mut entry = tooth.clone();
                kernel.multiply(&mut entry, &entries[(row << teeth) + lower]);
                entries.push(&entry);
            }
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    use openssl::bn::{BigNum, BigNumContext};
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::KernelChoice;

    #[test]
    fn every_layout_agrees_with_openssl_at_every_length() {
        let (mut random, scratch) = (ChaCha8Rng::seed_from_u64(2), &mut BigNumContext::new().unwrap());
        let mut secret = |bits| Secret::from_words(&[(); 33].map(|()| random.r#gen::<u64>() | 1), bits);
        let (n, base) = (secret(2050).reveal().unwrap(), secret(2040).reveal().unwrap());
        for choice in KernelChoice::available() {
            let kernel = &Kernel::for_public(choice, &n);
            let entered = &kernel.enter(&base).unwrap();
            let window = Table::window(kernel, entered);
            let combs =
                [Comb::new(70, 5, 7), Comb::new(70, 6, 4)].map(|comb| Table::comb(kernel, entered, comb));
            for table in combs.iter().chain([&Table::for_uses(kernel, entered, 70, 9)]) {
                for bits in 1..=70 {
                    let (first, second) = (secret(bits), secret(71 - bits));
                    let mut expected = BigNum::new().unwrap();
                    expected.mod_exp(&base, &first.plus(&second).reveal().unwrap(), &n, scratch).unwrap();
                    let mut found =
                        products(kernel, &[table, &window], &[&[&first, &second], &[&second, &first]]);
                    found.push(product(kernel, &[(table, &first), (table, &second)]));
                    let found: Vec<_> = found.iter().map(|value| kernel.leave(value).unwrap()).collect();
                    assert_eq!(found.iter().collect::<Vec<_>>(), [&expected; 3], "{bits} bits");
                }
            }
        }
    }
}
