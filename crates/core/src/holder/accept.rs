//! The holder's half of issuance.

use openssl::bn::BigNum;
use serde::Deserialize;

use super::key_checks;
use crate::crypto::{
    AccumulatorKey, Nonce, PrimarySignature, RevocationSignature, Scalar, is_published_point_in_subgroup,
};
use crate::engine::{self, Blinded, Held, Membership, Received};
use crate::error::{ensure, quote};
use crate::json::Object;
use crate::objects::{
    Credential, CredentialDefinition, CredentialOffer, CredentialRequest, CredentialRequestMetadata,
    LinkSecret, RevocationRegistryDefinition,
};
use crate::{Code, Result, issuer};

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
}

/// Checks the issuer's key, and blinds the link secret for it.
pub fn create_request(
    definition: &CredentialDefinition,
    offer: &CredentialOffer,
    link_secret: &LinkSecret,
    requester: Requester,
) -> Result<(CredentialRequest, CredentialRequestMetadata)> {
    key_checks::check(definition)?;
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

    let Requester { entropy, prover_did, link_secret_name } = requester;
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
        key_checks::check(self.definition)?;
        issuer::check_values(&credential.values, &self.definition.value.primary)?;
        for (name, value) in &credential.values.0 {
            let acceptable = self.allow_unproven_raw || value.is_consistent();
            ensure!(
                acceptable,
                InvalidValue,
                "The readable value of {} is not the one that is signed",
                quote(name)
            );
        }
        check_sizes(&credential.signature.p_credential)?;
        let revocation = credential
            .signature
            .r_credential
            .as_ref()
            .map(|signature| self.check_revocation(credential, signature))
            .transpose()?;
        ensure!(
            revocation.is_some() == credential.rev_reg_id.is_some(),
            InvalidCredential,
            "The credential must have both a registry and a revocation signature, or neither"
        );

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
    fn check_revocation(
        &self,
        credential: &Credential,
        signature: &RevocationSignature,
    ) -> Result<(&AccumulatorKey, Membership)> {
        self.definition.revocation_key()?;
        let registry = self.registry.ok_or_else(|| {
            Code::InvalidArgument.because("A revocable credential needs its registry definition")
        })?;
        ensure!(
            registry.belongs_to(&credential.cred_def_id, self.definition),
            Mismatch,
            "The registry is another credential definition's"
        );
        ensure!(
            self.metadata.link_secret_blinding_data.vr_prime.is_some(),
            Mismatch,
            "The request was not for a revocable credential"
        );
        registry.check_index(signature.i)?;
        let (Some(accumulator), Some(witness)) = (&credential.rev_reg, &credential.witness) else {
            return Err(Code::InvalidCredential.because("The credential has no accumulator or no witness"));
        };

        // A part outside the subgroup would show through the blinding, and mark every presentation.
        let own = &signature.witness_signature;
        let in_subgroup = [&own.sigma_i, &own.u_i, &witness.omega].iter().all(|point| point.in_subgroup())
            && is_published_point_in_subgroup(&accumulator.accum)
            && registry.value.public_keys.accum_key.is_well_formed();
        let context = Scalar::from_integer(&credential.signature.p_credential.m_2);
        let consistent = own.g_i == signature.g_i && context == *signature.m2;
        ensure!(
            in_subgroup && consistent,
            InvalidCredential,
            "The credential's revocation signature is not well formed"
        );
        let membership = Membership { accumulator: *accumulator.accum, witness: *witness.omega };
        Ok((&registry.value.public_keys.accum_key, membership))
    }
}

/// Proofs hide numbers of the agreed sizes only: a longer one would let the issuer recognise its holder.
fn check_sizes(PrimarySignature { m_2, e, v, .. }: &PrimarySignature) -> Result<()> {
    let mut offset = BigNum::new()?;
    offset.set_bit(596)?;
    offset = &**e - &offset;
    let in_range =
        !offset.is_negative() && offset.num_bits() <= 119 && v.fits_unsigned(2725) && m_2.fits_unsigned(256);
    ensure!(in_range, InvalidCredential, "A number in the signature is out of range");
    Ok(())
}
