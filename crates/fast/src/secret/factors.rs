//! The issuer's private key, and powers taken modulo each factor of n.

use crypto_bigint::Choice;
use openssl::bn::BigNumRef;

use super::Secret;
use super::table::{self, Table};
use crate::KernelChoice;
use crate::kernel::{Kernel, Residue};

/// n = pq, where p = 2p′ + 1 and q = 2q′ + 1.
pub struct Factors {
    halves: [Secret; 2],
}

impl Factors {
    /// `None` unless p′ and q′ give this n. Their lengths are not kept secret.
    pub fn new(p_prime: &BigNumRef, q_prime: &BigNumRef, n: &BigNumRef) -> Option<Self> {
        let exact = |number: &BigNumRef| Secret::new(number, number.num_bits().max(1) as usize);
        let factors = Self { halves: [exact(p_prime)?, exact(q_prime)?] };
        let [p, q] = factors.primes();
        let is_proper = p_prime.num_bits() > 1 && q_prime.num_bits() > 1;
        (is_proper && crate::marks::verdict(p.times(&q).equals(&exact(n)?))).then_some(factors)
    }

    /// p′q′, the order of the squares modulo n, with its top bit set. Its length is no secret: n's gives it away.
    pub(super) fn order(&self) -> Secret {
        let order = self.halves[0].times(&self.halves[1]);
        order.narrowed(order.bits() - 1).unwrap_or(order)
    }

    /// p and q.
    pub(super) fn primes(&self) -> [Secret; 2] {
        self.halves
            .each_ref()
            .map(|half| half.plus(half).plus(&Secret::power_of_two(0)).resized(half.bits() + 1))
    }

    /// Gets ready to raise one base to this many exponents, modulo p and modulo q.
    pub(super) fn powers_of(&self, choice: KernelChoice, base: &Secret, uses: usize) -> [Side<'_>; 2] {
        let primes = self.primes();
        [0, 1].map(|at| {
            let (prime, order) = (&primes[at], &self.halves[at]);
            let kernel = Kernel::new(choice, prime.words(), prime.bits());
            let base = Table::for_uses(&kernel, &kernel.enter_words(base.words()), order.bits(), uses);
            Side { kernel, order, base }
        })
    }
}

/// One base modulo one factor. Exponents are reduced by the order of the squares, so powers are right up to their
/// sign for any base, and exactly for a square.
pub struct Side<'a> {
    kernel: Kernel,
    order: &'a Secret,
    base: Table,
}

impl Side<'_> {
    pub fn power(&self, exponent: &Secret) -> Secret {
        self.leave(&table::product(&self.kernel, &[(&self.base, &exponent.modulo(self.order))]))
    }

    /// Whether base^exponent · other^other_exponent = expected.
    pub fn confirms(
        &self,
        exponent: &Secret,
        (other, other_exponent): (&Secret, &Secret),
        expected: &Secret,
    ) -> Choice {
        let other = Table::window(&self.kernel, &self.kernel.enter_words(other.words()));
        let powers = [(&self.base, &exponent.modulo(self.order)), (&other, other_exponent)];
        let found = self.leave(&table::product(&self.kernel, &powers));
        found.equals(&self.leave(&self.kernel.enter_words(expected.words())))
    }

    fn leave(&self, value: &Residue) -> Secret {
        Secret::from_words(&self.kernel.leave_words(value), self.order.bits() + 1)
    }
}
