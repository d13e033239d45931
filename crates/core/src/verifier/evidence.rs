//! Ties each sub-proof to its public objects, and those to each other (rule 12).

use std::collections::BTreeMap;

use serde::Deserialize;

use super::policy::Policy;
use super::rejection::{Checked, Reason, require};
use crate::crypto::{AccumulatorKey, G2, Number, SubProof, is_published_point_in_subgroup};
use crate::encoding::{encodes, normalize};
use crate::engine::Statement;
use crate::error::quote;
use crate::objects::{
    CredentialDefinition, Identifier, Presentation, RevocationRegistryDefinition, RevocationStatusList,
    Schema,
};
use crate::{Code, ids};

/// What the ledger says about the ids in a presentation. An object counts only for the exact id that it is given
/// under: another spelling may resolve on another network.
#[derive(Default)]
pub struct PublicObjects<'a> {
    /// Schemas by id.
    pub schemas: BTreeMap<&'a str, &'a Schema>,
    /// Credential definitions by id.
    pub definitions: BTreeMap<&'a str, &'a CredentialDefinition>,
    /// Registries by id.
    pub registries: BTreeMap<&'a str, &'a RevocationRegistryDefinition>,
    /// The lists in force at the proofs' timestamps.
    pub lists: Vec<ListInForce<'a>>,
    /// Which list was in force at the start of an interval.
    pub still_in_force: &'a [StillInForce],
}

/// The list that was in force for a registry at a time.
pub struct ListInForce<'a> {
    /// The registry's id.
    pub registry_id: &'a str,
    /// The time.
    pub at: u64,
    /// The list.
    pub list: &'a RevocationStatusList,
}

/// Says that the list of time `since` had not been replaced by time `at`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StillInForce {
    /// The registry's id.
    pub registry_id: String,
    /// An interval's `from`.
    pub at: u64,
    /// The list's own time.
    pub since: u64,
}

/// One sub-proof with everything that it is checked against.
pub(super) struct Evidence<'a> {
    pub proof: &'a SubProof,
    pub ids: &'a Identifier,
    pub schema: &'a Schema,
    pub definition: &'a CredentialDefinition,
    /// Present exactly when the sub-proof has a non-revocation proof. Without one, nothing signs the registry's id.
    pub revocation: Option<RevocationEvidence<'a>>,
    /// The readable values that have been matched to the proof, by normalised name.
    pub shown: BTreeMap<String, Shown<'a>>,
}

pub(super) struct RevocationEvidence<'a> {
    pub registry_id: &'a str,
    pub timestamp: u64,
    pub list_timestamp: u64,
    key: &'a AccumulatorKey,
    accumulator: &'a G2,
}

pub(super) struct Shown<'a> {
    pub raw: String,
    pub encoded: &'a Number,
    pub raw_proven: bool,
}

impl<'a> Evidence<'a> {
    /// Rule 14: the credential definition decides, not the presentation.
    pub fn is_revocable(&self) -> bool {
        self.definition.value.revocation.is_some()
    }

    pub fn statement(&self) -> Statement<'a> {
        Statement {
            key: &self.definition.value,
            revocation: self.revocation.as_ref().map(|one| (one.key, one.accumulator)),
        }
    }

    /// Rule 9: takes a readable value only if it is the one in the proof. The W3C form states no `encoded`.
    pub fn show(&mut self, name: &str, raw: &str, stated: Option<&Number>, policy: &Policy) -> Checked<()> {
        let normal_name = normalize(name);
        let not_revealed =
            || Reason::ValueMismatch.because(format!("The proof does not reveal {}", quote(name)));
        let encoded = self.proof.revealed().get(&normal_name).ok_or_else(not_revealed)?;
        require!(
            stated.is_none_or(|stated| stated == encoded),
            ValueMismatch,
            "The encoded value of {} is not the one in the proof",
            quote(name)
        );
        let raw_proven = encodes(raw, encoded);
        require!(
            raw_proven || policy.allow_unproven_raw,
            RawValueMismatch,
            "The readable value of {} is not the one that is signed",
            quote(name)
        );
        let earlier = self.shown.insert(normal_name, Shown { raw: raw.into(), encoded, raw_proven });
        require!(
            earlier.is_none_or(|earlier| earlier.raw == raw),
            RawValueMismatch,
            "{} is given two readable values",
            quote(name)
        );
        Ok(())
    }
}

pub(super) fn gather<'a>(
    presentation: &'a Presentation,
    objects: &PublicObjects<'a>,
) -> Checked<Vec<Evidence<'a>>> {
    let (proofs, identifiers) = (&presentation.proof.proofs, &presentation.identifiers);
    require!(
        proofs.len() == identifiers.len(),
        SubProofMismatch,
        "There are {} identifiers for {} sub-proofs",
        identifiers.len(),
        proofs.len()
    );
    let pairs = proofs.iter().zip(identifiers).enumerate();
    pairs
        .map(|(index, (proof, ids))| {
            gather_one(proof, ids, objects).map_err(|stop| stop.for_credential(index))
        })
        .collect()
}

