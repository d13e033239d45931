//! Blinding, signing and unblinding in the reference crate.

use anoncreds_clsignatures as cl;

use super::{accumulator_of, point_of, witness_of};
use crate::Result;
use crate::crypto::{
    KeyCorrectnessProof, Number, PrimaryKey, PublicKey, Signature, Witness, from_reference, to_reference,
};
use crate::engine::{Blinded, Held, Membership, Place, Received, Signed, Signing};
use crate::objects::{LinkSecret, Values};

/// The crate offers its check of a key only as the first step of blinding, so this blinds no values.
pub fn key_proof_holds(key: &PrimaryKey, proof: &KeyCorrectnessProof) -> Result<bool> {
    let key = cl::CredentialPublicKey::build_from_parts(&to_reference(key)?, None)?;
    let (values, nonce) = (cl::CredentialValues::default(), cl::new_nonce()?);
    Ok(cl::Prover::blind_credential_secrets(&key, &to_reference(proof)?, &values, &nonce).is_ok())
}

pub fn blind(
    key: &PublicKey,
    key_proof: &KeyCorrectnessProof,
    link_secret: &LinkSecret,
    nonce: &Number,
) -> Result<Option<Blinded>> {
    let Ok((secrets, factors, proof)) = cl::Prover::blind_credential_secrets(
        &key.to_reference()?,
        &to_reference(key_proof)?,
        &Values(Default::default()).to_reference(Some(link_secret))?,
        &nonce.to_reference()?,
    ) else {
        return Ok(None);
    };
    Ok(Some(Blinded {
        secrets: from_reference(&secrets)?,
        proof: from_reference(&proof)?,
        factors: from_reference(&factors)?,
    }))
}

pub fn sign(signing: &Signing) -> Result<Option<Signed>> {
    let (blinded, blinded_proof) = (to_reference(signing.blinded)?, to_reference(signing.blinded_proof)?);
    let (offer_nonce, request_nonce) =
        (signing.offer_nonce.to_reference()?, signing.request_nonce.to_reference()?);
    let (values, key, private) =
        (signing.values.to_reference(None)?, signing.key.to_reference()?, to_reference(signing.private)?);

    let (signature, proof, membership) = match &signing.place {
        Some(Place { registry, index, accumulator, is_accumulated }) => {
            let mut state = accumulator_of(accumulator)?;
            let Ok((signature, proof, witness, _)) = cl::Issuer::sign_credential_with_revoc(
                signing.context,
                &blinded,
                &blinded_proof,
                &offer_nonce,
                &request_nonce,
                &values,
                &key,
                &private,
                *index,
                registry.size,
                *is_accumulated,
                &mut state,
                &to_reference(registry.secret)?,
            ) else {
                return Ok(None);
            };
            let witness = *from_reference::<Witness>(&witness)?.omega;
            (signature, proof, Some(Membership { accumulator: point_of(&state.accum)?, witness }))
        }
        None => {
            let Ok((signature, proof)) = cl::Issuer::sign_credential(
                signing.context,
                &blinded,
                &blinded_proof,
                &offer_nonce,
                &request_nonce,
                &values,
                &key,
                &private,
            ) else {
                return Ok(None);
            };
            (signature, proof, None)
        }
    };
    Ok(Some(Signed { signature: from_reference(&signature)?, proof: from_reference(&proof)?, membership }))
}

pub fn unblind(received: &Received, link_secret: &LinkSecret) -> Result<Option<Signature>> {
    let Held { key, signature, values } = received.credential;
    let mut signature: cl::CredentialSignature = to_reference(signature)?;
    let (registry_key, membership) = received.revocation.unzip();
    let outcome = cl::Prover::process_credential_signature(
        &mut signature,
        &values.to_reference(Some(link_secret))?,
        &to_reference(received.proof)?,
        &to_reference(received.factors)?,
        &key.to_reference()?,
        &received.nonce.to_reference()?,
        registry_key.map(to_reference).transpose()?.as_ref(),
        membership.map(|membership| accumulator_of(&membership.accumulator)).transpose()?.as_ref(),
        membership.map(|membership| witness_of(&membership.witness)).transpose()?.as_ref(),
    );
    if outcome.is_err() {
        return Ok(None);
    }
    let signature: Signature = from_reference(&signature)?;
    // The crate leaves u_i unchecked.
    Ok(super::signature::revocation_part_holds(key, &signature).then_some(signature))
}
