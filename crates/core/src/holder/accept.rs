//! The holder's half of issuance.

use serde::Deserialize;

use super::credential_checks::ISSUED_V_BITS;
use super::{Checks, check_key};
use crate::crypto::{AccumulatorKey, Nonce, RevocationSignature, is_published_point_in_subgroup};
use crate::encoding::LINK_SECRET;
use crate::engine::{self, Blinded, Held, Membership, Received};
use crate::error::ensure;
use crate::json::Object;
use crate::objects::{
    Credential, CredentialDefinition, CredentialOffer, CredentialRequest, CredentialRequestMetadata,
    LinkSecret, RevocationRegistryDefinition,
};
use crate::{Code, Result};

/// How a request names its maker. Exactly one of `entropy` and `prover_did` is given.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Requester {
    /// Random text.
    pub entropy: Option<String>,
    /// A DID, for old Indy issuers.
    pub prover_did: Option<String>,
    /// The holder's own name for its link secret. It is not sent.
    pub link_secret_name: String,
    /// Whether the key's correctness proof may leave out the link secret's base, as the oldest Indy offers do.
    #[serde(default)]
    pub allow_incomplete_key_proof: bool,
}

/// Checks the issuer's key, and blinds the link secret for it.
pub fn create_request(
    definition: &CredentialDefinition,
    offer: &CredentialOffer,
    link_secret: &LinkSecret,
    requester: Requester,
) -> Result<(CredentialRequest, CredentialRequestMetadata)> {
    check_key(definition)?;
    // The engine insists on every other base. This one, outside S's group, would give the link secret away.
    let covered = offer.key_correctness_proof.xr_cap.iter().any(|(name, _)| name == LINK_SECRET);
    ensure!(
        covered || requester.allow_incomplete_key_proof,
        InvalidOffer,
        "The offer's key correctness proof leaves out the link secret, as only the oldest Indy issuers' do. \
         Such a key could expose the link secret; `dangerouslyAcceptIncompleteKeyProofs` takes that risk"
    );
    let blinded = engine::current()?.blind(
        &definition.value,
        &offer.key_correctness_proof,
        link_secret,
        &offer.nonce.value,
    )?;
    let Blinded { secrets, proof, factors } = blinded.ok_or_else(|| {
        Code::InvalidOffer
            .because("The offer's key correctness proof does not hold for this credential definition")
    })?;

    let Requester { entropy, prover_did, link_secret_name, .. } = requester;
    let nonce = Nonce::random()?;
    let request = CredentialRequest::check(CredentialRequest {
        entropy,
        prover_did,
        cred_def_id: offer.cred_def_id.clone(),
        blinded_ms: secrets,
        blinded_ms_correctness_proof: proof,
        nonce: nonce.clone(),
    })?;
    Ok((request, CredentialRequestMetadata { link_secret_blinding_data: factors, nonce, link_secret_name }))
}

/// What it takes to accept a credential.
pub struct Acceptance<'a> {
    /// The issuer's key.
    pub definition: &'a CredentialDefinition,
    /// The credential's registry, if it has one.
    pub registry: Option<&'a RevocationRegistryDefinition>,
    /// What was kept from the request.
    pub metadata: &'a CredentialRequestMetadata,
    /// The link secret that the request blinded.
    pub link_secret: &'a LinkSecret,
    /// Whether `raw` may differ from what is signed, for issuers with a private encoding.
    pub allow_unproven_raw: bool,
}

impl Acceptance<'_> {
    /// Checks a credential as issued, and returns it unblinded.
    pub fn accept(&self, credential: &Credential) -> Result<Credential> {
        let Self { definition, registry, link_secret, allow_unproven_raw, .. } = *self;
        let revocation = Checks { definition, registry, link_secret, allow_unproven_raw }
            .check_form(credential, ISSUED_V_BITS)?
            .map(|(registry, signature)| self.membership(credential, registry, signature))
            .transpose()?;

        let received = Received {
            credential: Held {
                key: &self.definition.value,
                signature: &credential.signature,
                values: &credential.values,
            },
            proof: &credential.signature_correctness_proof,
            factors: &self.metadata.link_secret_blinding_data,
            nonce: &self.metadata.nonce.value,
            revocation,
        };
        let unblinded = engine::current()?.unblind(&received, self.link_secret)?.ok_or_else(|| {
            Code::InvalidCredential
                .because("The signature does not hold for these values, this request and this link secret")
        })?;

        // Unblinding changes two numbers. The rest keeps the issuer's spelling.
        let mut accepted = credential.clone();
        accepted.signature.p_credential.v = unblinded.p_credential.v;
        if let Some((own, unblinded)) = accepted.signature.r_credential.as_mut().zip(unblinded.r_credential) {
            own.vr_prime_prime = unblinded.vr_prime_prime;
        }
        Ok(accepted)
    }

    /// The reference crate silently skips its revocation checks, and the unblinding, if any part is missing.
    fn membership<'r>(
        &self,
        credential: &Credential,
        registry: &'r RevocationRegistryDefinition,
        signature: &RevocationSignature,
    ) -> Result<(&'r AccumulatorKey, Membership)> {
        ensure!(
            self.metadata.link_secret_blinding_data.vr_prime.is_some(),
            Mismatch,
            "The request was not for a revocable credential"
        );
        registry.check_index(signature.i)?;
        let (Some(accumulator), Some(witness)) = (&credential.rev_reg, &credential.witness) else {
            return Err(Code::InvalidCredential.because("The credential has no accumulator or no witness"));
        };
        ensure!(
            witness.omega.in_subgroup() && is_published_point_in_subgroup(&accumulator.accum),
            InvalidCredential,
            "The credential's witness or accumulator is outside its group"
        );
        let membership = Membership { accumulator: *accumulator.accum, witness: *witness.omega };
        Ok((&registry.value.public_keys.accum_key, membership))
    }
}
