//! Making tails: multiples of one point, from a table, on every core.
//!
//! The table is indexed by digits of secret numbers, so this is not hardened against a program that watches the
//! processor's cache while a registry is made.

use std::ops::Range;
use std::sync::mpsc::sync_channel;
use std::thread;

use ark_ec::CurveGroup;
use ark_ff::{BigInt, Field, PrimeField};
use zeroize::Zeroizing;

use crate::curve::batch::{Point, add_each};
use crate::curve::{G2, Scalar};
use crate::work::{check_cancelled, core_count};
use crate::{Error, Watcher};

/// Enough to share an inversion well, and few enough to stay in the processor's cache.
const BATCH: u64 = 512;
/// A table of 20 MB.
const MAX_WINDOW_BITS: usize = 14;
/// One more than a scalar has, for the carry out of its signed digits.
const SCALAR_BITS: usize = 255;

/// Hands the registry's 2·`capacity` + 1 tails to `write`, in order, a few hundred at a time. As in the reference,
/// g′ stands in for the secret tail `capacity` + 1. Memory does not grow with the registry beyond the table.
pub fn write_tails<E: From<Error>>(
    g_dash: &G2,
    gamma: &Scalar,
    capacity: u32,
    watcher: &dyn Watcher,
    mut write: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    check_cancelled(watcher)?;
    let count = 2 * u64::from(capacity) + 1;
    let table = &Table::new(g_dash.0, count);
    let batches = count.div_ceil(BATCH);
    let workers = batches.min(core_count() as u64);
    let batch = |at: u64| at * BATCH..count.min((at + 1) * BATCH);

    thread::scope(|scope| {
        let mut outputs = Vec::new();
        for worker in 0..workers {
            let (sender, receiver) = sync_channel(2);
            outputs.push(receiver);
            // Sending fails, and so ends the worker, once this function has returned early.
            let work = move || {
                (worker..batches)
                    .step_by(workers as usize)
                    .try_for_each(|at| sender.send(tails(table, gamma, u64::from(capacity) + 1, batch(at))))
            };
            thread::Builder::new()
                .spawn_scoped(scope, work)
                .map_err(|_| Error::Failed("starting a thread"))?;
        }
        for (at, output) in (0..batches).zip(outputs.iter().cycle()) {
            let bytes = output.recv().map_err(|_| Error::Failed("making tails"))?;
            check_cancelled(watcher)?;
            write(&bytes)?;
            watcher.report(batch(at).end, count);
        }
        Ok(())
    })
}

fn tails(table: &Table, gamma: &Scalar, secret: u64, range: Range<u64>) -> Vec<u8> {
    let mut power = Zeroizing::new(gamma.0.pow([range.start]));
    let exponents = range.map(|at| {
        let exponent = if at == secret { BigInt::one() } else { power.into_bigint() };
        *power *= gamma.0;
        exponent
    });
    let points = table.multiples(&Zeroizing::new(exponents.collect::<Vec<_>>()));
    points.into_iter().map(|point| G2(point).to_array()).collect::<Vec<_>>().into_flattened()
}

/// Row k holds the multiples 1 to 2^(window_bits − 1) of base·2^(k · window_bits).
struct Table {
    window_bits: usize,
    rows: Vec<Vec<Point>>,
}

impl Table {
    /// The table that makes `uses` multiplications cheapest, counting its own cost.
    fn new(mut base: Point, uses: u64) -> Self {
        let additions = |&bits: &usize| SCALAR_BITS.div_ceil(bits) as u64 * (uses + (2 << (bits - 1)));
        let window_bits = (2..=MAX_WINDOW_BITS).min_by_key(additions).unwrap_or(MAX_WINDOW_BITS);
        let mut next_row = || {
            let mut row = Vec::with_capacity(1 << (window_bits - 1));
            row.push(base);
            for length in (0..window_bits - 1).map(|doublings| 1 << doublings) {
                let highest = vec![row[length - 1]; length];
                row.extend_from_within(..);
                add_each(&mut row[length..], &highest);
            }
            let highest = row[row.len() - 1];
            base = (highest + highest).into_affine();
            row
        };
        Self { window_bits, rows: (0..SCALAR_BITS.div_ceil(window_bits)).map(|_| next_row()).collect() }
    }

    fn multiples(&self, scalars: &[BigInt<4>]) -> Vec<Point> {
        let mut sums = vec![Point::identity(); scalars.len()];
        let mut addends = sums.clone();
        let mut carries = Zeroizing::new(vec![false; scalars.len()]);
        for (at, row) in self.rows.iter().enumerate() {
            for ((addend, scalar), carry) in addends.iter_mut().zip(scalars).zip(carries.iter_mut()) {
                // A digit in the upper half is taken as negative, and borrows from the next.
                let digit = self.digit(scalar, at) + usize::from(*carry);
                *carry = digit > row.len();
                let magnitude = if *carry { 2 * row.len() - digit } else { digit };
                let multiple = magnitude.checked_sub(1).map_or(Point::identity(), |at| row[at]);
                *addend = if *carry { -multiple } else { multiple };
            }
            add_each(&mut sums, &addends);
        }
        sums
    }

    fn digit(&self, scalar: &BigInt<4>, at: usize) -> usize {
        let bit = at * self.window_bits;
        let limb = |at: usize| u128::from(scalar.0.get(at).copied().unwrap_or(0));
        ((limb(bit / 64 + 1) << 64 | limb(bit / 64)) >> (bit % 64)) as usize & ((1 << self.window_bits) - 1)
    }
}
