//! The secret half of a key's privacy proof: commitments S^t, and responses t + Σ b·x.

use openssl::bn::{BigNum, BigNumContext, BigNumContextRef, BigNumRef};

use super::random::{random_bytes, secret, secret_from_bytes};
use crate::work::check_cancelled;
use crate::{Result, Watcher};

/// The secrets that exist only while a key is made. They are wiped when dropped, and have no `Debug`.
pub struct Logarithms {
    pub(super) primes: [BigNum; 2],
    pub(super) s: BigNum,
    /// The logarithms to the base S of Z, `rctxt` and each R, in that order.
    pub(super) exponents: Vec<BigNum>,
}

/// One round, between its commitment and its response.
pub struct Round {
    mask: BigNum,
    /// T = S^t
    pub commitment: BigNum,
}

impl Logarithms {
    /// Starts some rounds, each with a fresh mask t below 2^`mask_bits`.
    pub fn commit(&self, rounds: usize, mask_bits: usize, watcher: &dyn Watcher) -> Result<Vec<Round>> {
        let scratch = &mut BigNumContext::new_secure()?;
        let [p, q] = &self.primes;
        let (modulo_p, modulo_q) = (Half::new(p, &self.s, scratch)?, Half::new(q, &self.s, scratch)?);
        let mut q_inverse = secret()?;
        q_inverse.mod_inverse(q, p, scratch)?;

        let round = |_| {
            check_cancelled(watcher)?;
            let mut bytes = random_bytes(mask_bits.div_ceil(8))?;
            bytes[0] >>= mask_bits.wrapping_neg() % 8;
            let mask = secret_from_bytes(&bytes)?;
            let (t_p, t_q) = (modulo_p.power(&mask, scratch)?, modulo_q.power(&mask, scratch)?);

            // T = t_q + q·((t_p − t_q) / q mod p). Adding n, a multiple of p, spares a branch on the sign.
            let (mut left, mut right, mut commitment) = (secret()?, secret()?, BigNum::new()?);
            left.checked_mul(p, q, scratch)?;
            right.checked_add(&left, &t_p)?;
            left.checked_sub(&right, &t_q)?;
            right.mod_mul(&left, &q_inverse, p, scratch)?;
            left.checked_mul(&right, q, scratch)?;
            commitment.checked_add(&left, &t_q)?;
            Ok(Round { mask, commitment })
        };
        (0..rounds).map(round).collect()
    }

    /// z = t + Σ b·x, where `chosen` gives the public bit b of the base at a position. It uses up the round: two
    /// responses under one mask would give the logarithms away.
    pub fn respond(&self, round: Round, chosen: impl Fn(usize) -> bool) -> Result<BigNum> {
        let (mut sum, mut next) = (round.mask, secret()?);
        for (_, exponent) in self.exponents.iter().enumerate().filter(|&(position, _)| chosen(position)) {
            next.checked_add(&sum, exponent)?;
            std::mem::swap(&mut sum, &mut next);
        }
        Ok(BigNum::from_slice(&sum.to_vec())?)
    }
}

/// S modulo one safe prime, where its order is half of the prime less one.
struct Half<'a> {
    prime: &'a BigNumRef,
    order: BigNum,
    s: BigNum,
}

impl<'a> Half<'a> {
    fn new(prime: &'a BigNumRef, s: &BigNumRef, scratch: &mut BigNumContextRef) -> Result<Self> {
        let mut half = Self { prime, order: secret()?, s: secret()? };
        half.order.rshift1(prime)?;
        half.s.nnmod(s, prime, scratch)?;
        Ok(half)
    }

    /// Numbers from [`secret`] make OpenSSL take its constant-time exponentiation.
    fn power(&self, exponent: &BigNumRef, scratch: &mut BigNumContextRef) -> Result<BigNum> {
        let (mut reduced, mut power) = (secret()?, secret()?);
        reduced.nnmod(exponent, &self.order, scratch)?;
        power.mod_exp(&self.s, &reduced, self.prime, scratch)?;
        Ok(power)
    }
}
