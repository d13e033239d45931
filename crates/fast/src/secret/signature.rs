//! A primary signature in its holder's hands.

use openssl::bn::{BigNum, BigNumRef};
use zeroize::Zeroizing;

use super::group::Group;
use super::transcript::Transcript;
use super::{Attributes, Key, LinkSecret, Secret, sizes};
use crate::Result;
use crate::keys::is_prime_e;
use crate::marks::{declassified, verdict};
use crate::powers::Powers;

/// (A, e, v) and m₂. Whoever learns any of them can recognise the credential.
pub struct Signature {
    pub(super) a: Secret,
    pub(super) e: Secret,
    /// e − 2^596
    pub(super) e_prime: Secret,
    pub(super) v: Secret,
    pub(super) m2: Secret,
}

impl Signature {
    /// `None` if a number is outside the range that proofs hide.
    pub fn new(key: Key, a: &BigNumRef, e: &BigNumRef, v: &BigNumRef, m2: &BigNumRef) -> Option<Self> {
        let e = Secret::new(e, sizes::E_START + 1)?;
        Some(Self {
            a: Secret::new(a, key.n.num_bits() as usize)?,
            e_prime: e.minus(&Secret::power_of_two(sizes::E_START), sizes::E_PRIME)?,
            e,
            v: Secret::new(v, sizes::V).or_else(|| Secret::new(v, sizes::LONG_V))?,
            m2: Secret::new(m2, sizes::M)?,
        })
    }

    /// With v = v′ + v″. `None` if that is out of range.
    pub fn unblinded(mut self, v_prime: &BigNumRef) -> Option<Self> {
        let v = self.v.plus(&Secret::new(v_prime, sizes::LONG_V)?);
        self.v = v.narrowed(sizes::V).or_else(|| v.narrowed(sizes::LONG_V))?;
        Some(self)
    }

    /// v, for the wallet to store.
    pub fn reveal_v(&self) -> Result<BigNum> {
        self.v.reveal()
    }

    /// Whether e is prime and A^e = Q, where Q = Z / (S^v · Rctxt^m₂ · ∏ R^m). Given the signature's proof as
    /// (c, se, nonce), also whether that holds.
    pub fn holds(
        &self,
        powers: &Powers,
        key: Key,
        attributes: &Attributes,
        link_secret: &LinkSecret,
        proof: Option<(&BigNumRef, &BigNumRef, &BigNumRef)>,
    ) -> Result<bool> {
        let group = Group::new(powers, key)?;
        let (s, rctxt, r) = (group.s(self.v.bits(), 1)?, group.r(key.rctxt)?, group.r(key.r_link_secret)?);
        let (above, below) =
            group.z_over(attributes, &[(&s, &self.v), (&rctxt, &self.m2), (&r, &link_secret.0)])?;
        let a = group.enter(&self.a);
        let q = group.to_the_e(&a, &self.e_prime);
        let e = Zeroizing::new(std::array::from_fn(|at| self.e.words()[at]));
        if !verdict(group.equal(&group.times(&q, &below), &above)) || declassified(is_prime_e(&e)) == 0 {
            return Ok(false);
        }

        let Some((c, se, nonce)) = proof else { return Ok(true) };
        let (Some(c), Some(se)) = (Secret::new(c, sizes::CHALLENGE), Secret::new(se, group.bits())) else {
            return Ok(false);
        };
        // Â = A^(c + se·e) = A^c · Q^se, and c = H(Q ‖ A ‖ Â ‖ nonce)
        let a_hat = group.product(&[(&group.table(&a), &c), (&group.table(&q), &se)]);
        let mut transcript = Transcript::default();
        [&group.leave(&q), &self.a, &group.leave(&a_hat)]
            .into_iter()
            .for_each(|number| transcript.add_secret(number));
        transcript.add(nonce);
        Ok(verdict(transcript.challenge().equals(&c)))
    }
}
