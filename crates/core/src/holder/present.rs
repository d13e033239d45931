//! Building a presentation from chosen credentials.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::Spelling;
use super::obstacle::{Cause, values_for};
use crate::crypto::Predicate;
use crate::encoding::normalize;
use crate::engine::{self, Held, Membership, Showing};
use crate::error::{ensure, quote};
use crate::objects::{
    Asks, Credential, CredentialDefinition, Identifier, LinkSecret, Presentation, PresentationRequest,
    Question, RequestedProof, RevealedGroup, RevocationRegistryDefinition, RevocationState, SubProofIndex,
    Value,
};
use crate::revocation::WitnessOwner;
use crate::{Code, Result, issuer, limits};

/// A credential and the referents that it answers: one sub-proof.
pub struct Source<'a> {
    /// The accepted credential.
    pub credential: &'a Credential,
    /// Its issuer's key.
    pub definition: &'a CredentialDefinition,
    /// The witness, if non-revocation is to be proven.
    pub state: Option<&'a RevocationState>,
    /// The registry to check the witness against, where the caller has it.
    pub registry: Option<&'a RevocationRegistryDefinition>,
    /// What it answers.
    pub answer: Answer,
}

/// The referents that one credential answers.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Answer {
    /// Attributes to show.
    pub reveal: BTreeSet<String>,
    /// Attributes to prove that it has, without showing them.
    pub withhold: BTreeSet<String>,
    /// Predicates to prove.
    pub prove: BTreeSet<String>,
    /// The time to name, if not the state's.
    pub timestamp: Option<u64>,
    /// How to spell what is not signed.
    pub spelling: Spelling,
}

impl Answer {
    /// Those of a request's questions that it answers.
    pub(crate) fn among<'q, 'a>(&self, questions: &'q [Question<'a>]) -> Vec<&'q Question<'a>> {
        questions.iter().filter(|question| self.covers(question)).collect()
    }

    fn covers(&self, question: &Question) -> bool {
        match question.predicate() {
            Some(_) => question.is_in(&self.prove),
            None => question.is_in(&self.reveal) || question.is_in(&self.withhold),
        }
    }
}

/// Answers a request. Every choice is checked before any proof is started.
pub fn present(
    request: &PresentationRequest,
    sources: &[Source],
    self_attested: BTreeMap<String, String>,
    link_secret: &LinkSecret,
) -> Result<Presentation> {
    limits::at_most(sources.len(), limits::CREDENTIALS, "credentials")?;
    let questions = request.questions();
    check_coverage(&questions, sources, &self_attested)?;

    let mut requested_proof = RequestedProof { self_attested_attrs: self_attested, ..Default::default() };
    let mut revealed_bytes = 0;
    let plans = sources
        .iter()
        .enumerate()
        .map(|(index, source)| plan(source, index, &questions, &mut requested_proof, &mut revealed_bytes));
    let plans: Vec<_> = plans.collect::<Result<_>>()?;

    let (mut showings, mut identifiers) = (Vec::new(), Vec::new());
    for (Source { credential, definition, answer, .. }, Plan { revealed, predicates, state }) in
        sources.iter().zip(plans)
    {
        showings.push(Showing {
            credential: Held {
                key: &definition.value,
                signature: &credential.signature,
                values: &credential.values,
            },
            revealed,
            predicates,
            membership: state
                .map(|state| Membership { accumulator: *state.rev_reg.accum, witness: *state.witness.omega }),
        });
        let (schema_id, cred_def_id, rev_reg_id) = answer.spelling.ids(credential, definition)?;
        identifiers.push(Identifier {
            schema_id,
            cred_def_id,
            // The registry narrows down who the holder is, so it is named only when it is used.
            rev_reg_id: state.and(rev_reg_id),
            timestamp: state.map(|state| answer.timestamp.unwrap_or(state.timestamp)),
        });
    }
    let proof = engine::current()?.prove(&showings, link_secret, &request.nonce.value)?;
    Ok(Presentation { proof, requested_proof, identifiers })
}

/// What one sub-proof will show.
struct Plan<'a> {
    revealed: BTreeSet<String>,
    predicates: BTreeSet<&'a Predicate>,
    state: Option<&'a RevocationState>,
}

