//! The holder's request: the check of the key's proof, and blinding.

use std::iter::once;

use anoncreds_napi_fast::secret::{self, Tools, sizes};
use anoncreds_napi_fast::{KernelChoice, issuance};

use super::{revocation_key, secrets};
use crate::Result;
use crate::crypto::{
    BlindedSecrets, BlindedSecretsProof, BlindingFactors, KeyCorrectnessProof, Number, PrimaryKey, PublicKey,
    passes_once,
};
use crate::encoding::LINK_SECRET;
use crate::engine::Blinded;
use crate::objects::LinkSecret;

pub fn key_proof_holds(kernel: KernelChoice, key: &PrimaryKey, proof: &KeyCorrectnessProof) -> Result<bool> {
    let covered = key.attributes().all(|name| proof.xr_cap.iter().any(|(other, _)| other == name));
    let r = proof.xr_cap.iter().map(|(name, response)| Some((&**key.r.get(name)?, &**response)));
    let bases: Option<Vec<_>> = once(Some((&*key.z, &*proof.xz_cap))).chain(r).collect();
    let Some(bases) = bases.filter(|_| covered && proof.c.fits_unsigned(sizes::CHALLENGE as i32)) else {
        return Ok(false);
    };

    // Every offer under a key repeats one proof.
    let numbers =
        [&*key.n, &key.s, &proof.c].into_iter().chain(bases.iter().flat_map(|&(base, x)| [base, x]));
    let content = numbers.flat_map(|number| [vec![number.is_negative().into()], number.to_vec()]);
    let mut outcome = Ok(true);
    passes_once("key proof", content, || {
        outcome = issuance::key_proof_holds(kernel, (&key.n, &key.s), &proof.c, &bases);
        matches!(outcome, Ok(true))
    });
    Ok(outcome?)
}

pub fn blind(tools: Tools, key: &PublicKey, link_secret: &LinkSecret, nonce: &Number) -> Result<Blinded> {
    let secret::Blinded { u, c, v_prime_hat, m_hat, v_prime } =
        secret::blind(tools, secrets::key(&key.primary)?, &secrets::link_secret(link_secret)?, nonce)?;
    let (ur, vr_prime) = match key.revocation {
        Some(_) => Some(secret::revocation::blind(tools.randomness, &revocation_key(key)?)?),
        None => None,
    }
    .unzip();
    Ok(Blinded {
        secrets: BlindedSecrets {
            u: u.into(),
            ur: ur.map(Into::into),
            hidden_attributes: [LINK_SECRET.into()].into(),
            committed_attributes: Default::default(),
        },
        proof: BlindedSecretsProof {
            c: c.into(),
            v_dash_cap: v_prime_hat.into(),
            m_caps: [(LINK_SECRET.into(), m_hat.into())].into(),
            r_caps: Default::default(),
        },
        factors: BlindingFactors { v_prime: v_prime.reveal()?.into(), vr_prime: vr_prime.map(Into::into) },
    })
}