fn gather_one<'a>(
    proof: &'a SubProof,
    ids: &'a Identifier,
    objects: &PublicObjects<'a>,
) -> Checked<Evidence<'a>> {
    let definition = find(&objects.definitions, &ids.cred_def_id, "credential definition")?;
    let schema = find(&objects.schemas, &ids.schema_id, "schema")?;
    require!(
        definition.names_schema(&ids.cred_def_id, &ids.schema_id, schema),
        IdMismatch,
        "The credential definition is not for the schema {}",
        quote(&ids.schema_id)
    );
    let network = ids::named_network(&[&ids.cred_def_id, &definition.issuer_id]);
    require!(
        definition.schema_id == ids.schema_id || ids::may_be_on(&ids.schema_id, network),
        IdMismatch,
        "The schema is on another network than the credential definition"
    );
    require!(
        definition.has_attributes_of(schema),
        IdMismatch,
        "The credential definition's key does not have its schema's attributes"
    );
    require!(
        is_author(&definition.issuer_id, &ids.cred_def_id),
        IdMismatch,
        "The credential definition's issuer is not the one in its id"
    );
    require!(
        definition.value.primary.is_well_formed(),
        InvalidKey,
        "The issuer's key has a short or even modulus, or a degenerate base"
    );
    let revocation = proof
        .non_revoc_proof
        .as_ref()
        .map(|_| gather_revocation(ids, definition, network, objects))
        .transpose()?;
    Ok(Evidence { proof, ids, schema, definition, revocation, shown: BTreeMap::new() })
}

fn gather_revocation<'a>(
    ids: &'a Identifier,
    definition: &CredentialDefinition,
    network: Option<&str>,
    objects: &PublicObjects<'a>,
) -> Checked<RevocationEvidence<'a>> {
    let (Some(issuer_key), Some(registry_id), Some(timestamp)) =
        (&definition.value.revocation, &ids.rev_reg_id, ids.timestamp)
    else {
        return Err(Reason::RevocationProofUnexpected
            .because("A non-revocation proof needs a revocable definition, a registry and a timestamp"));
    };
    let registry = find(&objects.registries, registry_id, "revocation registry")?;
    require!(
        registry.belongs_to(&ids.cred_def_id, definition),
        IdMismatch,
        "The registry {} is not this credential definition's",
        quote(registry_id)
    );
    require!(
        is_author(&registry.issuer_id, registry_id),
        IdMismatch,
        "The registry's issuer is not the one in its id"
    );
    // The holder writes the id, and must not get to choose the network whose lists are believed.
    require!(
        ids::named_network(&[registry_id]).is_none_or(|named| Some(named) == network),
        IdMismatch,
        "The registry is on a network that the credential definition is not known to be on"
    );

    let in_force =
        objects.lists.iter().find(|entry| entry.at == timestamp && entry.registry_id == registry_id);
    let no_list = || {
        Reason::UnknownObject
            .because(format!("The registry {} has no status list at time {timestamp}", quote(registry_id)))
    };
    let list = in_force.ok_or_else(no_list)?.list;
    let named = list.rev_reg_def_id.as_ref().is_some_and(|id| ids::same(id, registry_id));
    require!(named, IdMismatch, "The status list is not this registry's");
    require!(
        ids::same(&list.issuer_id, &registry.issuer_id),
        IdMismatch,
        "The status list and the registry have different issuers"
    );
    let list_timestamp =
        list.timestamp.ok_or_else(|| Code::Malformed.because("The ledger's status list has no timestamp"))?;
    require!(
        list_timestamp <= timestamp,
        TimestampOutOfRange,
        "The status list is later than the proof's timestamp"
    );

    let (key, accumulator) = (&registry.value.public_keys.accum_key, list.accumulator()?);
    require!(
        issuer_key.is_well_formed(),
        InvalidKey,
        "A point of the issuer's revocation key is degenerate or outside its group"
    );
    require!(key.is_well_formed(), InvalidKey, "The registry's key is degenerate or outside its group");
    require!(is_published_point_in_subgroup(accumulator), InvalidKey, "The accumulator is outside its group");
    Ok(RevocationEvidence { registry_id, timestamp, list_timestamp, key, accumulator })
}

/// An Indy id says who wrote it. For other ids, that is the ledger's to check.
fn is_author(issuer_id: &str, object_id: &str) -> bool {
    let author =
        object_id.strip_prefix("did:indy:").and(object_id.split('/').next()).or(ids::indy_author(object_id));
    author.is_none_or(|author| ids::same(author, issuer_id.strip_prefix("did:sov:").unwrap_or(issuer_id)))
}

fn find<'a, T>(objects: &BTreeMap<&str, &'a T>, id: &str, kind: &str) -> Checked<&'a T> {
    objects
        .get(id)
        .copied()
        .ok_or_else(|| Reason::UnknownObject.because(format!("The {kind} {} is not known", quote(id))))
}
