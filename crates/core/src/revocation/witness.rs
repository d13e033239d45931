//! The holder's side: the witness that its index is in a list's accumulator.

use super::{TailsReader, TailsSource};
use crate::crypto::{Accumulator, G2, RevocationSignature, Witness, is_published_point_in_subgroup};
use crate::engine::{self, Changes};
use crate::error::ensure;
use crate::objects::{
    CredentialDefinition, RevocationRegistryDefinition, RevocationState, RevocationStatusList,
};
use crate::{Code, Control, Result};

/// What a witness is built from.
pub struct WitnessSource<'a> {
    /// The registry.
    pub registry: &'a RevocationRegistryDefinition,
    /// The list to build it for.
    pub list: &'a RevocationStatusList,
    /// The registry's tails file.
    pub tails: &'a TailsSource,
    /// An earlier state and its list. The work is then in proportion to the changes between the lists.
    pub earlier: Option<(&'a RevocationState, &'a RevocationStatusList)>,
}

/// The credential that a witness is for, which is what it takes to check one.
pub struct WitnessOwner<'a> {
    /// The credential's definition.
    pub definition: &'a CredentialDefinition,
    /// The revocation part of its signature.
    pub signature: &'a RevocationSignature,
}

impl WitnessOwner<'_> {
    /// Whether a witness puts this credential in an accumulator. A witness outside the subgroup is refused, as
    /// blinding would not hide it.
    pub fn accepts(
        &self,
        registry: &RevocationRegistryDefinition,
        accumulator: &G2,
        witness: &G2,
    ) -> Result<bool> {
        let (key, registry_key) = (self.definition.revocation_key()?, &registry.value.public_keys.accum_key);
        Ok(registry_key.is_well_formed()
            && is_published_point_in_subgroup(accumulator)
            && witness.in_subgroup()
            && engine::current()?.witness_holds(key, registry_key, &self.signature.g_i, accumulator, witness))
    }
}

impl WitnessSource<'_> {
    /// Builds a credential's state, and checks it against the accumulator.
    pub fn checked_state(&self, owner: &WitnessOwner, control: &Control) -> Result<RevocationState> {
        let index = owner.signature.i;
        let tails = self.open(index)?;
        ensure!(!self.list.is_revoked(index), CredentialRevoked, "The credential is revoked");
        let accepts = |witness: &G2| owner.accepts(self.registry, self.list.accumulator()?, witness);

        let mut witness = self.build(index, &tails, control)?;
        if accepts(&witness)? {
            return self.state(witness);
        }
        if self.earlier.is_some() {
            return Self { earlier: None, ..*self }.checked_state(owner, control);
        }
        // A list that was rebuilt from Indy's deltas may not show the state of its last index.
        let last = tails.registry_size();
        if index != last {
            let correction = flipping(self.list, last);
            witness = engine::current()?.update_witness(&witness, index, &correction, &tails, control)?;
        }
        ensure!(
            accepts(&witness)?,
            InvalidWitness,
            "The status list, its accumulator and the tails file do not agree for this credential"
        );
        self.state(witness)
    }

    /// Builds the state of an index. Without the credential it cannot be checked.
    pub fn unchecked_state(&self, index: u32, control: &Control) -> Result<RevocationState> {
        self.state(self.build(index, &self.open(index)?, control)?)
    }

    fn open(&self, index: u32) -> Result<TailsReader> {
        self.registry.check_index(index)?;
        self.list.check_fits(self.registry)?;
        TailsReader::open(self.tails, self.registry.value.max_cred_num)
    }

    fn build(&self, index: u32, tails: &TailsReader, control: &Control) -> Result<G2> {
        let others = (1..=tails.registry_size()).filter(|&other| other != index);
        let mut changes = Changes::default();
        let start = if let Some((state, earlier)) = self.earlier {
            earlier.check_fits(self.registry)?;
            ensure!(
                state.rev_reg.accum == *earlier.accumulator()?,
                Mismatch,
                "The earlier state is not for the earlier list"
            );
            let changed = others.filter(|&other| earlier.is_revoked(other) != self.list.is_revoked(other));
            (changes.removed, changes.added) = changed.partition(|&other| self.list.is_revoked(other));
            *state.witness.omega
        } else {
            changes.added = others.filter(|&other| !self.list.is_revoked(other)).collect();
            G2::identity()
        };
        engine::current()?.update_witness(&start, index, &changes, tails, control)
    }

    fn state(&self, witness: G2) -> Result<RevocationState> {
        Ok(RevocationState {
            witness: Witness { omega: witness.into() },
            rev_reg: Accumulator { accum: self.list.accumulator()?.clone() },
            timestamp: self
                .list
                .timestamp
                .ok_or_else(|| Code::InvalidArgument.because("The status list has no timestamp"))?,
        })
    }
}

/// The change that puts an index in the other state than the list gives it.
pub(super) fn flipping(list: &RevocationStatusList, index: u32) -> Changes {
    let (added, removed) = if list.is_revoked(index) { (vec![index], vec![]) } else { (vec![], vec![index]) };
    Changes { added, removed }
}
