//! Recomputes a proof's challenge. Throughout, `None` leaves the verdict to the reference crate: the proof is
//! incomplete or degenerate in a way that no honest one is.

use std::collections::BTreeMap;

use anoncreds_napi_fast::powers::Powers;
use anoncreds_napi_fast::{primary, revocation};
use openssl::bn::{BigNum, BigNumRef};
use openssl::sha::Sha256;

use super::revocation_key;
use crate::Result;
use crate::crypto::{
    NonRevocationProof, Number, PredicateProof, PrimaryKey, PrimaryProof, Proof, Scalar, SubProof,
};
use crate::encoding::LINK_SECRET;
use crate::engine::Statement;

pub fn challenge(
    powers: &Powers,
    proof: &Proof,
    statements: &[Statement],
    nonce: &Number,
) -> Result<Option<Number>> {
    let claimed = &proof.aggregated_proof.c_hash;
    if proof.proofs.len() != statements.len() || !share_a_link_secret(&proof.proofs) {
        return Ok(None);
    }
    let mut hasher = Sha256::new();
    for (SubProof { primary_proof, non_revoc_proof }, statement) in proof.proofs.iter().zip(statements) {
        if let Some(non_revocation) = non_revoc_proof {
            let m2 = &primary_proof.eq_proof.m2;
            let Some(bytes) = non_revocation_commitments(statement, claimed, non_revocation, m2) else {
                return Ok(None);
            };
            hasher.update(&bytes);
        }
        let Some(numbers) = primary_commitments(powers, &statement.key.primary, claimed, primary_proof)?
        else {
            return Ok(None);
        };
        numbers.iter().for_each(|number| hasher.update(&number.to_vec()));
    }
    proof.aggregated_proof.c_list.iter().for_each(|bytes| hasher.update(bytes));
    hasher.update(&nonce.to_vec());
    Number::from_bytes(&hasher.finish()).map(Some)
}

/// Callers check this too. The reference crate does, so this engine must.
fn share_a_link_secret(proofs: &[SubProof]) -> bool {
    let mut responses = proofs.iter().map(|proof| proof.primary_proof.eq_proof.m.get(LINK_SECRET));
    responses.next().is_none_or(|first| first.is_some() && responses.all(|other| other == first))
}

fn primary_commitments(
    powers: &Powers,
    key: &PrimaryKey,
    challenge: &Number,
    proof: &PrimaryProof,
) -> Result<Option<Vec<BigNum>>> {
    let PrimaryProof { eq_proof: eq, ge_proofs } = proof;
    let covers_the_key =
        key.r.keys().all(|name| eq.revealed_attrs.contains_key(name) != eq.m.contains_key(name));
    let inequalities: Option<Vec<_>> = ge_proofs.iter().map(|proof| inequality(key, proof)).collect();
    let parts = (with_bases(key, &eq.m), with_bases(key, &eq.revealed_attrs), inequalities);
    let (true, (Some(hidden), Some(revealed), Some(inequalities))) = (covers_the_key, parts) else {
        return Ok(None);
    };

    let equality =
        primary::Equality { a_prime: &eq.a_prime, e: &eq.e, v: &eq.v, m2: &eq.m2, hidden, revealed };
    let key = primary::Key { n: &key.n, s: &key.s, z: &key.z, rctxt: &key.rctxt };
    Ok(primary::commitments(powers, key, challenge, &equality, &inequalities)?)
}

fn with_bases<'a>(
    key: &'a PrimaryKey,
    numbers: &'a BTreeMap<String, Number>,
) -> Option<Vec<(&'a BigNumRef, &'a BigNumRef)>> {
    numbers.iter().map(|(name, number)| Some((&**key.r.get(name)?, &**number))).collect()
}

fn inequality<'a>(key: &PrimaryKey, proof: &'a PredicateProof) -> Option<primary::Inequality<'a>> {
    let PredicateProof { u, r, mj, alpha, t, predicate } = proof;
    let [r @ .., r_delta] = r.all().map(|number| &**number);
    let [t @ .., t_delta] = t.all().map(|number| &**number);
    let (inclusive_bound, is_upper_bound) =
        (predicate.inclusive_bound().try_into().ok()?, predicate.p_type.is_less());
    let u = u.all().map(|number| &**number);
    key.has_attribute(&predicate.attr_name).then_some(primary::Inequality {
        u,
        r,
        t,
        r_delta,
        t_delta,
        mj,
        alpha,
        inclusive_bound,
        is_upper_bound,
    })
}

fn non_revocation_commitments(
    statement: &Statement,
    challenge: &Number,
    proof: &NonRevocationProof,
    primary_m2: &Number,
) -> Option<Vec<u8>> {
    let (NonRevocationProof { x_list: x, c_list: c }, (registry_key, accumulator)) =
        (proof, statement.revocation?);
    let challenge = Scalar::from_integer(challenge);
    // The old form has an `m2` of its own, and its responses subtract the challenge.
    let (challenge, m2) =
        x.m2.as_ref()
            .map_or_else(|| (-challenge, Scalar::from_integer(primary_m2)), |own| (challenge, **own));
    let commitments =
        revocation::Commitments { e: *c.e, d: *c.d, a: *c.a, g: *c.g, w: *c.w, s: *c.s, u: *c.u };
    let responses = revocation::Responses {
        rho: *x.rho,
        r: *x.r,
        r_prime: *x.r_prime,
        r_prime_prime: *x.r_prime_prime,
        r_prime_prime_prime: *x.r_prime_prime_prime,
        o: *x.o,
        o_prime: *x.o_prime,
        m: *x.m,
        m_prime: *x.m_prime,
        t: *x.t,
        t_prime: *x.t_prime,
        m2,
        s: *x.s,
        c: *x.c,
    };
    let statement =
        revocation::Statement { key: &revocation_key(statement.key).ok()?, z: &registry_key.z, accumulator };
    revocation::commitments(statement, challenge, &commitments, &responses)
}
