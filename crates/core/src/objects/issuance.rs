use serde::{Deserialize, Serialize};

use crate::crypto::{
    BlindedSecrets, BlindedSecretsProof, BlindingFactors, KeyCorrectnessProof, Nonce, Number,
};
use crate::error::ensure;
use crate::json::Object;
use crate::{Result, ids, limits};

/// The issuer's first message.
#[derive(Serialize, Deserialize)]
pub struct CredentialOffer {
    pub schema_id: String,
    pub cred_def_id: String,
    pub key_correctness_proof: KeyCorrectnessProof,
    pub nonce: Nonce,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method_name: Option<String>,
}

impl Object for CredentialOffer {
    const NAME: &'static str = "credential offer";
    type Wire = Self;

    fn check(offer: Self) -> Result<Self> {
        limits::check_name(&offer.schema_id, "`schema_id`")?;
        limits::check_name(&offer.cred_def_id, "`cred_def_id`")?;
        Ok(Self { key_correctness_proof: KeyCorrectnessProof::check(offer.key_correctness_proof)?, ..offer })
    }
}

/// The holder's answer to an offer, with its link secret blinded.
#[derive(Serialize, Deserialize)]
pub struct CredentialRequest {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entropy: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prover_did: Option<String>,
    pub cred_def_id: String,
    pub blinded_ms: BlindedSecrets,
    pub blinded_ms_correctness_proof: BlindedSecretsProof,
    pub nonce: Nonce,
}

impl Object for CredentialRequest {
    const NAME: &'static str = "credential request";
    type Wire = Self;

    fn check(request: Self) -> Result<Self> {
        limits::check_name(&request.cred_def_id, "`cred_def_id`")?;
        let one_of_them = request.entropy.is_some() != request.prover_did.is_some();
        ensure!(one_of_them, Malformed, "It needs exactly one of `entropy` and `prover_did`");
        let did_allowed = request.prover_did.is_none() || ids::indy_author(&request.cred_def_id).is_some();
        ensure!(did_allowed, Malformed, "`prover_did` goes only with unqualified Indy ids; use `entropy`");
        Ok(request)
    }
}

/// What the holder keeps from a request, to unblind the credential.
#[derive(Serialize, Deserialize)]
pub struct CredentialRequestMetadata {
    #[serde(alias = "master_secret_blinding_data")]
    pub link_secret_blinding_data: BlindingFactors,
    pub nonce: Nonce,
    #[serde(alias = "master_secret_name")]
    pub link_secret_name: String,
}

/// The holder's secret, signed unseen into each of its credentials.
#[derive(Serialize)]
pub struct LinkSecret(pub Number);

impl LinkSecret {
    const BITS: i32 = 256;

    pub fn random() -> Result<Self> {
        Number::random(Self::BITS).map(Self)
    }
}

impl Object for LinkSecret {
    const NAME: &'static str = "link secret";
    type Wire = Number;

    fn check(secret: Number) -> Result<Self> {
        // Proofs hide only so many bits.
        ensure!(secret.fits_unsigned(Self::BITS), Malformed, "It must be a number of at most 256 bits");
        Ok(Self(secret))
    }
}
