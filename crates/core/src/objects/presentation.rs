use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{LAST_TIMESTAMP, Value};
use crate::crypto::{Number, Proof, SubProof};
use crate::error::ensure;
use crate::json::Object;
use crate::{Result, limits};

/// A holder's answer to a request. Nothing in it is true until it is verified.
#[derive(Serialize, Deserialize)]
pub struct Presentation {
    pub proof: Proof,
    pub requested_proof: RequestedProof,
    pub identifiers: Vec<Identifier>,
}

/// Which sub-proof answers each referent.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RequestedProof {
    pub revealed_attrs: BTreeMap<String, RevealedAttribute>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub revealed_attr_groups: BTreeMap<String, RevealedGroup>,
    pub self_attested_attrs: BTreeMap<String, String>,
    pub unrevealed_attrs: BTreeMap<String, SubProofIndex>,
    pub predicates: BTreeMap<String, SubProofIndex>,
}

#[derive(Serialize, Deserialize)]
pub struct RevealedAttribute {
    pub sub_proof_index: usize,
    pub raw: String,
    pub encoded: Number,
}

#[derive(Serialize, Deserialize)]
pub struct RevealedGroup {
    pub sub_proof_index: usize,
    pub values: BTreeMap<String, Value>,
}

#[derive(Serialize, Deserialize)]
pub struct SubProofIndex {
    pub sub_proof_index: usize,
}

impl RequestedProof {
    /// Records that a sub-proof reveals the value of a `name` referent.
    pub fn reveal(&mut self, referent: &str, sub_proof_index: usize, Value { raw, encoded }: Value) {
        self.revealed_attrs.insert(referent.into(), RevealedAttribute { sub_proof_index, raw, encoded });
    }
}

/// The public objects that a sub-proof says it is about.
#[derive(Clone, Serialize, Deserialize)]
pub struct Identifier {
    pub schema_id: String,
    pub cred_def_id: String,
    pub rev_reg_id: Option<String>,
    pub timestamp: Option<u64>,
}

pub(crate) fn check_sub_proof_size(proof: &SubProof) -> Result<()> {
    let attributes = proof.revealed().len() + proof.primary_proof.eq_proof.m.len();
    limits::at_most(attributes.saturating_sub(1), limits::ATTRIBUTES, "attributes in a sub-proof")?;
    limits::at_most(proof.predicates().count(), limits::PREDICATES, "predicates")
}

impl Object for Presentation {
    const NAME: &'static str = "presentation";
    const MOST_VALUES: usize = limits::PRESENTATION_VALUES;
    type Wire = Self;

    fn check(presentation: Self) -> Result<Self> {
        let Self { proof: Proof { proofs, .. }, identifiers, requested_proof } = &presentation;
        limits::at_most(proofs.len().max(identifiers.len()), limits::CREDENTIALS, "credentials")?;
        limits::at_most(
            proofs.iter().flat_map(|proof| proof.predicates()).count(),
            limits::PREDICATES,
            "predicates",
        )?;
        proofs.iter().try_for_each(check_sub_proof_size)?;
        for group in requested_proof.revealed_attr_groups.values() {
            limits::at_most(group.values.len(), limits::ATTRIBUTES, "values in a group")?;
        }
        for Identifier { schema_id, cred_def_id, rev_reg_id, timestamp } in identifiers {
            [schema_id, cred_def_id]
                .into_iter()
                .chain(rev_reg_id)
                .try_for_each(|id| limits::check_name(id, "an id"))?;
            ensure!(*timestamp <= Some(LAST_TIMESTAMP), Malformed, "A timestamp is out of range");
        }
        Ok(presentation)
    }
}
