//! Restrictions and wallet searches: the Wallet Query Language, over what is known of one credential.

mod evaluate;
mod parse;
mod query;
mod tautology;

use evaluate::evaluate_term;
pub(crate) use evaluate::{Facts, Known};
pub(crate) use query::{Key, Query, Term, Test};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value as Json;

use crate::{Error, Result};

/// A parsed query, which is written back as it was given.
#[derive(Deserialize)]
#[serde(try_from = "Json")]
pub struct Restrictions {
    json: Json,
    pub(crate) query: Query,
}

impl Restrictions {
    /// Whether they are a deployed way to write "no restrictions", such as `[]`, `{}` or `{"$or": []}`.
    pub fn is_empty(&self) -> bool {
        parse::says_unrestricted(&self.json)
    }

    /// Whether, read as they are written, any credential would meet them.
    pub fn are_always_true(&self) -> Result<bool> {
        Ok(tautology::is_always_true(&parse::parse(&self.json)?))
    }

    /// How many terms they have, for the limit.
    pub fn size(&self) -> usize {
        self.query.size()
    }

    /// Whether the facts are known to meet them.
    pub(crate) fn are_met_by(&self, facts: &Facts) -> bool {
        self.query.evaluate(&|term| evaluate_term(term, facts)) == Some(true)
    }

    /// The terms that fail in the alternative that the facts come nearest to meeting.
    pub(crate) fn failing_terms(&self, facts: &Facts) -> Vec<&Term> {
        let fits = |term: &Term, wanted| evaluate_term(term, facts) == Some(wanted);
        self.query.shortfall(true, &fits).unwrap_or_default()
    }

    /// A term without which they cannot be met, on a value that is not among the normalised names `revealed`.
    pub(crate) fn term_on_hidden_value(&self, revealed: &[String]) -> Option<&Term> {
        let can_be_told = |term: &Term, _| !matches!(&term.key, Key::Value(name) if !revealed.contains(name));
        self.query.shortfall(true, &can_be_told)?.first().copied()
    }

    /// Whether any term is about the revocation registry.
    pub(crate) fn mention_registry(&self) -> bool {
        self.query.terms().iter().any(|term| term.key == Key::Registry)
    }
}

impl TryFrom<Json> for Restrictions {
    type Error = Error;

    fn try_from(json: Json) -> Result<Self> {
        let mut query = parse::parse(&json)?;
        query.drop_blanks(false);
        Ok(Self { json, query })
    }
}

impl Serialize for Restrictions {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.json.serialize(serializer)
    }
}
