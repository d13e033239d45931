use serde::{Deserialize, Serialize};

use super::CredentialDefinition;
use crate::crypto::{Accumulator, AccumulatorKey, AccumulatorPrivateKey, Witness};
use crate::error::ensure;
use crate::json::Object;
use crate::{Result, ids, limits};

/// The public, fixed part of a revocation registry.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RevocationRegistryDefinition {
    pub issuer_id: String,
    pub revoc_def_type: RegistryType,
    pub tag: String,
    pub cred_def_id: String,
    pub value: RegistryValue,
}

impl RevocationRegistryDefinition {
    /// Whether it is this definition's. Anyone can publish a registry that names another's definition, with
    /// an accumulator of their own, so the issuers must agree too.
    pub fn belongs_to(&self, definition_id: &str, definition: &CredentialDefinition) -> bool {
        ids::same(&self.cred_def_id, definition_id) && ids::same(&self.issuer_id, &definition.issuer_id)
    }

    /// Fails unless a credential can have this index. Index 0 would expose the registry's secret tail.
    pub fn check_index(&self, index: u32) -> Result<()> {
        let last = self.value.max_cred_num;
        ensure!(
            (1..=last).contains(&index),
            InvalidIndex,
            "The revocation index is outside this registry's 1 to {last}"
        );
        Ok(())
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum RegistryType {
    #[serde(rename = "CL_ACCUM")]
    Accumulator,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RegistryValue {
    pub max_cred_num: u32,
    pub public_keys: RegistryKeys,
    pub tails_hash: String,
    pub tails_location: String,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RegistryKeys {
    pub accum_key: AccumulatorKey,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredRegistry {
    issuer_id: Option<String>,
    id: Option<String>,
    revoc_def_type: RegistryType,
    tag: String,
    cred_def_id: String,
    value: RegistryValue,
}

impl Object for RevocationRegistryDefinition {
    const NAME: &'static str = "revocation registry definition";
    type Wire = StoredRegistry;

    fn check(
        StoredRegistry { issuer_id, id, revoc_def_type, tag, cred_def_id, value }: StoredRegistry,
    ) -> Result<Self> {
        limits::check_name(&cred_def_id, "`credDefId`")?;
        limits::at_most(tag.len(), limits::NAME_BYTES, "bytes in `tag`")?;
        limits::at_most(value.max_cred_num as usize, limits::REGISTRY_ENTRIES, "entries in the registry")?;
        ensure!(value.max_cred_num > 0, Malformed, "`maxCredNum` is 0");
        // The hash becomes a file's name, so it must be nothing but a hash.
        let hash = &value.tails_hash;
        let is_hash = hash.len() <= 44 && bs58::decode(hash).into_vec().is_ok_and(|bytes| bytes.len() == 32);
        ensure!(is_hash, Malformed, "`tailsHash` is not a SHA-256 hash in Base58");
        Ok(Self {
            issuer_id: super::issuer_of(issuer_id, id.as_deref())?,
            revoc_def_type,
            tag,
            cred_def_id,
            value,
        })
    }
}

/// The registry's private key.
#[derive(Serialize, Deserialize)]
pub struct RevocationRegistryPrivate {
    pub value: AccumulatorPrivateKey,
}

/// A holder's witness for one status list.
#[derive(Serialize, Deserialize)]
pub struct RevocationState {
    pub witness: Witness,
    pub rev_reg: Accumulator,
    pub timestamp: u64,
}
