//! Multiples of a point that many secret scalars multiply.

use zeroize::Zeroizing;

use super::point::{add, double, identity, select};
use super::{Coordinate, SecretPoint, SecretScalar};
use crate::kernel::words;

const TEETH: usize = 4;
/// The doublings that are left to each sum.
const COLUMNS: usize = 8;
const ROWS: usize = 256 / (TEETH * COLUMNS);

/// Row r holds every sum of its teeth, and tooth t is 2^((r · `TEETH` + t) · `COLUMNS`) times the point. The point
/// must be public, since the table is not wiped.
pub struct Comb<F: Coordinate>(Box<[[[F; 3]; 1 << TEETH]; ROWS]>);

impl<F: Coordinate> Comb<F> {
    /// This costs about as much as one multiplication, and makes each later one three times as fast.
    pub fn of(point: &SecretPoint<F>) -> Self {
        let (mut rows, mut tooth) = (Box::new([[identity(); 1 << TEETH]; ROWS]), point.0);
        for row in rows.iter_mut() {
            for first in (0..TEETH).map(|at| 1 << at) {
                row[first] = tooth;
                (1..first).for_each(|lower| row[first + lower] = add(&tooth, &row[lower]));
                (0..COLUMNS).for_each(|_| tooth = double(&tooth));
            }
        }
        Self(rows)
    }

    /// scalar · point
    pub fn times(&self, scalar: &SecretScalar) -> SecretPoint<F> {
        let (scalar, mut sum) = (Zeroizing::new(scalar.to_words()), SecretPoint(identity()));
        for column in (0..COLUMNS).rev() {
            sum.0 = double(&sum.0);
            for (at, row) in self.0.iter().enumerate() {
                let bit = |tooth| words::bits(&*scalar, (at * TEETH + tooth) * COLUMNS + column, 1) << tooth;
                sum.0 = add(&sum.0, &select(row, (0..TEETH).map(bit).fold(0, |digit, bit| digit | bit)));
            }
        }
        sum
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}
