//! The issuer's side: making a registry, and changing its status list.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Deserialize;
use zeroize::Zeroizing;

use crate::crypto::G2;
use crate::engine::{self, Changes, Registry};
use crate::error::ensure;
use crate::json::Object;
use crate::objects::{
    CredentialDefinition, RegistryKeys, RegistryType, RegistryValue, RevocationRegistryDefinition,
    RevocationRegistryPrivate, RevocationStatusList,
};
use crate::{Control, Result, ids, limits};

/// What to make a registry of.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct NewRegistry {
    /// The credential definition's id.
    pub definition_id: String,
    /// Tells this registry from the definition's others.
    pub tag: String,
    /// Its `maxCredNum`: one more than the credentials that it can hold.
    pub size: u32,
    /// Where the tails file goes, named by its hash.
    pub tails_directory: String,
    /// A secret from which the keys are derived. Without one they are random.
    pub seed: Option<String>,
}

/// Makes a registry and its tails file. Its `tailsLocation` is left as the hash, for the publisher to replace.
pub fn create_registry(
    definition: &CredentialDefinition,
    new: NewRegistry,
    control: &Control,
) -> Result<(RevocationRegistryDefinition, RevocationRegistryPrivate)> {
    let NewRegistry { definition_id, tag, size, tails_directory, seed } = new;
    let seed = seed.map(Zeroizing::new);
    limits::at_most(size as usize, limits::REGISTRY_ENTRIES, "entries in the registry")?;
    ensure!(size >= 2, InvalidArgument, "A registry needs at least 2 entries, since index 0 is never used");
    limits::check_name(&definition_id, "the definition's id")?;
    limits::at_most(tag.len(), limits::NAME_BYTES, "bytes in `tag`")?;
    definition.revocation_key()?;

    let (accum_key, secret) = match &seed {
        Some(seed) => super::seeded::derive_keys(seed, definition, &definition_id, &tag, size)?,
        None => engine::current()?.generate_registry_keys(&definition.value, size)?,
    };
    let registry = Registry { key: &definition.value, secret: &secret, size };
    let tails_hash = super::tails::write(&registry, Path::new(&tails_directory), control)?;
    let public = RevocationRegistryDefinition {
        issuer_id: definition.issuer_id.clone(),
        revoc_def_type: RegistryType::Accumulator,
        tag,
        cred_def_id: definition_id,
        value: RegistryValue {
            max_cred_num: size,
            public_keys: RegistryKeys { accum_key },
            tails_location: tails_hash.clone(),
            tails_hash,
        },
    };
    Ok((public, RevocationRegistryPrivate { value: secret }))
}

/// Everything that changing a registry takes.
pub struct RegistryKeySet<'a> {
    /// The credential definition.
    pub definition: &'a CredentialDefinition,
    /// The registry.
    pub registry: &'a RevocationRegistryDefinition,
    /// Its private key.
    pub private: &'a RevocationRegistryPrivate,
}

impl RegistryKeySet<'_> {
    /// The first status list: with every index issued, or with none.
    pub fn create_list(
        &self,
        registry_id: String,
        issued_by_default: bool,
        timestamp: Option<u64>,
    ) -> Result<RevocationStatusList> {
        let registry = self.checked()?;
        let accumulator =
            if issued_by_default { engine::current()?.full_accumulator(&registry)? } else { G2::identity() };
        RevocationStatusList::check(RevocationStatusList {
            rev_reg_def_id: Some(registry_id),
            issuer_id: self.registry.issuer_id.clone(),
            revocation_list: vec![u8::from(!issued_by_default); registry.size as usize],
            current_accumulator: Some(accumulator.into()),
            timestamp,
        })
    }

    /// A list with some indexes issued or reinstated, and some revoked. One that is so already is left alone.
    pub fn update_list(
        &self,
        list: &RevocationStatusList,
        issue: &BTreeSet<u32>,
        revoke: &BTreeSet<u32>,
        timestamp: Option<u64>,
    ) -> Result<RevocationStatusList> {
        let registry = self.checked()?;
        list.check_fits(self.registry)?;
        issue.iter().chain(revoke).try_for_each(|&index| self.registry.check_index(index))?;
        ensure!(
            issue.is_disjoint(revoke),
            InvalidIndex,
            "An index cannot be both issued and revoked in one update"
        );
        // Without an entry, only the accumulator can confirm the state of the last index.
        let last = registry.size;
        if !list.has_entry(last) && (issue.contains(&last) || revoke.contains(&last)) {
            self.check_list(list, last)?;
        }
        let changes = Changes {
            added: issue.iter().copied().filter(|&index| list.is_revoked(index)).collect(),
            removed: revoke.iter().copied().filter(|&index| !list.is_revoked(index)).collect(),
        };
        let accumulator = engine::current()?.update_accumulator(&registry, list.accumulator()?, &changes)?;
        let mut updated =
            RevocationStatusList { current_accumulator: Some(accumulator.into()), timestamp, ..list.clone() };
        for &index in changes.added.iter().chain(&changes.removed) {
            updated.set_revoked(index, !list.is_revoked(index));
        }
        RevocationStatusList::check(updated)
    }

    pub(crate) fn checked(&self) -> Result<Registry<'_>> {
        self.definition.revocation_key()?;
        let one_issuer = ids::same(&self.registry.issuer_id, &self.definition.issuer_id);
        ensure!(one_issuer, Mismatch, "The registry and the credential definition have different issuers");
        ensure!(!self.private.value.gamma.is_zero(), WeakKey, "The registry's private key is zero");
        Ok(Registry {
            key: &self.definition.value,
            secret: &self.private.value,
            size: self.registry.value.max_cred_num,
        })
    }
}
