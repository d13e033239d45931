//! What verification gives back.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::answers::Answer;
use super::evidence::Evidence;
use crate::Error;
use crate::crypto::Number;
use crate::encoding::normalize;
use crate::error::{codes, quote};
use crate::objects::{Asks, Comparison, Question};

/// What was proven, or why nothing was.
pub type Verdict = Result<Proven, Rejection>;

codes! {
    /// The check that a presentation failed.
    Reason {
        SubProofMismatch = "SUB_PROOF_MISMATCH",
        UnknownObject = "UNKNOWN_OBJECT",
        IdMismatch = "ID_MISMATCH",
        InvalidKey = "INVALID_KEY",
        NumberOutOfRange = "NUMBER_OUT_OF_RANGE",
        InvalidGroupElement = "INVALID_GROUP_ELEMENT",
        CommitmentMismatch = "COMMITMENT_MISMATCH",
        PredicateNotBound = "PREDICATE_NOT_BOUND",
        LinkSecretMismatch = "LINK_SECRET_MISMATCH",
        LegacyRevocationProof = "LEGACY_REVOCATION_PROOF",
        ReferentMissing = "REFERENT_MISSING",
        ReferentUnexpected = "REFERENT_UNEXPECTED",
        PredicateMismatch = "PREDICATE_MISMATCH",
        ValueMismatch = "VALUE_MISMATCH",
        RawValueMismatch = "RAW_VALUE_MISMATCH",
        AttributeMissing = "ATTRIBUTE_MISSING",
        UnrequestedDisclosure = "UNREQUESTED_DISCLOSURE",
        SelfAttestationNotAllowed = "SELF_ATTESTATION_NOT_ALLOWED",
        RestrictionNotMet = "RESTRICTION_NOT_MET",
        NotSameCredential = "NOT_SAME_CREDENTIAL",
        ClaimMismatch = "CLAIM_MISMATCH",
        ChallengeMismatch = "CHALLENGE_MISMATCH",
        RevocationProofMissing = "REVOCATION_PROOF_MISSING",
        RevocationProofUnexpected = "REVOCATION_PROOF_UNEXPECTED",
        TimestampOutOfRange = "TIMESTAMP_OUT_OF_RANGE",
        InvalidProof = "INVALID_PROOF",
    }
}

impl Serialize for Reason {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

/// Why a presentation proves nothing. The message never holds an attribute's value.
#[derive(Debug, Serialize)]
pub struct Rejection {
    /// The failed check.
    pub code: Reason,
    /// The same for people.
    pub message: String,
    /// The referent that it failed for, if it is about one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub referent: Option<String>,
    /// The sub-proof that it failed for, if it is about one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub credential: Option<usize>,
}

pub(super) enum Stop {
    Rejected(Rejection),
    Failed(Error),
}

pub(super) type Checked<T> = Result<T, Stop>;

impl Reason {
    pub(super) fn because(self, message: impl Into<String>) -> Stop {
        Stop::Rejected(Rejection { code: self, message: message.into(), referent: None, credential: None })
    }
}

impl Stop {
    pub fn for_referent(mut self, referent: &str) -> Self {
        if let Self::Rejected(rejection) = &mut self {
            rejection.message = format!("{} (referent {})", rejection.message, quote(referent));
            rejection.referent = Some(referent.into());
        }
        self
    }

    pub fn for_credential(mut self, index: usize) -> Self {
        if let Self::Rejected(rejection) = &mut self {
            rejection.credential = Some(index);
        }
        self
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Rejects the presentation unless the condition holds. Every check of the verifier is one of these, except where
/// something is missing without which it could not go on.
macro_rules! require {
    ($condition:expr, $reason:ident, $($message:tt)+) => {
        if !$condition {
            return Err($crate::verifier::Reason::$reason.because(format!($($message)+)));
        }
    };
}
pub(super) use require;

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
    NotRevoked { registry_id: String, at: u64, list_timestamp: u64 },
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
                // The holder chooses an integer's spelling, and `parseInt` would read 1_999 as 1.
                let is_integer = shown.raw_proven && shown.encoded.to_i32().is_some();
                Self::Revealed {
                    name,
                    value: if is_integer { shown.raw.replace('_', "") } else { shown.raw.clone() },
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
