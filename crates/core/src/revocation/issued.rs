//! What the issuer checks before a revocable credential leaves.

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
    pub(crate) fn check_list(&self, list: &RevocationStatusList) -> Result<()> {
        let accumulator = list.accumulator()?;
        let content = [
            self.definition.revocation_key()?.g_dash.to_bytes(),
            self.registry.value.public_keys.accum_key.z.to_bytes(),
            accumulator.to_bytes(),
            list.revocation_list.clone(),
        ];
        let mut agrees = Ok(true);
        passes_once("status list", content, || {
            agrees = self.accumulates(list, accumulator);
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

    fn accumulates(&self, list: &RevocationStatusList, accumulator: &G2) -> Result<bool> {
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
        // A list has no entry for the last index, which is never issued here, and which the accumulator may hold.
        let last = Changes { added: vec![registry.size], removed: vec![] };
        Ok(shown == *accumulator || engine.update_accumulator(&registry, &shown, &last)? == *accumulator)
    }
}
