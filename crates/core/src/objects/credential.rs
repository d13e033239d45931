use std::collections::BTreeMap;

use anoncreds_clsignatures as cl;
use serde::{Deserialize, Serialize};

use super::LinkSecret;
use crate::crypto::{Accumulator, Number, Signature, SignatureProof, Witness};
use crate::encoding::{LINK_SECRET, encode, encodes, normalize};
use crate::error::{ensure, quote};
use crate::json::Object;
use crate::{Result, limits};

/// The most that an attribute's number may have.
pub const VALUE_BITS: i32 = 256;

/// Signed attribute values.
#[derive(Clone, Serialize, Deserialize)]
pub struct Credential {
    pub schema_id: String,
    pub cred_def_id: String,
    pub rev_reg_id: Option<String>,
    pub values: Values,
    pub signature: Signature,
    pub signature_correctness_proof: SignatureProof,
    pub rev_reg: Option<Accumulator>,
    pub witness: Option<Witness>,
}

impl Object for Credential {
    const NAME: &'static str = "credential";
    type Wire = Self;

    fn check(credential: Self) -> Result<Self> {
        limits::check_name(&credential.schema_id, "`schema_id`")?;
        limits::check_name(&credential.cred_def_id, "`cred_def_id`")?;
        credential.rev_reg_id.iter().try_for_each(|id| limits::check_name(id, "`rev_reg_id`"))?;
        credential.values.check()?;
        Ok(credential)
    }
}

/// Values by name, as the issuer spelled the names.
#[derive(Clone, Serialize, Deserialize)]
pub struct Values(pub BTreeMap<String, Value>);

impl Values {
    /// The entry for a normalised name.
    pub fn find(&self, normal_name: &str) -> Option<(&String, &Value)> {
        self.0.iter().find(|(name, _)| normalize(name) == normal_name)
    }

    pub fn check(&self) -> Result<()> {
        super::schema::check_attribute_names(self.0.keys())?;
        for (name, value) in &self.0 {
            ensure!(
                value.encoded.fits(VALUE_BITS),
                InvalidValue,
                "The encoded value of {} is over 256 bits",
                quote(name)
            );
        }
        Ok(())
    }

    /// The values as the reference crate takes them, with the link secret if the caller is the holder.
    pub fn to_reference(&self, link_secret: Option<&LinkSecret>) -> Result<cl::CredentialValues> {
        let mut values = cl::CredentialValuesBuilder::new()?;
        for (name, value) in &self.0 {
            values.add_value_known(&normalize(name), &value.encoded.to_reference()?)?;
        }
        if let Some(secret) = link_secret {
            values.add_value_hidden(LINK_SECRET, &secret.0.to_reference()?)?;
        }
        Ok(values.finalize()?)
    }
}

/// A value as people read it, and as it is signed.
#[derive(Clone, Serialize, Deserialize)]
pub struct Value {
    pub raw: String,
    pub encoded: Number,
}

impl Value {
    pub fn encode(raw: String) -> Result<Self> {
        Ok(Self { encoded: encode(&raw)?, raw })
    }

    /// Whether the signed number stands for the readable text.
    pub fn is_consistent(&self) -> bool {
        encodes(&self.raw, &self.encoded)
    }
}
