//! One proof about several credentials: their commitments, one challenge, and their responses.

use openssl::bn::{BigNum, BigNumRef};

use super::equality::Equality;
use super::group::Group;
use super::inequality::{self, Inequality};
use super::mask::Mask;
use super::revocation::{Membership, NonRevocation};
use super::transcript::Transcript;
use super::{
    Attribute, Bound, EqualityProof, InequalityProof, Key, LinkSecret, Secret, Signature, Tools, sizes,
};
use crate::revocation::{Commitments, Responses};
use crate::{Error, Result};

/// What to prove of one credential.
pub struct Showing<'a> {
    /// The issuer's key.
    pub key: Key<'a>,
    /// The unblinded signature.
    pub signature: Signature,
    /// The attributes that stay hidden, without the link secret.
    pub hidden: Vec<(&'a BigNumRef, Attribute)>,
    /// Bounds that hidden attributes meet.
    pub bounds: Vec<Bound>,
    /// Present if non-revocation is to be proven.
    pub membership: Option<Membership>,
}

/// A whole proof.
pub struct Proof {
    /// The challenge.
    pub c: BigNum,
    /// The blinded values that the challenge hashes, as it hashes them.
    pub c_list: Vec<Vec<u8>>,
    /// The link secret's response, which is the same for every credential.
    pub link_secret_hat: BigNum,
    /// In the order of the credentials.
    pub sub_proofs: Vec<SubProof>,
}

/// The part of a proof that speaks of one credential.
pub struct SubProof {
    /// That the holder knows a signature.
    pub equality: EqualityProof,
    /// In the order of the bounds.
    pub inequalities: Vec<InequalityProof>,
    /// That the credential is in the accumulator.
    pub non_revocation: Option<(Commitments, Responses)>,
}

/// Proves all that is shown, for a verifier's nonce.
pub fn prove(
    tools: Tools,
    showings: &[Showing],
    link_secret: &LinkSecret,
    nonce: &BigNumRef,
) -> Result<Proof> {
    let link_secret_tilde = Mask::random(tools.randomness, sizes::M_TILDE)?;
    let committed = showings.iter().map(|showing| Committed::new(tools, showing, &link_secret_tilde));
    let committed = committed.collect::<Result<Vec<_>>>()?;

    // c = H(𝒯 ‖ 𝒞 ‖ nonce)
    let mut transcript = Transcript::default();
    committed.iter().for_each(|one| one.add_t_list(&mut transcript));
    let c_list: Vec<_> = committed.iter().flat_map(Committed::c_list).collect();
    c_list.iter().for_each(|bytes| transcript.add_bytes(bytes));
    transcript.add(nonce);
    let c = transcript.challenge();

    Ok(Proof {
        c: c.reveal()?,
        c_list,
        link_secret_hat: link_secret_tilde.respond(&c, &link_secret.0)?,
        sub_proofs: committed.into_iter().map(|one| one.respond(&c)).collect::<Result<_>>()?,
    })
}

/// A sub-proof before its challenge.
struct Committed<'a> {
    equality: Equality<'a>,
    inequalities: Vec<Inequality>,
    non_revocation: Option<NonRevocation>,
}

impl<'a> Committed<'a> {
    fn new(tools: Tools, showing: &'a Showing<'a>, link_secret_tilde: &Mask) -> Result<Self> {
        let Showing { key, signature, hidden, bounds, membership } = showing;
        let (group, randomness) = (Group::new(tools.powers, *key)?, tools.randomness);
        let products = inequality::PRODUCTS * bounds.len();
        let s = group.s(Equality::v_tilde_bits(signature), 2 + products)?;
        let equality = Equality::commit(&group, &s, randomness, signature, hidden, link_secret_tilde)?;

        let mut inequalities = Vec::new();
        if !bounds.is_empty() {
            let z = group.z(products)?;
            for &bound in bounds {
                let attribute = hidden.get(bound.attribute).zip(equality.m_tilde.get(bound.attribute));
                let ((_, m), m_tilde) = attribute.ok_or(Error::Failed("finding a predicate's attribute"))?;
                inequalities.push(Inequality::commit(&group, [&s, &z], randomness, bound, m, m_tilde)?);
            }
        }

        let commit = |membership| NonRevocation::commit(tools, membership, &equality.m2_tilde);
        let non_revocation = membership.as_ref().map(commit).transpose()?;
        Ok(Self { equality, inequalities, non_revocation })
    }

    fn add_t_list(&self, transcript: &mut Transcript) {
        self.non_revocation.iter().for_each(|proof| transcript.add_bytes(&proof.t_list));
        transcript.add(&self.equality.t);
        self.inequalities.iter().flat_map(|proof| &proof.t_tilde).for_each(|t| transcript.add(t));
    }

    fn c_list(&self) -> Vec<Vec<u8>> {
        let points = self.non_revocation.iter().flat_map(|proof| proof.c_list());
        let numbers = self.inequalities.iter().flat_map(|proof| &proof.t);
        points
            .chain([&self.equality.a_prime].into_iter().chain(numbers).map(|number| number.to_vec()))
            .collect()
    }

    fn respond(self, c: &Secret) -> Result<SubProof> {
        let equality = self.equality.respond(c)?;
        Ok(SubProof {
            inequalities: self
                .inequalities
                .into_iter()
                .map(|proof| proof.respond(c))
                .collect::<Result<_>>()?,
            non_revocation: self.non_revocation.map(|proof| proof.respond(c, &equality.m2_hat)),
            equality,
        })
    }
}
