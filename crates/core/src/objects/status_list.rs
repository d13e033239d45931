use serde::{Deserialize, Serialize};

use super::RevocationRegistryDefinition;
use crate::crypto::{G2, Spelled};
use crate::error::ensure;
use crate::json::Object;
use crate::{Code, Result, ids, limits};

/// The largest time that JavaScript reads exactly.
pub const LAST_TIMESTAMP: u64 = (1 << 53) - 1;

/// Which of a registry's credentials are revoked, from one moment on.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct RevocationStatusList {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rev_reg_def_id: Option<String>,
    pub issuer_id: String,
    /// Position `i` is index `i`; 1 means revoked.
    pub revocation_list: Vec<u8>,
    #[serde(alias = "accum", skip_serializing_if = "Option::is_none")]
    pub current_accumulator: Option<Spelled<G2>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timestamp: Option<u64>,
}

impl RevocationStatusList {
    /// Whether an index is revoked, or not yet issued. Any past the registry's last counts as revoked.
    ///
    /// A list of `maxCredNum` entries has no place for the last index. That one is then as the registry began,
    /// which entry 0 tells, since it never changes.
    pub fn is_revoked(&self, index: u32) -> bool {
        let position = if index as usize == self.revocation_list.len() { 0 } else { index as usize };
        self.revocation_list.get(position) != Some(&0)
    }

    /// Whether the list states an index's state itself.
    pub(crate) fn has_entry(&self, index: u32) -> bool {
        (index as usize) < self.revocation_list.len()
    }

    /// Sets the entry of an index that its registry has. The list grows by one when the last index first changes.
    pub(crate) fn set_revoked(&mut self, index: u32, revoked: bool) {
        match self.revocation_list.get_mut(index as usize) {
            Some(entry) => *entry = revoked.into(),
            None => self.revocation_list.push(revoked.into()),
        }
    }

    pub fn accumulator(&self) -> Result<&Spelled<G2>> {
        self.current_accumulator
            .as_ref()
            .ok_or_else(|| Code::Malformed.because("The status list has no accumulator"))
    }

    /// Fails unless the list has this registry's issuer and size. Lists from Indy have one entry more, for the last index.
    pub fn check_fits(&self, registry: &RevocationRegistryDefinition) -> Result<()> {
        ensure!(
            ids::same(&self.issuer_id, &registry.issuer_id),
            Mismatch,
            "The status list and the registry have different issuers"
        );
        let (length, size) = (self.revocation_list.len(), registry.value.max_cred_num as usize);
        ensure!(
            length == size || length == size + 1,
            Mismatch,
            "The status list has {length} entries, but the registry has {size}"
        );
        Ok(())
    }
}

impl Object for RevocationStatusList {
    const NAME: &'static str = "revocation status list";
    const MOST_VALUES: usize = limits::LIST_VALUES;
    type Wire = Self;

    fn check(list: Self) -> Result<Self> {
        limits::check_name(&list.issuer_id, "`issuerId`")?;
        list.rev_reg_def_id.iter().try_for_each(|id| limits::check_name(id, "`revRegDefId`"))?;
        limits::at_most(list.revocation_list.len(), limits::REGISTRY_ENTRIES + 1, "entries in the list")?;
        ensure!(
            list.revocation_list.iter().all(|&entry| entry <= 1),
            Malformed,
            "An entry is neither 0 nor 1"
        );
        ensure!(list.timestamp <= Some(LAST_TIMESTAMP), Malformed, "`timestamp` is out of range");
        Ok(list)
    }
}
