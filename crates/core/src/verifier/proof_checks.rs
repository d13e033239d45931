//! The proof on its own (rules 1 to 6).

use super::evidence::Evidence;
use super::policy::Policy;
use super::rejection::{Checked, require};
use crate::crypto::{
    EqualityProof, NonRevocationProof, PredicateProof, PrimaryKey, PrimaryProof, Proof, SubProof,
};
use crate::encoding::LINK_SECRET;
use crate::error::quote;
use crate::objects::VALUE_BITS;

// A response is a mask plus the challenge times a secret, so it is one bit longer than the longer of the two.
const CHALLENGE_BITS: i32 = 256;
/// Soundness: it shows that the signature's exponent is in the issuer's range.
const E_BITS: i32 = 456 + 1;
/// Soundness: it shows that a hidden value is no longer than a signed one. Provers mask with 592 or 593 bits.
const M_BITS: i32 = 593 + 1;
/// Provers mask with 3060 or 3061 bits, or 3489 if the request had the specification's blinding factor.
const V_BITS: i32 = 3489 + 1;
const M2_BITS: i32 = 2432 + 1;
const U_BITS: i32 = 592 + 1;
/// Our prover masks with 2464 bits. The reference crate's mask is shorter than the product, which has 2384.
const R_BITS: i32 = 2464 + 1;
const ALPHA_BITS: i32 = 2787 + 1;

pub(super) fn check(proof: &Proof, evidence: &[Evidence], policy: &Policy) -> Checked<()> {
    require!(
        proof.aggregated_proof.c_hash.fits_unsigned(CHALLENGE_BITS),
        NumberOutOfRange,
        "The challenge is out of range"
    );
    for (index, one) in evidence.iter().enumerate() {
        check_sub_proof(one, policy).map_err(|stop| stop.for_credential(index))?;
    }

    let mut link_secrets = proof.proofs.iter().map(|one| one.primary_proof.eq_proof.m.get(LINK_SECRET));
    let first = link_secrets.next();
    require!(
        link_secrets.all(|other| Some(other) == first),
        LinkSecretMismatch,
        "The credentials do not share one link secret"
    );

    // The challenge hashes this list, not the sub-proofs. Unless the two agree, it does not fix their commitments.
    let stated = proof.aggregated_proof.c_list.iter().cloned();
    require!(
        proof.proofs.iter().flat_map(commitments).eq(stated),
        CommitmentMismatch,
        "`c_list` is not the list of the sub-proofs' commitments"
    );
    Ok(())
}

fn check_sub_proof(evidence: &Evidence, policy: &Policy) -> Checked<()> {
    let PrimaryProof { eq_proof, ge_proofs } = &evidence.proof.primary_proof;
    let key = &evidence.definition.value.primary;
    check_equality(eq_proof, key)?;
    ge_proofs.iter().try_for_each(|predicate| check_predicate(predicate, eq_proof))?;
    let elements = ge_proofs.iter().flat_map(|predicate| predicate.t.all()).chain([&eq_proof.a_prime]);
    require!(
        key.n.has_units(elements),
        InvalidGroupElement,
        "`a_prime` or a predicate's `t` is not a unit modulo n"
    );
    let Some(non_revocation) = &evidence.proof.non_revoc_proof else { return Ok(()) };
    check_non_revocation(non_revocation, policy)?;
    require!(
        !policy.require_tight_revocation || is_tightly_bound(evidence.proof),
        LooseRevocationProof,
        "The non-revocation proof is only loosely bound to its credential, as other software's proofs are"
    );
    Ok(())
}

/// The two halves of a sub-proof share `m2`, one over the integers and one modulo the curve's order. They are shown to
/// mean the same number only if its response is as short as an attribute's.
pub(super) fn is_tightly_bound(proof: &SubProof) -> bool {
    let shares_response = proof.non_revoc_proof.as_ref().is_some_and(|part| part.x_list.m2.is_none());
    shares_response && proof.primary_proof.eq_proof.m2.fits_unsigned(M_BITS)
}

