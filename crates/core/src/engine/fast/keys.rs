//! An issuer's keys, made by the fast crate and checked by the reference crate.

use std::collections::{BTreeMap, BTreeSet};

use anoncreds_napi_fast::KernelChoice;
use anoncreds_napi_fast::keys::{
    Logarithms, PrimaryKeys, RevocationKeys, new_primary_keys, new_revocation_keys, primary_keys_for,
};

use crate::crypto::{
    KeyCorrectnessProof, PrimaryKey, PrimaryPrivateKey, PrivateKey, PublicKey, RevocationKey,
    RevocationPrivateKey,
};
use crate::encoding::LINK_SECRET;
use crate::engine::{Engine, NewKeys, Reference};
use crate::error::ensure;
use crate::{Control, Result};

pub fn generate(
    kernel: KernelChoice,
    attributes: &BTreeSet<String>,
    revocable: bool,
    control: &Control,
) -> Result<(NewKeys, Logarithms)> {
    let names: BTreeSet<_> = attributes.iter().map(String::as_str).chain([LINK_SECRET]).collect();
    let primary = new_primary_keys(kernel, names.len(), control)?;
    assemble(names, primary, revocable.then(new_revocation_keys).transpose()?.map(wire_form))
}

/// Keys with the same modulus and revocation part, and new bases.
pub fn with_new_bases((public, private, _): NewKeys, control: &Control) -> Result<(NewKeys, Logarithms)> {
    let names: BTreeSet<_> = public.primary.r.keys().map(String::as_str).collect();
    let primary = primary_keys_for([&private.p_key.p, &private.p_key.q], names.len(), control)?;
    assemble(names, primary, public.revocation.zip(private.r_key))
}

fn assemble(
    names: BTreeSet<&str>,
    PrimaryKeys { n, s, rctxt, z, r: bases, c, p_prime, q_prime, logarithms }: PrimaryKeys,
    revocation: Option<(RevocationKey, RevocationPrivateKey)>,
) -> Result<(NewKeys, Logarithms)> {
    let (mut r, mut xr_cap) = (BTreeMap::new(), Vec::new());
    for (name, base) in names.into_iter().zip(bases) {
        r.insert(name.into(), base.value.into());
        xr_cap.push((name.into(), base.response.into()));
    }
    let primary = PrimaryKey { n: n.into(), s: s.into(), r, rctxt: rctxt.into(), z: z.value.into() };
    let proof = KeyCorrectnessProof { c: c.into(), xz_cap: z.response.into(), xr_cap };
    check(&primary, &proof)?;

    let (revocation, r_key) = revocation.unzip();
    let p_key = PrimaryPrivateKey { p: p_prime.into(), q: q_prime.into() };
    Ok(((PublicKey { primary, revocation }, PrivateKey { p_key, r_key }, proof), logarithms))
}

fn check(key: &PrimaryKey, proof: &KeyCorrectnessProof) -> Result<()> {
    ensure!(Reference.key_proof_holds(key, proof)?, Internal, "A new key failed its own proof");
    Ok(())
}

fn wire_form(RevocationKeys { public: key, x, sk }: RevocationKeys) -> (RevocationKey, RevocationPrivateKey) {
    let public = RevocationKey {
        g: key.g.into(),
        g_dash: key.g_dash.into(),
        h: key.h.into(),
        h0: key.h0.into(),
        h1: key.h1.into(),
        h2: key.h2.into(),
        htilde: key.htilde.into(),
        h_cap: key.h_cap.into(),
        u: key.u.into(),
        pk: key.pk.into(),
        y: key.y.into(),
    };
    (public, RevocationPrivateKey { x: (*x).into(), sk: (*sk).into() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_check_refuses_a_key_that_its_proof_is_not_for() {
        let (PublicKey { mut primary, .. }, _, proof): (_, PrivateKey, _) =
            serde_json::from_str(include_str!("../../../tests/engine/reference-keys.json")).unwrap();
        assert!(check(&primary, &proof).is_ok());
        primary.z = primary.rctxt.clone();
        assert!(check(&primary, &proof).is_err());
    }
}
