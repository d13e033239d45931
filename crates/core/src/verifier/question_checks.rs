//! The answers against the request (rules 7, 8, 10, 11, 14 and 15).

use std::collections::BTreeSet;

use super::answers::Answer;
use super::evidence::{Evidence, PublicObjects};
use super::policy::Policy;
use super::rejection::{Checked, Reason, require};
use crate::encoding::normalize;
use crate::error::quote;
use crate::objects::{Interval, PresentationRequest, Question};
use crate::restrictions::{Facts, Key, Known, Term};

pub(super) fn check_all(
    request: &PresentationRequest,
    questions: &[Question],
    answers: &[Answer],
    evidence: &[Evidence],
    objects: &PublicObjects,
    policy: &Policy,
) -> Checked<()> {
    for (question, answer) in questions.iter().zip(answers) {
        let checked = match answer.credential() {
            Some(index) => check_source(question, &evidence[index], objects)
                .and_then(|()| check_revealed(question, answer, policy))
                .map_err(|stop| stop.for_credential(index)),
            None => check_self_attested(question),
        };
        checked.map_err(|stop| stop.for_referent(question.referent))?;
    }
    check_together(request, questions, answers, evidence)
}

/// Whether one credential can answer one question.
pub(super) fn check_source(question: &Question, evidence: &Evidence, objects: &PublicObjects) -> Checked<()> {
    for name in question.names() {
        require!(
            evidence.definition.value.primary.has_attribute(&normalize(name)),
            AttributeMissing,
            "The credential has no attribute {}",
            quote(name)
        );
    }
    let proven =
        question.predicate().is_none_or(|asked| evidence.proof.predicates().any(|proven| proven == asked));
    require!(proven, PredicateMismatch, "The proof does not hold the predicate that was asked");
    if let Some(interval) = question.interval.filter(|_| evidence.is_revocable()) {
        check_interval(interval, evidence, objects)?;
    }
    check_restrictions(question, evidence)
}

/// What no single answer shows: that each sub-proof says exactly what was asked of it.
fn check_together(
    request: &PresentationRequest,
    questions: &[Question],
    answers: &[Answer],
    evidence: &[Evidence],
) -> Checked<()> {
    let pairs = || questions.iter().zip(answers);
    for (index, one) in evidence.iter().enumerate() {
        let own: Vec<_> = pairs().filter(|(_, answer)| answer.credential() == Some(index)).collect();
        check_nothing_spare(one, &own).map_err(|stop| stop.for_credential(index))?;
    }
    for referents in request.credential_sets() {
        let mut first = None;
        for (question, answer) in pairs().filter(|(question, _)| question.is_among(referents)) {
            check_same_credential(answer, first.get_or_insert(*answer))
                .map_err(|stop| stop.for_referent(question.referent))?;
        }
    }
    Ok(())
}

fn check_same_credential(answer: &Answer, first: &Answer) -> Checked<()> {
    require!(answer.credential().is_some(), NotSameCredential, "The answer must come from a credential");
    require!(
        answer.credential() == first.credential(),
        NotSameCredential,
        "The answers must come from one credential, and separate sub-proofs cannot show that they do"
    );
    Ok(())
}

fn check_nothing_spare(evidence: &Evidence, own: &[(&Question, &Answer)]) -> Checked<()> {
    require!(!own.is_empty(), SubProofMismatch, "A sub-proof answers no referent");
    let mut asked: BTreeSet<_> = own.iter().filter_map(|(question, _)| question.predicate()).collect();
    require!(
        evidence.proof.predicates().all(|proven| asked.remove(proven)),
        PredicateMismatch,
        "A sub-proof holds a predicate that was not asked of it"
    );
    let revealing = own.iter().filter(|(_, answer)| matches!(answer, Answer::Revealed(_)));
    let wanted: BTreeSet<_> =
        revealing.flat_map(|(question, _)| question.names()).map(|name| normalize(name)).collect();
    require!(
        evidence.proof.revealed().keys().eq(&wanted),
        UnrequestedDisclosure,
        "A sub-proof reveals a value that was not asked of it"
    );
    Ok(())
}

fn check_revealed(question: &Question, answer: &Answer, policy: &Policy) -> Checked<()> {
    let is_withheld = question.predicate().is_none() && matches!(answer, Answer::Hidden(_));
    require!(!(is_withheld && policy.reject_withheld), AttributeWithheld, "The value is withheld");
    Ok(())
}

fn check_self_attested(question: &Question) -> Checked<()> {
    require!(
        question.allows_self_attestation(),
        SelfAttestationNotAllowed,
        "The answer must come from a credential"
    );
    Ok(())
}

fn check_interval(
    Interval { from, to }: Interval,
    evidence: &Evidence,
    objects: &PublicObjects,
) -> Checked<()> {
    let missing = || {
        Reason::RevocationProofMissing
            .because("The credential is revocable, but there is no proof that it is not revoked")
    };
    let revocation = evidence.revocation.as_ref().ok_or_else(missing)?;
    let timestamp = revocation.timestamp;
    require!(
        to.is_none_or(|to| timestamp <= to),
        TimestampOutOfRange,
        "The proof is for time {timestamp}, after the interval"
    );
    let in_force_at = |from: u64| {
        let mut entries = objects.still_in_force.iter();
        entries.any(|entry| {
            entry.at == from
                && entry.since <= revocation.list_timestamp
                && entry.registry_id == revocation.registry_id
        })
    };
    require!(
        from.is_none_or(|from| timestamp >= from || in_force_at(from)),
        TimestampOutOfRange,
        "The proof is for the list of time {timestamp}, which is not known to be in force when the interval starts"
    );
    Ok(())
}

fn check_restrictions(question: &Question, evidence: &Evidence) -> Checked<()> {
    let attribute = |name: &str| match evidence.shown.get(name) {
        Some(shown) if shown.raw_proven => Known::Is((shown.raw.as_str(), shown.encoded)),
        _ if evidence.definition.value.primary.has_attribute(name) => Known::Hidden,
        _ => Known::Absent,
    };
    let facts = Facts {
        schema_id: &evidence.ids.schema_id,
        schema_issuer_id: &evidence.schema.issuer_id,
        schema_name: &evidence.schema.name,
        schema_version: &evidence.schema.version,
        issuer_id: &evidence.definition.issuer_id,
        definition_id: &evidence.ids.cred_def_id,
        registry: match &evidence.revocation {
            Some(revocation) => Known::Is(revocation.registry_id),
            None if evidence.is_revocable() => Known::Hidden,
            None => Known::Absent,
        },
        attribute: &attribute,
        own_search: false,
    };
    let Some(restrictions) = question.restrictions else { return Ok(()) };
    require!(
        restrictions.are_met_by(&facts),
        RestrictionNotMet,
        "The credential is not shown to meet the restrictions{}",
        restrictions.failing_terms(&facts).first().map(|term| explain(term, &facts)).unwrap_or_default()
    );
    Ok(())
}

fn explain(term: &Term, facts: &Facts) -> String {
    let why = match &term.key {
        Key::Value(name) if matches!((facts.attribute)(name), Known::Hidden) => {
            "needs that value to be revealed"
        }
        Key::Registry if matches!(facts.registry, Known::Hidden) => "needs a non-revocation proof",
        Key::Unknown => "is not a known key",
        _ => "does not hold",
    };
    format!(": {} {why}", quote(&term.spelling))
}
