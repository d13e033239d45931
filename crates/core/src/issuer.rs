//! Making keys, offers and credentials.

use anoncreds_napi_fast::secret::Factors;
use serde::Deserialize;

use crate::crypto::{Accumulator, KeyCorrectnessProof, Nonce, Number, PrimaryKey, Witness};
use crate::encoding::{LINK_SECRET, normalize};
use crate::engine::{Place, Signed, Signing};
use crate::error::{ensure, quote};
use crate::json::Object;
use crate::key_privacy::{self, KeyPrivacyProof};
use crate::objects::{
    Credential, CredentialDefinition, CredentialDefinitionPrivate, CredentialOffer, CredentialRequest,
    RevocationStatusList, Schema, SignatureType, Values,
};
use crate::revocation::RegistryKeySet;
use crate::{Code, Control, Result, engine, ids, limits};

/// How much of the issuer's own randomness goes into a revocable credential's `m2`.
const CONTEXT_BITS: i32 = 256;

/// What to make a credential definition of.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct NewDefinition {
    /// The schema's id.
    pub schema_id: String,
    /// Who will sign with it.
    pub issuer_id: String,
    /// Tells it from the issuer's other definitions for the schema.
    pub tag: String,
    /// Whether its credentials can be revoked.
    pub revocable: bool,
    /// Whether to make the key's privacy proof too.
    #[serde(default)]
    pub prove_privacy: bool,
}

/// Makes an issuer's keys for a schema.
pub fn create_definition(
    schema: &Schema,
    new: NewDefinition,
    control: &Control,
) -> Result<(CredentialDefinition, CredentialDefinitionPrivate, KeyCorrectnessProof, Option<KeyPrivacyProof>)>
{
    let NewDefinition { schema_id, issuer_id, tag, revocable, prove_privacy } = new;
    limits::check_name(&schema_id, "`schemaId`")?;
    limits::check_name(&issuer_id, "`issuerId`")?;
    limits::at_most(tag.len(), limits::NAME_BYTES, "bytes in `tag`")?;
    let (engine, attributes) = (engine::current()?, schema.attributes());
    let ((value, private, proof), privacy_proof) = if prove_privacy {
        let (keys, logarithms) = engine.generate_provable_keys(&attributes, revocable, control)?;
        let privacy_proof = key_privacy::prove(&keys.0, &logarithms, control)?;
        (keys, Some(privacy_proof))
    } else {
        (engine.generate_keys(&attributes, revocable, control)?, None)
    };
    let definition =
        CredentialDefinition { schema_id, signature_type: SignatureType::CL, tag, value, issuer_id };
    Ok((definition, CredentialDefinitionPrivate { value: private }, proof, privacy_proof))
}

/// Makes an offer with a fresh nonce.
pub fn create_offer(
    schema_id: String,
    cred_def_id: String,
    proof: &KeyCorrectnessProof,
) -> Result<CredentialOffer> {
    let key_correctness_proof = proof.clone();
    CredentialOffer::check(CredentialOffer {
        schema_id,
        cred_def_id,
        key_correctness_proof,
        nonce: Nonce::random()?,
        method_name: None,
    })
}

/// One credential to sign.
pub struct Issuance<'a> {
    /// The issuer's public key.
    pub definition: &'a CredentialDefinition,
    /// Its private key.
    pub private: &'a CredentialDefinitionPrivate,
    /// The offer that the issuer made.
    pub offer: &'a CredentialOffer,
    /// The holder's answer.
    pub request: &'a CredentialRequest,
}

/// A credential's place in a registry.
pub struct RegistrySlot<'a> {
    /// The registry and its keys.
    pub keys: RegistryKeySet<'a>,
    /// Its current list. If the index is not issued there, the issuer must go on to publish one where it is.
    pub list: &'a RevocationStatusList,
    /// The index, which no other credential may have.
    pub index: u32,
}

