//! The holder's request: its link secret, blinded, with a proof that it knows what is inside.

use openssl::bn::{BigNum, BigNumRef};

use super::group::Group;
use super::mask::Mask;
use super::transcript::Transcript;
use super::{Key, LinkSecret, Secret, Tools, sizes};
use crate::Result;

/// A blinded link secret.
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Blinded {
    pub u: BigNum,
    pub c: BigNum,
    pub v_prime_hat: BigNum,
    pub m_hat: BigNum,
    /// The holder keeps this until the credential comes.
    pub v_prime: Secret,
}

/// Blinds the link secret m, for an offer's nonce.
pub fn blind(tools: Tools, key: Key, LinkSecret(m): &LinkSecret, nonce: &BigNumRef) -> Result<Blinded> {
    let group = Group::new(tools.powers, key)?;
    let (s, r) = (group.s(sizes::BLINDING_TILDE, 2)?, group.r(key.r_link_secret)?);
    let v_prime = Secret::random(tools.randomness, sizes::BLINDING)?;
    let v_prime_tilde = Mask::random(tools.randomness, sizes::BLINDING_TILDE)?;
    let m_tilde = Mask::random(tools.randomness, sizes::M_TILDE)?;

    // U = S^v′ · R^m and Ũ = S^ṽ′ · R^m̃
    let [u, u_tilde] =
        group.commitments([&s, &r], [[&v_prime, m], [v_prime_tilde.exponent(), m_tilde.exponent()]])?;

    // c = H(U ‖ Ũ ‖ nonce)
    let mut transcript = Transcript::default();
    [&u, &u_tilde, nonce].into_iter().for_each(|number| transcript.add(number));
    let c = transcript.challenge();
    Ok(Blinded {
        u,
        c: c.reveal()?,
        v_prime_hat: v_prime_tilde.respond(&c, &v_prime)?,
        m_hat: m_tilde.respond(&c, m)?,
        v_prime,
    })
}
