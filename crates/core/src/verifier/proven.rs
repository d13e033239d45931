//! What a verified presentation proves.

use std::collections::BTreeMap;

use serde::Serialize;

use super::answers::Answer;
use super::evidence::Evidence;
use super::proof_checks::is_tightly_bound;
use crate::crypto::Number;
use crate::encoding::{normalize, plain_integer};
use crate::objects::{Asks, Comparison, Question};

/// What a verified presentation proves, and nothing else.
#[derive(Default, Serialize)]
pub struct Proven {
    attributes: BTreeMap<String, Attribute>,
    groups: BTreeMap<String, BTreeMap<String, Attribute>>,
    predicates: BTreeMap<String, ProvenPredicate>,
    credentials: Vec<ProvenCredential>,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "kebab-case", rename_all_fields = "camelCase")]
enum Attribute {
    Revealed { name: String, value: String, encoded: Number, raw_proven: bool, credential: usize },
    Withheld { name: String, credential: usize },
    SelfAttested { name: String, claimed: String },
}

#[derive(Serialize)]
struct ProvenPredicate {
    name: String,
    operator: Comparison,
    bound: i32,
    credential: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ProvenCredential {
    issuer_id: String,
    schema_id: String,
    definition_id: String,
    revocation: Revocation,
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "kebab-case", rename_all_fields = "camelCase")]
enum Revocation {
    Irrevocable,
    NotChecked,
    NotRevoked { registry_id: String, at: u64, list_timestamp: u64, binding: Binding },
}

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
enum Binding {
    Tight,
    Loose,
}

impl Proven {
    pub(super) fn new(questions: &[Question], answers: &[Answer], evidence: &[Evidence], now: u64) -> Self {
        let mut proven = Self::default();
        let mut latest_from = vec![0; evidence.len()];
        for (question, answer) in questions.iter().zip(answers) {
            let referent = question.referent.to_owned();
            let attribute = |name: &String| Attribute::new(name, answer, evidence);
            match (&question.asks, answer.credential()) {
                (Asks::Attribute(name), _) => drop(proven.attributes.insert(referent, attribute(name))),
                (Asks::Group(names), _) => {
                    proven
                        .groups
                        .insert(referent, names.iter().map(|name| (name.clone(), attribute(name))).collect());
                }
                (Asks::Predicate(asked, _), credential) => {
                    proven.predicates.extend(credential.map(|credential| {
                        (
                            referent,
                            ProvenPredicate {
                                name: asked.name.clone(),
                                operator: asked.p_type,
                                bound: asked.p_value,
                                credential,
                            },
                        )
                    }))
                }
            }
            if let Some((credential, from)) =
                answer.credential().zip(question.interval.and_then(|interval| interval.from))
            {
                latest_from[credential] = latest_from[credential].max(from.min(now));
            }
        }
        proven.credentials =
            evidence.iter().zip(latest_from).map(|(one, from)| ProvenCredential::new(one, from)).collect();
        proven
    }
}

impl Attribute {
    fn new(name: &str, answer: &Answer, evidence: &[Evidence]) -> Self {
        let name = name.to_owned();
        match *answer {
            Answer::SelfAttested(claimed) => Self::SelfAttested { name, claimed: claimed.into() },
            Answer::Hidden(credential) => Self::Withheld { name, credential },
            Answer::Revealed(credential) => {
                let shown = &evidence[credential].shown[&normalize(&name)];
                // The holder chooses an integer's spelling, and JavaScript reads only the plain one rightly.
                let is_integer = shown.raw_proven && shown.encoded.to_i32().is_some();
                Self::Revealed {
                    name,
                    value: plain_integer(&shown.raw)
                        .filter(|_| is_integer)
                        .unwrap_or_else(|| shown.raw.clone()),
                    encoded: shown.encoded.clone(),
                    raw_proven: shown.raw_proven,
                    credential,
                }
            }
        }
    }
}

impl ProvenCredential {
    fn new(evidence: &Evidence, from: u64) -> Self {
        // The proof's own timestamp is not signed. What is known is that its list was in force at `from`, or began later.
        let revocation = match &evidence.revocation {
            Some(checked) => Revocation::NotRevoked {
                registry_id: checked.registry_id.into(),
                at: checked.list_timestamp.max(from),
                list_timestamp: checked.list_timestamp,
                binding: if is_tightly_bound(evidence.proof) { Binding::Tight } else { Binding::Loose },
            },
            None if evidence.is_revocable() => Revocation::NotChecked,
            None => Revocation::Irrevocable,
        };
        Self {
            issuer_id: evidence.definition.issuer_id.clone(),
            schema_id: evidence.ids.schema_id.clone(),
            definition_id: evidence.ids.cred_def_id.clone(),
            revocation,
        }
    }
}
