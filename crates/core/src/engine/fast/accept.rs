//! The holder's checks of a signature.

use std::collections::BTreeSet;

use anoncreds_napi_fast::powers::Powers;
use anoncreds_napi_fast::secret;
use openssl::bn::BigNumRef;

use super::{revocation_key, secrets};
use crate::Result;
use crate::crypto::Signature;
use crate::engine::{Held, Membership, Received};
use crate::objects::LinkSecret;

pub fn unblind(powers: &Powers, received: &Received, link_secret: &LinkSecret) -> Result<Option<Signature>> {
    let Received { credential, proof, factors, nonce, revocation } = *received;
    let mut signature = credential.signature.clone();
    let primary = secrets::signature(secrets::key(&credential.key.primary)?, &signature.p_credential);
    let Some(primary) = primary.and_then(|primary| primary.unblinded(&factors.v_prime)) else {
        return Ok(None);
    };
    if !primary_holds(powers, credential, &primary, link_secret, Some((&proof.c, &proof.se, nonce)))? {
        return Ok(None);
    }
    signature.p_credential.v = primary.reveal_v()?.into();

    if let Some(part) = &mut signature.r_credential {
        let (Some(s_prime), Some((registry_key, membership))) = (&factors.vr_prime, revocation) else {
            return Ok(None);
        };
        let (key, Membership { accumulator, witness }) = (revocation_key(credential.key)?, membership);
        let unblinded = secrets::revocation_signature(part).unblinded(s_prime);
        let g_i = &part.witness_signature.g_i;
        if !unblinded.holds(&key)
            || !secret::revocation::witness_holds(&key.g, g_i, &registry_key.z, &accumulator, &witness)
        {
            return Ok(None);
        }
        part.vr_prime_prime = unblinded.reveal_s().into();
    }
    Ok(Some(signature))
}

pub fn signature_holds(powers: &Powers, credential: Held, link_secret: &LinkSecret) -> Result<bool> {
    let Held { key, signature, .. } = credential;
    let Some(primary) = secrets::signature(secrets::key(&key.primary)?, &signature.p_credential) else {
        return Ok(false);
    };
    let revocation_holds = signature.r_credential.as_ref().is_none_or(|part| {
        revocation_key(key).is_ok_and(|key| secrets::revocation_signature(part).holds(&key))
    });
    Ok(revocation_holds && primary_holds(powers, credential, &primary, link_secret, None)?)
}

fn primary_holds(
    powers: &Powers,
    Held { key, values, .. }: Held,
    signature: &secret::Signature,
    link_secret: &LinkSecret,
    proof: Option<(&BigNumRef, &BigNumRef, &BigNumRef)>,
) -> Result<bool> {
    let attributes = secrets::attributes(&key.primary, values, &BTreeSet::new())?;
    let link_secret = secrets::link_secret(link_secret)?;
    Ok(signature.holds(powers, secrets::key(&key.primary)?, &attributes, &link_secret, proof)?)
}
