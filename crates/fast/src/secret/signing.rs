//! The issuer's primary signature, with the proof that it is correct.

use openssl::bn::{BigNum, BigNumRef};

use super::group::Group;
use super::transcript::Transcript;
use super::{Attributes, Factors, Key, Secret, Tools, sizes};
use crate::keys::random_e;
use crate::marks::verdict;
use crate::{Error, Result};

/// Reducing a number this much longer than the order leaves a bias of at most 2^−128.
const EXTRA_BITS: usize = 128;

/// What to sign.
pub struct Signing<'a> {
    /// The issuer's key.
    pub key: Key<'a>,
    /// Its private half.
    pub factors: &'a Factors,
    /// The holder's blinded link secret: a unit, whose proof the caller has checked.
    pub u: &'a BigNumRef,
    /// Every attribute but the link secret.
    pub attributes: &'a Attributes<'a>,
    /// m₂, of 256 bits.
    pub m2: &'a Secret,
    /// The request's nonce.
    pub nonce: &'a BigNumRef,
}

/// A signature and its proof, for the holder alone.
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Issued {
    pub a: BigNum,
    pub e: BigNum,
    pub v_prime_prime: BigNum,
    pub c: BigNum,
    pub se: BigNum,
}

/// Signs. `None` if U is the negative of a square, which its proof cannot rule out and no honest holder sends.
pub fn sign(tools: Tools, signing: &Signing) -> Result<Option<Issued>> {
    let Signing { key, factors, u, attributes, m2, nonce } = *signing;
    let (group, order, choice) =
        (Group::new(tools.powers, key)?, factors.order(), tools.powers.kernel_choice());
    let top = sizes::V_PRIME_PRIME - 1;
    let v_prime_prime =
        Secret::random(tools.randomness, top)?.plus(&Secret::power_of_two(top)).resized(sizes::V_PRIME_PRIME);
    let r = Secret::random(tools.randomness, order.bits() + EXTRA_BITS)?.modulo(&order);
    let e = random_e(&mut |bytes| tools.randomness.fill(bytes))?;
    let e = Secret::from_words(&*e, sizes::E_START + 1);

    // Q = Z / (U · S^v″ · Rctxt^m₂ · ∏ R^m)
    let (s, rctxt) = (group.s(v_prime_prime.bits(), 1)?, group.r(key.rctxt)?);
    let (above, below) = group.z_over(attributes, &[(&s, &v_prime_prime), (&rctxt, m2)])?;
    let below = group.times(&below, &group.enter_public(u)?);
    // Joining results modulo p and q divides by p + q. One inversion serves for that too.
    let [p, q] = factors.primes();
    let p_plus_q = group.enter(&p.plus(&q));
    let both_inverted = group.inverse(&group.times(&below, &p_plus_q))?;
    let big_q = group.leave(&group.times(&above, &group.times(&both_inverted, &p_plus_q)));
    let over_p_plus_q = group.times(&both_inverted, &below);

    let sides = factors.powers_of(choice, &big_q, 3);
    let power_of_q = |exponent: &Secret| {
        let [modulo_p, modulo_q] = sides.each_ref().map(|side| side.power(exponent));
        group.times(&group.enter(&modulo_p.times(&q).plus(&modulo_q.times(&p))), &over_p_plus_q)
    };

    // A = Q^d, where d = 1/e modulo p′q′. Taking d = 2 · 1/(2e) makes A a square whatever Q is, so whether the
    // check below passes says nothing about d.
    let half_d = e.plus(&e).inverse(&order).ok_or(Error::Failed("inverting e"))?;
    let root = power_of_q(&half_d);
    let a = group.times(&root, &root);

    // An A that is wrong modulo one factor would give the holder the other, so it is checked modulo n.
    let a_to_e = group.to_the_e(&a, &e.resized(sizes::E_PRIME));
    if !verdict(group.equal(&group.times(&a_to_e, &below), &above)) {
        let is_negated = verdict(group.leave(&a_to_e).plus(&big_q).equals(&p.times(&q)));
        return if is_negated { Ok(None) } else { Err(Error::Failed("the check of a new signature")) };
    }

    // Â = Q^r, c = H(Q ‖ A ‖ Â ‖ nonce), and se = r − c·d modulo p′q′
    let (a, a_hat) = (group.leave(&a), group.leave(&power_of_q(&r)));
    let mut transcript = Transcript::default();
    [&big_q, &a, &a_hat].into_iter().for_each(|number| transcript.add_secret(number));
    transcript.add(nonce);
    let c = transcript.challenge();
    let (minus_cd, _) = order.distance(&c.times(&half_d.plus(&half_d)).modulo(&order));
    let se = r.plus(&minus_cd).modulo(&order);

    // The holder's own check: Â = Q^se · A^c.
    let [modulo_p, modulo_q] = sides.each_ref().map(|side| side.confirms(&se, (&a, &c), &a_hat));
    if !verdict(modulo_p & modulo_q) {
        return Err(Error::Failed("the check of a new signature's proof"));
    }
    Ok(Some(Issued {
        a: a.reveal()?,
        e: e.reveal()?,
        v_prime_prime: v_prime_prime.reveal()?,
        c: c.reveal()?,
        se: se.reveal()?,
    }))
}
