use serde::{Deserialize, Serialize};

use super::Schema;
use crate::crypto::{KeyCorrectnessProof, PrivateKey, PublicKey, RevocationKey};
use crate::encoding::LINK_SECRET;
use crate::error::ensure;
use crate::json::Object;
use crate::{Code, Result, ids, limits};

/// An issuer's public key for one schema.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CredentialDefinition {
    pub schema_id: String,
    #[serde(rename = "type")]
    pub signature_type: SignatureType,
    pub tag: String,
    pub value: PublicKey,
    pub issuer_id: String,
}

impl CredentialDefinition {
    /// Whether it names this schema, by id or, as old Indy definitions do, by sequence number.
    /// A number counts only on the definition's own network: elsewhere anyone could publish a schema that claims it.
    pub fn names_schema(&self, own_id: &str, schema_id: &str, schema: &Schema) -> bool {
        let by_number = schema.seq_no.is_some_and(|number| number.to_string() == self.schema_id);
        let network = ids::indy_network(own_id);
        ids::same(&self.schema_id, schema_id)
            || (by_number && network.is_some() && network == ids::indy_network(schema_id))
    }

    /// Whether its key signs exactly the schema's attributes.
    pub fn has_attributes_of(&self, schema: &Schema) -> bool {
        self.value.primary.attributes().eq(&schema.attributes())
    }

    pub fn revocation_key(&self) -> Result<&RevocationKey> {
        let key = self.value.revocation.as_ref();
        let key = key
            .ok_or_else(|| Code::Mismatch.because("The credential definition does not support revocation"))?;
        ensure!(key.is_well_formed(), WeakKey, "The issuer's revocation key has a degenerate point");
        Ok(key)
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum SignatureType {
    CL,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredDefinition {
    schema_id: String,
    #[serde(rename = "type")]
    signature_type: SignatureType,
    tag: String,
    value: PublicKey,
    issuer_id: Option<String>,
    id: Option<String>,
}

impl Object for CredentialDefinition {
    const NAME: &'static str = "credential definition";
    type Wire = StoredDefinition;

    fn check(
        StoredDefinition { schema_id, signature_type, tag, value, issuer_id, id }: StoredDefinition,
    ) -> Result<Self> {
        limits::check_name(&schema_id, "`schemaId`")?;
        limits::at_most(tag.len(), limits::NAME_BYTES, "bytes in `tag`")?;
        limits::at_most(value.primary.attributes().count(), limits::ATTRIBUTES, "attributes")?;
        limits::at_most(value.primary.n.num_bits() as usize, limits::MODULUS_BITS, "bits in the modulus")?;
        ensure!(
            value.primary.r.contains_key(LINK_SECRET),
            Malformed,
            "Its key has no base for the link secret"
        );
        Ok(Self {
            schema_id,
            signature_type,
            tag,
            value,
            issuer_id: super::issuer_of(issuer_id, id.as_deref())?,
        })
    }
}

/// The issuer's private key.
#[derive(Serialize, Deserialize)]
pub struct CredentialDefinitionPrivate {
    pub value: PrivateKey,
}

impl Object for KeyCorrectnessProof {
    const NAME: &'static str = "key correctness proof";
    type Wire = Self;

    fn check(proof: Self) -> Result<Self> {
        limits::at_most(proof.xr_cap.len(), limits::ATTRIBUTES + 1, "bases in the key's proof")?;
        Ok(proof)
    }
}
