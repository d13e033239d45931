//! What the issuer checks before a revocable credential leaves.

use super::witness::flipping;
use super::{RegistryKeySet, WitnessOwner};
use crate::Result;
use crate::crypto::{G2, RevocationSignature, passes_once};
use crate::engine::{self, Changes, Membership};
use crate::error::ensure;
use crate::objects::RevocationStatusList;

impl RegistryKeySet<'_> {
    /// Fails unless the list's accumulator holds exactly the indexes that its entries show as issued.
    ///
    /// A witness is made from the accumulator on the word of one entry, and if that word is wrong it holds a secret
    /// of the registry. Such a witness still meets its own equation, so only recomputing the accumulator can tell.
    ///
    /// A list that has no entry for the last index may be wrong about it, unless that is the `index` to be used.
    pub(crate) fn check_list(&self, list: &RevocationStatusList, index: u32) -> Result<()> {
        let last = self.registry.value.max_cred_num;
        let last_may_differ = index != last && !list.has_entry(last);
        let accumulator = list.accumulator()?;
        let content = [
            self.definition.revocation_key()?.g_dash.to_bytes(),
            self.registry.value.public_keys.accum_key.z.to_bytes(),
            accumulator.to_bytes(),
            list.revocation_list.clone(),
            [&last.to_be_bytes()[..], &[last_may_differ.into()]].concat(),
        ];
        let mut agrees = Ok(true);
        passes_once("status list", content, || {
            agrees = self.accumulates(list, accumulator, last_may_differ);
            agrees == Ok(true)
        });
        ensure!(
            agrees?,
            Mismatch,
            "The status list's entries disagree with its accumulator, or the private key is another registry's"
        );
        Ok(())
    }

    /// Fails unless a new credential's witness puts it in its accumulator, under the registry's public key.
    pub(crate) fn check_witness(
        &self,
        signature: &RevocationSignature,
        membership: &Membership,
    ) -> Result<()> {
        let owner = WitnessOwner { definition: self.definition, signature };
        ensure!(
            owner.accepts(self.registry, &membership.accumulator, &membership.witness)?,
            Mismatch,
            "The credential's witness does not hold: the private key is another registry's"
        );
        Ok(())
    }

    fn accumulates(
        &self,
        list: &RevocationStatusList,
        accumulator: &G2,
        last_may_differ: bool,
    ) -> Result<bool> {
        let (engine, registry) = (engine::current()?, self.checked()?);
        let (revoked, issued): (Vec<_>, Vec<_>) =
            (1..=registry.size).partition(|&index| list.is_revoked(index));
        let shown = if revoked.len() < issued.len() {
            let changes = Changes { removed: revoked, added: vec![] };
            engine.update_accumulator(&registry, &engine.full_accumulator(&registry)?, &changes)?
        } else {
            engine.update_accumulator(
                &registry,
                &G2::identity(),
                &Changes { added: issued, removed: vec![] },
            )?
        };
        if shown == *accumulator || !last_may_differ {
            return Ok(shown == *accumulator);
        }
        Ok(engine.update_accumulator(&registry, &shown, &flipping(list, registry.size))? == *accumulator)
    }
}
