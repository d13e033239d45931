//! Witnesses: sums of tails.

use ark_ec::CurveGroup;
use ark_ec::short_weierstrass::Projective;

use crate::curve::G2;
use crate::curve::batch::{Point, add_each};
use crate::curve::params::G2Config;

/// How many running sums share each inversion.
const LANES: usize = 256;

/// A sum of any number of points, in constant memory.
#[derive(Debug)]
pub struct TailSum {
    sums: Vec<Point>,
    waiting: Vec<Point>,
}

impl TailSum {
    /// Starts from an older witness, or from the identity.
    pub fn new(start: &G2) -> Self {
        Self { sums: Vec::new(), waiting: vec![start.0] }
    }

    /// Adds a tail.
    pub fn add(&mut self, tail: &G2) {
        self.waiting.push(tail.0);
        if self.waiting.len() == LANES {
            self.sums.resize(LANES, Point::identity());
            add_each(&mut self.sums, &self.waiting);
            self.waiting.clear();
        }
    }

    /// Takes a tail away.
    pub fn subtract(&mut self, tail: &G2) {
        self.add(&G2(-tail.0));
    }

    /// The sum.
    pub fn finish(self) -> G2 {
        G2(self.sums.iter().chain(&self.waiting).sum::<Projective<G2Config>>().into_affine())
    }
}
