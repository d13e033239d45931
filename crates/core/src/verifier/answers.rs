//! Reads how a legacy presentation answers each question (rules 7 and 9).

use std::collections::BTreeSet;

use super::evidence::Evidence;
use super::policy::Policy;
use super::rejection::{Checked, Reason, require};
use crate::encoding::normalize;
use crate::objects::{Asks, PresentationRequest, Question, RequestedProof, RevealedGroup};

/// How one question is answered. The numbers are sub-proofs, and are in range.
#[derive(Clone, Copy)]
pub(super) enum Answer<'a> {
    /// Each of its names is among the sub-proof's shown values.
    Revealed(usize),
    /// A withheld attribute, or a predicate.
    Hidden(usize),
    SelfAttested(&'a str),
}

impl Answer<'_> {
    pub fn credential(self) -> Option<usize> {
        match self {
            Self::Revealed(index) | Self::Hidden(index) => Some(index),
            Self::SelfAttested(_) => None,
        }
    }
}

pub(super) fn read<'a>(
    given: &'a RequestedProof,
    request: &PresentationRequest,
    questions: &[Question],
    evidence: &mut [Evidence],
    policy: &Policy,
) -> Checked<Vec<Answer<'a>>> {
    let RequestedProof {
        revealed_attrs,
        revealed_attr_groups,
        self_attested_attrs,
        unrevealed_attrs,
        predicates,
    } = given;
    let attributes = revealed_attrs
        .keys()
        .chain(revealed_attr_groups.keys())
        .chain(self_attested_attrs.keys())
        .chain(unrevealed_attrs.keys());
    let mut unasked = attributes
        .filter(|referent| !request.requested_attributes.contains_key(*referent))
        .chain(predicates.keys().filter(|referent| !request.requested_predicates.contains_key(*referent)));
    require!(
        unasked.next().is_none(),
        ReferentUnexpected,
        "The presentation answers a referent that the request does not have"
    );
    let answers = questions.iter().map(|question| {
        read_one(given, question, evidence, policy).map_err(|stop| stop.for_referent(question.referent))
    });
    answers.collect()
}

fn read_one<'a>(
    given: &'a RequestedProof,
    question: &Question,
    evidence: &mut [Evidence],
    policy: &Policy,
) -> Checked<Answer<'a>> {
    let referent = question.wire_referent;
    let (single, group) = (given.revealed_attrs.get(referent), given.revealed_attr_groups.get(referent));
    let found = if question.predicate().is_some() {
        vec![given.predicates.get(referent).map(|entry| Answer::Hidden(entry.sub_proof_index))]
    } else {
        vec![
            single.map(|entry| Answer::Revealed(entry.sub_proof_index)),
            group.map(|entry| Answer::Revealed(entry.sub_proof_index)),
            given.unrevealed_attrs.get(referent).map(|entry| Answer::Hidden(entry.sub_proof_index)),
            given.self_attested_attrs.get(referent).map(|claimed| Answer::SelfAttested(claimed)),
        ]
    };
    let mut found = found.into_iter().flatten();
    let answer =
        found.next().ok_or_else(|| Reason::ReferentMissing.because("The presentation has no answer"))?;
    require!(found.next().is_none(), ReferentUnexpected, "The presentation has more than one answer");
    require!(
        answer.credential().is_none_or(|index| index < evidence.len()),
        SubProofMismatch,
        "The answer names a sub-proof that is not there"
    );

    let Answer::Revealed(index) = answer else { return Ok(answer) };
    match (&question.asks, question.member_of, single, group) {
        (Asks::Attribute(name), Some(names), _, Some(entry)) => {
            return read_member(name, names, entry, &mut evidence[index], policy);
        }
        (Asks::Attribute(name), None, Some(entry), _) => {
            evidence[index].show(name, &entry.raw, Some(&entry.encoded), policy)?
        }
        (Asks::Group(names), _, _, Some(entry)) => {
            let asked: BTreeSet<_> = names.iter().map(|name| normalize(name)).collect();
            let answered: BTreeSet<_> = entry.values.keys().map(|name| normalize(name)).collect();
            require!(
                asked == answered,
                ReferentUnexpected,
                "The group's values are not those that were asked for"
            );
            for (name, value) in &entry.values {
                evidence[index].show(name, &value.raw, Some(&value.encoded), policy)?;
            }
        }
        _ => {
            return Err(
                Reason::ReferentUnexpected.because("`name` is answered by one value, and `names` by a group")
            );
        }
    }
    Ok(answer)
}

/// One attribute of a short-form group. The holder may withhold it by leaving it out of the group's values.
fn read_member(
    name: &str,
    names: &[String],
    group: &RevealedGroup,
    evidence: &mut Evidence,
    policy: &Policy,
) -> Checked<Answer<'static>> {
    let (name, asked) = (normalize(name), names.iter().map(|name| normalize(name)).collect::<BTreeSet<_>>());
    let mut answer = Answer::Hidden(group.sub_proof_index);
    for (given_name, value) in &group.values {
        let normal_name = normalize(given_name);
        require!(
            asked.contains(&normal_name),
            ReferentUnexpected,
            "The group has a value that was not asked for"
        );
        if normal_name == name {
            evidence.show(given_name, &value.raw, Some(&value.encoded), policy)?;
            answer = Answer::Revealed(group.sub_proof_index);
        }
    }
    Ok(answer)
}