fn check_equality(proof: &EqualityProof, key: &PrimaryKey) -> Checked<()> {
    let EqualityProof { revealed_attrs: revealed, e, v, m, m2, .. } = proof;
    require!(e.fits_unsigned(E_BITS), NumberOutOfRange, "The response `e` is out of range");
    require!(
        m.values().all(|response| response.fits(M_BITS)),
        NumberOutOfRange,
        "A response `m` is out of range"
    );
    require!(v.fits(V_BITS), NumberOutOfRange, "The response `v` is out of range");
    require!(m2.fits_unsigned(M2_BITS), NumberOutOfRange, "The response `m2` is out of range");
    require!(
        revealed.values().all(|value| value.fits(VALUE_BITS)),
        NumberOutOfRange,
        "A revealed value is over 256 bits"
    );
    require!(
        m.contains_key(LINK_SECRET),
        LinkSecretMismatch,
        "The proof has no response for the link secret"
    );
    require!(
        key.r.keys().all(|name| revealed.contains_key(name) != m.contains_key(name)),
        SubProofMismatch,
        "The proof must either reveal or hide each of the key's attributes"
    );
    // A spare response would be outside the equation, yet a predicate could be tied to it.
    require!(
        revealed.len() + m.len() == key.r.len(),
        SubProofMismatch,
        "The proof has an attribute that the key does not"
    );
    Ok(())
}

fn check_predicate(proof: &PredicateProof, equality: &EqualityProof) -> Checked<()> {
    let PredicateProof { u, r, mj, alpha, predicate, .. } = proof;
    require!(
        u.all().iter().all(|response| response.fits(U_BITS)),
        NumberOutOfRange,
        "A predicate's response `u` is out of range"
    );
    // The reference crate drops the sign of `r` for an upper bound; no honest one is negative.
    require!(
        r.all().iter().all(|response| response.fits_unsigned(R_BITS)),
        NumberOutOfRange,
        "A predicate's response `r` is out of range"
    );
    require!(alpha.fits(ALPHA_BITS), NumberOutOfRange, "A predicate's response `alpha` is out of range");
    let name = &predicate.attr_name;
    require!(
        equality.m.get(name) == Some(mj),
        PredicateNotBound,
        "The predicate on {} is not tied to the signed value",
        quote(name)
    );
    Ok(())
}

fn check_non_revocation(proof: &NonRevocationProof, policy: &Policy) -> Checked<()> {
    require!(
        proof.x_list.m2.is_none() || policy.allow_legacy_revocation,
        LegacyRevocationProof,
        "The non-revocation proof is of the old form, which is not tied to its credential"
    );
    let (in_g1, in_g2) = (proof.c_list.in_g1(), proof.c_list.in_g2());
    let no_identity =
        !in_g1.iter().any(|point| point.is_identity()) && !in_g2.iter().any(|point| point.is_identity());
    require!(no_identity, InvalidGroupElement, "A point of the non-revocation proof is the identity");
    require!(
        in_g2.iter().all(|point| point.in_subgroup()),
        InvalidGroupElement,
        "A point of the non-revocation proof is outside its group"
    );
    Ok(())
}

fn commitments(proof: &SubProof) -> Vec<Vec<u8>> {
    let mut list = Vec::new();
    if let Some(NonRevocationProof { c_list, .. }) = &proof.non_revoc_proof {
        list.extend(c_list.in_g1().map(|point| point.to_bytes()));
        list.extend(c_list.in_g2().map(|point| point.to_bytes()));
    }
    list.push(proof.primary_proof.eq_proof.a_prime.to_vec());
    list.extend(
        proof.primary_proof.ge_proofs.iter().flat_map(|predicate| predicate.t.all()).map(|t| t.to_vec()),
    );
    list
}
