//! The issuer's check of a request, and its signature.

use std::collections::BTreeSet;

use anoncreds_napi_fast::issuance::{RequestProof, request_proof_holds};
use anoncreds_napi_fast::secret::{self, Factors, Secret, Tools, sizes};
use openssl::sha::{Sha256, sha256};

use super::revocation_key;
use super::secrets::{self, unchecked};
use crate::crypto::{
    Number, PrimarySignature, RevocationSignature, Signature, SignatureProof, WitnessSignature,
};
use crate::encoding::LINK_SECRET;
use crate::engine::{Membership, Place, Signed, Signing};
use crate::{Code, Result};

pub fn sign(tools: Tools, signing: &Signing) -> Result<Option<Signed>> {
    let Signing { key: public, private, blinded, blinded_proof: proof, place, .. } = signing;
    let key = secrets::key(&public.primary)?;
    let Some(m_hat) = proof.m_caps.get(LINK_SECRET) else { return Ok(None) };
    let proof = RequestProof { u: &blinded.u, c: &proof.c, v_prime_hat: &proof.v_dash_cap, m_hat };
    if !request_proof_holds(tools.powers, key, &proof, signing.offer_nonce)? {
        return Ok(None);
    }

    let m_2 = context_number(signing.context, place.as_ref().map(|place| place.index))?;
    let m2 = &Secret::new(&m_2, sizes::M).ok_or_else(|| unchecked("an overlong m2"))?;
    let factors = Factors::new(&private.p_key.p, &private.p_key.q, key.n);
    let (r_credential, membership) =
        place.as_ref().map(|place| sign_place(tools, signing, place, m2)).transpose()?.unzip();
    let primary = secret::Signing {
        key,
        factors: &factors.ok_or_else(|| unchecked("another key's factors"))?,
        u: &blinded.u,
        attributes: &secrets::attributes(&public.primary, signing.values, &BTreeSet::new())?,
        m2,
        nonce: signing.request_nonce,
    };
    Ok(secret::sign(tools, &primary)?.map(|secret::Issued { a, e, v_prime_prime, c, se }| Signed {
        signature: Signature {
            p_credential: PrimarySignature { m_2, a: a.into(), e: e.into(), v: v_prime_prime.into() },
            r_credential,
        },
        proof: SignatureProof { se: se.into(), c: c.into() },
        membership,
    }))
}

fn sign_place(
    tools: Tools,
    signing: &Signing,
    place: &Place,
    m2: &Secret,
) -> Result<(RevocationSignature, Membership)> {
    let private = signing.private.r_key.as_ref().ok_or_else(|| unchecked("no private key for revocation"))?;
    let secret::revocation::Issued { signature, accumulator, witness } = secret::revocation::sign(
        tools.randomness,
        &secret::revocation::Signing {
            key: &revocation_key(signing.key)?,
            x: &private.x,
            sk: &private.sk,
            gamma: &place.registry.secret.gamma,
            capacity: place.registry.size,
            index: place.index,
            accumulator: place.accumulator,
            is_accumulated: place.is_accumulated,
            ur: signing.blinded.ur.as_ref().ok_or_else(|| unchecked("a request without `ur`"))?,
            m2,
        },
    )?
    .ok_or_else(|| {
        Code::Mismatch.because("The private key's revocation part is not this credential definition's")
    })?;
    let signature = RevocationSignature {
        sigma: signature.sigma.into(),
        c: signature.c.into(),
        vr_prime_prime: signature.s.into(),
        witness_signature: WitnessSignature {
            sigma_i: signature.sigma_i.into(),
            u_i: signature.u_i.into(),
            g_i: signature.g_i.into(),
        },
        g_i: signature.g_i.into(),
        i: place.index,
        m2: signature.m2.into(),
    };
    Ok((signature, Membership { accumulator, witness }))
}

/// m₂ as deployed issuers make it: the hash of two hashes, each read as a little-endian number.
fn context_number(context: &str, index: Option<u32>) -> Result<Number> {
    let mut hasher = Sha256::new();
    for text in [context, &index.map_or(-1, i64::from).to_string()] {
        let mut digest = sha256(text.as_bytes());
        digest.reverse();
        hasher.update(&Number::from_bytes(&digest)?.to_vec());
    }
    Number::from_bytes(&hasher.finish())
}