impl Issuance<'_> {
    /// Checks the request, and signs the values.
    pub fn sign(&self, values: Values, slot: Option<RegistrySlot>) -> Result<Credential> {
        let Self { definition, private, offer, request } = *self;
        check_values(&values, &definition.value.primary)?;
        self.check_private_key()?;
        self.check_request()?;

        let mut context = request.entropy.clone().or_else(|| request.prover_did.clone()).unwrap_or_default();
        if slot.is_some() {
            // `m2` ties a signature to its revocation part. A holder who could choose it could give two credentials
            // the same, and prove the revoked one unrevoked with the other's part.
            context += &Number::random(CONTEXT_BITS)?.to_decimal()?;
        }
        let signing = Signing {
            key: &definition.value,
            private: &private.value,
            blinded: &request.blinded_ms,
            blinded_proof: &request.blinded_ms_correctness_proof,
            offer_nonce: &offer.nonce.value,
            request_nonce: &request.nonce.value,
            values: &values,
            context: &context,
            place: slot.as_ref().map(|slot| self.checked_place(slot)).transpose()?,
        };
        let Signed { signature, proof, membership } =
            engine::current()?.sign(&signing)?.ok_or_else(|| {
                Code::InvalidRequest
                    .because("The request's proof does not hold: it was not made for this offer and key")
            })?;
        if let Some(((slot, signature), membership)) =
            slot.as_ref().zip(signature.r_credential.as_ref()).zip(membership)
        {
            slot.keys.check_witness(signature, &membership)?;
        }
        Ok(Credential {
            schema_id: offer.schema_id.clone(),
            cred_def_id: offer.cred_def_id.clone(),
            rev_reg_id: slot.and_then(|slot| slot.list.rev_reg_def_id.clone()),
            values,
            signature,
            signature_correctness_proof: proof,
            rev_reg: membership.map(|membership| Accumulator { accum: membership.accumulator.into() }),
            witness: membership.map(|membership| Witness { omega: membership.witness.into() }),
        })
    }

    fn check_private_key(&self) -> Result<()> {
        let halves = &self.private.value.p_key;
        ensure!(
            Factors::new(&halves.p, &halves.q, &self.definition.value.primary.n).is_some(),
            Mismatch,
            "The private key is not this credential definition's"
        );
        Ok(())
    }

    fn check_request(&self) -> Result<()> {
        let CredentialRequest {
            cred_def_id, blinded_ms: blinded, blinded_ms_correctness_proof: proof, ..
        } = self.request;
        ensure!(
            ids::same(cred_def_id, &self.offer.cred_def_id),
            InvalidRequest,
            "The request is for another credential definition than the offer"
        );
        // Any other hidden attribute would let the holder choose a value that the issuer signs.
        let only_link_secret = blinded.hidden_attributes.iter().eq([LINK_SECRET])
            && proof.m_caps.keys().eq([LINK_SECRET])
            && blinded.committed_attributes.is_empty()
            && proof.r_caps.is_empty();
        ensure!(only_link_secret, InvalidRequest, "The request must blind the link secret and nothing else");
        // Each response is one bit longer than its longest mask: the specification's 3488 and 593 bits.
        let in_range = proof.c.fits_unsigned(256)
            && proof.v_dash_cap.fits(3489)
            && proof.m_caps.values().all(|response| response.fits(594));
        ensure!(in_range, InvalidRequest, "A number in the request's proof is out of range");
        ensure!(
            self.definition.value.primary.n.has_units([&blinded.u]),
            InvalidRequest,
            "The request's blinded secret does not fit this key"
        );
        Ok(())
    }

    fn checked_place<'a>(&self, slot: &'a RegistrySlot) -> Result<Place<'a>> {
        let registry = slot.keys.registry;
        let keys = slot.keys.checked()?;
        ensure!(
            registry.belongs_to(&self.offer.cred_def_id, self.definition),
            Mismatch,
            "The registry is another credential definition's"
        );
        ensure!(self.private.value.r_key.is_some(), Mismatch, "The private key has no revocation part");
        ensure!(slot.list.rev_reg_def_id.is_some(), Mismatch, "The status list does not name its registry");
        slot.list.check_fits(registry)?;
        let blinded = self.request.blinded_ms.ur.as_ref().is_some_and(|point| !point.is_identity());
        ensure!(blinded, InvalidRequest, "The request has no part for revocation");
        registry.check_index(slot.index)?;
        slot.keys.check_list(slot.list, slot.index)?;
        Ok(Place {
            registry: keys,
            index: slot.index,
            accumulator: slot.list.accumulator()?,
            is_accumulated: !slot.list.is_revoked(slot.index),
        })
    }
}

/// Fails unless there is exactly one value for each of the key's attributes.
pub fn check_values(values: &Values, key: &PrimaryKey) -> Result<()> {
    values.check()?;
    for name in values.0.keys() {
        ensure!(
            key.has_attribute(&normalize(name)),
            InvalidValue,
            "The schema has no attribute {}",
            quote(name)
        );
    }
    if values.0.len() < key.attributes().count() {
        let missing: Vec<_> =
            key.attributes().filter(|name| values.find(name).is_none()).map(quote).collect();
        return Err(Code::InvalidValue.because(format!("There is no value for {}", missing.join(", "))));
    }
    Ok(())
}
