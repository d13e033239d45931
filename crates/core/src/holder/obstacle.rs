//! Why a credential cannot answer a question. No cause holds an attribute's value.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::encoding::normalize;
use crate::error::quote;
use crate::objects::{Question, Value, Values};

/// What stops one credential from answering one question.
#[derive(Serialize)]
pub struct Obstacle {
    cause: Cause,
    message: String,
    /// How many things are wrong, by which a wallet finds the credential that comes nearest.
    faults: usize,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum Cause {
    MissingAttribute {
        attribute: String,
    },
    RestrictionNotMet {
        /// Absent where the restrictions are false whatever their terms say.
        #[serde(skip_serializing_if = "Option::is_none")]
        term: Option<String>,
    },
    ValueNotRevealed {
        attribute: String,
    },
    NotAnInteger {
        attribute: String,
    },
    PredicateNotMet {
        attribute: String,
    },
    BoundTooFar {
        attribute: String,
    },
}

impl Obstacle {
    pub(super) fn new(cause: Cause, faults: usize) -> Self {
        Self { message: cause.to_string(), cause, faults }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&match self {
            Self::MissingAttribute { attribute } => {
                format!("the credential has no attribute {}", quote(attribute))
            }
            Self::RestrictionNotMet { term: None } => "no credential can meet the restrictions".into(),
            Self::RestrictionNotMet { term: Some(term) } => {
                format!("the credential does not meet the restrictions: {} does not hold", quote(term))
            }
            Self::ValueNotRevealed { attribute } => {
                format!(
                    "the restrictions test the value of {}, so that value must also be revealed",
                    quote(attribute)
                )
            }
            Self::NotAnInteger { attribute } => {
                format!("the value of {} is not a 32-bit integer", quote(attribute))
            }
            Self::PredicateNotMet { attribute } => {
                format!("the value of {} does not meet the predicate", quote(attribute))
            }
            Self::BoundTooFar { attribute } => {
                format!("the value of {} is 2^31 or more from the bound", quote(attribute))
            }
        })
    }
}

/// The values that a question is about, under the request's names, or why these values cannot answer it.
pub(super) fn values_for<'a>(
    question: &Question<'a>,
    values: &'a Values,
) -> Result<BTreeMap<&'a String, &'a Value>, Cause> {
    let mut found = BTreeMap::new();
    for name in question.names() {
        let (_, value) = values
            .find(&normalize(name))
            .ok_or_else(|| Cause::MissingAttribute { attribute: name.clone() })?;
        if let Some(predicate) = question.predicate() {
            let attribute = name.clone();
            let Some(integer) = value.encoded.to_i32() else { return Err(Cause::NotAnInteger { attribute }) };
            let distance = predicate.distance(integer);
            if distance < 0 {
                return Err(Cause::PredicateNotMet { attribute });
            }
            // The reference crate would subtract in 32 bits, with a strict bound's step coming last.
            if distance + (predicate.inclusive_bound() - i64::from(predicate.value)).abs() > i32::MAX.into() {
                return Err(Cause::BoundTooFar { attribute });
            }
        }
        found.insert(name, value);
    }
    Ok(found)
}
