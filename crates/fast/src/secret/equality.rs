//! The proof of knowing a signature.

use openssl::bn::BigNum;

use super::group::Group;
use super::mask::Mask;
use super::table::Table;
use super::{Attributes, Randomness, Secret, Signature, sizes};
use crate::Result;

/// A′ and the responses, but for the link secret's, which all of a proof's credentials share.
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct EqualityProof {
    pub a_prime: BigNum,
    pub e_hat: BigNum,
    pub v_hat: BigNum,
    /// In the order of the hidden attributes.
    pub m_hat: Vec<BigNum>,
    pub m2_hat: BigNum,
}

/// The proof before its challenge.
pub struct Equality<'a> {
    pub a_prime: BigNum,
    pub t: BigNum,
    pub m_tilde: Vec<Mask>,
    pub m2_tilde: Mask,
    e_tilde: Mask,
    v_tilde: Mask,
    r: Secret,
    signature: &'a Signature,
    hidden: &'a Attributes<'a>,
}

impl<'a> Equality<'a> {
    /// The length of ṽ, which hides v′ = v − e·r.
    pub fn v_tilde_bits(signature: &Signature) -> usize {
        if signature.v.bits() == sizes::V { sizes::V_TILDE } else { sizes::mask_for(sizes::LONG_V) }
    }

    pub fn commit(
        group: &Group,
        s: &Table,
        randomness: &dyn Randomness,
        signature: &'a Signature,
        hidden: &'a Attributes<'a>,
        link_secret_tilde: &Mask,
    ) -> Result<Self> {
        let r = Secret::random(randomness, sizes::BLINDING)?;
        let e_tilde = Mask::random(randomness, sizes::E_TILDE)?;
        let v_tilde = Mask::random(randomness, Self::v_tilde_bits(signature))?;
        let m2_tilde = Mask::random(randomness, sizes::M_TILDE)?;
        let m_tilde =
            hidden.iter().map(|_| Mask::random(randomness, sizes::M_TILDE)).collect::<Result<Vec<_>>>()?;

        // A′ = A · S^r
        let a_prime = group.times(&group.enter(&signature.a), &group.product(&[(s, &r)]));

        // T = A′^ẽ · S^ṽ · Rctxt^m̃₂ · ∏ hidden R^m̃
        let bases =
            [group.key.rctxt, group.key.r_link_secret].into_iter().chain(hidden.iter().map(|(r, _)| *r));
        let tables = bases.map(|base| group.r(base)).collect::<Result<Vec<_>>>()?;
        let masks = [&m2_tilde, link_secret_tilde].into_iter().chain(&m_tilde);
        let a_prime_table = group.table(&a_prime);
        let mut powers = vec![(&a_prime_table, e_tilde.exponent()), (s, v_tilde.exponent())];
        powers.extend(tables.iter().zip(masks).map(|(table, mask)| (&**table, mask.exponent())));
        let t = group.reveal(&group.product(&powers))?;

        Ok(Self {
            a_prime: group.reveal(&a_prime)?,
            t,
            m_tilde,
            m2_tilde,
            e_tilde,
            v_tilde,
            r,
            signature,
            hidden,
        })
    }

    pub fn respond(self, c: &Secret) -> Result<EqualityProof> {
        let Signature { e, e_prime, v, m2, .. } = self.signature;
        let m_hat = self.hidden.iter().zip(self.m_tilde).map(|((_, m), m_tilde)| m.respond(m_tilde, c));
        Ok(EqualityProof {
            a_prime: self.a_prime,
            e_hat: self.e_tilde.respond(c, e_prime)?,
            v_hat: self.v_tilde.respond_to_difference(c, v, &e.times(&self.r))?,
            m_hat: m_hat.collect::<Result<_>>()?,
            m2_hat: self.m2_tilde.respond(c, m2)?,
        })
    }
}