fn check_coverage(
    questions: &[Question],
    sources: &[Source],
    self_attested: &BTreeMap<String, String>,
) -> Result<()> {
    let answers = || sources.iter().map(|source| &source.answer);
    let is_asked = |referent: &str, as_predicate: bool| {
        questions
            .iter()
            .any(|question| question.is_called(referent) && question.predicate().is_some() == as_predicate)
    };
    for referent in
        answers().flat_map(|answer| answer.reveal.iter().chain(&answer.withhold)).chain(self_attested.keys())
    {
        ensure!(is_asked(referent, false), CannotPresent, "The request has no attribute {}", quote(referent));
    }
    for referent in answers().flat_map(|answer| &answer.prove) {
        ensure!(is_asked(referent, true), CannotPresent, "The request has no predicate {}", quote(referent));
    }
    for answer in answers() {
        ensure!(
            answer.reveal.is_disjoint(&answer.withhold),
            CannotPresent,
            "A referent is both revealed and withheld"
        );
        ensure!(
            questions.iter().any(|question| answer.covers(question)),
            CannotPresent,
            "A credential answers no referent"
        );
    }
    for question in questions {
        let referent = quote(question.referent);
        let attested =
            question.predicate().is_none() && self_attested.keys().any(|key| question.is_called(key));
        ensure!(
            !attested || question.allows_self_attestation(),
            CannotPresent,
            "{referent} must come from a credential"
        );
        let count = answers().filter(|answer| answer.covers(question)).count() + usize::from(attested);
        ensure!(count == 1, CannotPresent, "{referent} must be answered once, not {count} times");
        let covering = |question| answers().position(|answer| answer.covers(question));
        let first_member = question
            .member_of
            .and(questions.iter().find(|other| other.wire_referent == question.wire_referent));
        ensure!(
            first_member.is_none_or(|first| covering(first) == covering(question)),
            CannotPresent,
            "{referent} must come from the same credential as the rest of its group"
        );
    }
    Ok(())
}

fn plan<'a>(
    source: &Source<'a>,
    sub_proof_index: usize,
    questions: &'a [Question],
    answers: &mut RequestedProof,
    revealed_bytes: &mut usize,
) -> Result<Plan<'a>> {
    let Source { credential, definition, answer, .. } = source;
    ensure!(definition.value.primary.is_well_formed(), WeakKey, "The issuer's key is not well formed");
    issuer::check_values(&credential.values, &definition.value.primary)?;
    let mut plan =
        Plan { revealed: BTreeSet::new(), predicates: BTreeSet::new(), state: checked_state(source)? };

    let own = answer.among(questions);
    // Each is worked out once: the search for a spelling reads every restriction.
    let mut spelled = BTreeMap::new();
    for question in &own {
        let referent = question.wire_referent;
        let cannot = |why: String| {
            Code::CannotPresent.because(format!("Cannot answer {}: {why}", quote(question.referent)))
        };
        let values =
            values_for(question, &credential.values).map_err(|cause: Cause| cannot(cause.to_string()))?;
        if question.interval.is_some() && definition.value.revocation.is_some() && plan.state.is_none() {
            return Err(cannot(
                "it needs proof of non-revocation, but the credential has no revocation state".into(),
            ));
        }
        if let Some(predicate) = question.predicate() {
            plan.predicates.insert(predicate);
            answers.predicates.insert(referent.into(), SubProofIndex { sub_proof_index });
        } else if question.is_in(&answer.withhold) {
            // A short-form group that reveals some of its attributes withholds the others by leaving them out.
            if !answers.revealed_attr_groups.contains_key(referent) {
                answers.unrevealed_attrs.insert(referent.into(), SubProofIndex { sub_proof_index });
            }
        } else {
            // A short request can ask for one long value thousands of times.
            *revealed_bytes += values.values().map(|value| value.raw.len()).sum::<usize>();
            limits::at_most(*revealed_bytes, limits::JSON_BYTES, "bytes in the revealed values")?;
            let spell = |(name, value): (&String, &Value)| {
                let shown = spelled
                    .entry(normalize(name))
                    .or_insert_with(|| answer.spelling.value(name, value, &own));
                (name.clone(), shown.clone())
            };
            let mut values: BTreeMap<_, _> = values.into_iter().map(spell).collect();
            plan.revealed.extend(values.keys().map(|name| normalize(name)));
            if matches!(question.asks, Asks::Group(_)) || question.member_of.is_some() {
                answers.unrevealed_attrs.remove(referent);
                let group = answers.revealed_attr_groups.entry(referent.into());
                group
                    .or_insert(RevealedGroup { sub_proof_index, values: BTreeMap::new() })
                    .values
                    .extend(values);
            } else if let Some((_, value)) = values.pop_first() {
                answers.reveal(referent, sub_proof_index, value);
            }
        }
    }
    if let Some(predicate) =
        plan.predicates.iter().find(|predicate| plan.revealed.contains(&predicate.attr_name))
    {
        let name = quote(&predicate.attr_name);
        return Err(Code::CannotPresent
            .because(format!("One sub-proof cannot both reveal {name} and prove a predicate on it")));
    }
    Ok(plan)
}

fn checked_state<'a>(source: &Source<'a>) -> Result<Option<&'a RevocationState>> {
    let (Some(state), Some(signature)) = (source.state, &source.credential.signature.r_credential) else {
        return Ok(None);
    };
    source.definition.revocation_key()?;
    let owner = WitnessOwner { definition: source.definition, signature };
    let usable = match source.registry {
        Some(registry) => owner.accepts(registry, &state.rev_reg.accum, &state.witness.omega)?,
        None => state.witness.omega.in_subgroup(),
    };
    ensure!(
        usable,
        InvalidWitness,
        "The revocation state does not fit this credential: it is revoked, or the state is another's"
    );
    Ok(Some(state))
}
