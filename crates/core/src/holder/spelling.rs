//! How a presentation spells what is not signed. An issuer can spell a name, an integer or an id in its own way
//! for each holder, so nothing goes out as the credential has it unless every holder's would read the same.

use serde::Deserialize;

use crate::encoding::{encodes, normalize};
use crate::objects::{Credential, CredentialDefinition, Question, Value};
use crate::restrictions::{Key, Query, Term, Test};
use crate::{Result, ids};

/// What the caller knows about the published spellings.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Spelling {
    /// The schema's names, to be used in place of the request's.
    pub names: Vec<String>,
    /// The schema's id, in place of the credential's.
    pub schema_id: Option<String>,
    /// The definition's id, in place of the credential's.
    pub definition_id: Option<String>,
    /// The registry's id, in place of the credential's.
    pub registry_id: Option<String>,
    /// Whether an integer keeps the issuer's plus sign and leading zeros.
    pub keep_padding: bool,
}

impl Spelling {
    /// A value as it is revealed in answer to `questions`.
    pub(crate) fn value(&self, name: &str, value: &Value, questions: &[&Question]) -> Value {
        let key = Key::Value(normalize(name));
        let mut restrictions = questions.iter().filter_map(|question| question.restrictions);
        // Other verifiers compare a restriction with the text, and the request's own spelling tells it nothing.
        let asked = restrictions.find_map(|restrictions| spelling_in(&restrictions.query, &key, value));
        let raw = match asked {
            Some(text) => text.into(),
            None => self.plain(value),
        };
        Value { raw, encoded: value.encoded.clone() }
    }

    /// The shortest text for a signed integer. Text is fixed by its hash, and a private encoding cannot be respelled.
    pub fn plain(&self, value: &Value) -> String {
        let kept = self.keep_padding && value.raw.parse::<i32>().is_ok();
        let integer = value.encoded.to_i32().filter(|_| !kept && value.is_consistent());
        integer.map_or_else(|| value.raw.clone(), |integer| integer.to_string())
    }

    /// An attribute's name as the schema, or else the first of `questions` to ask for it, spells it.
    pub(crate) fn name<'a>(&'a self, normal_name: &'a str, questions: &[&Question<'a>]) -> &'a str {
        let mut names = self.names.iter().chain(questions.iter().flat_map(|question| question.names()));
        names.find(|name| normalize(name) == normal_name).map_or(normal_name, String::as_str)
    }

    /// The ids of the schema, the definition and the registry.
    pub(crate) fn ids(
        &self,
        credential: &Credential,
        definition: &CredentialDefinition,
    ) -> Result<(String, String, Option<String>)> {
        let definition_id = self.definition_id.as_ref().unwrap_or(&credential.cred_def_id);
        let registry_id = self.registry_id.as_ref().or(credential.rev_reg_id.as_ref());
        let schema_id =
            self.schema_id.as_ref().unwrap_or_else(|| schema_id(credential, definition_id, definition));
        for id in [schema_id, definition_id].into_iter().chain(registry_id) {
            crate::limits::check_name(id, "an id")?;
        }
        Ok((schema_id.clone(), definition_id.clone(), registry_id.cloned()))
    }
}

/// The published definition's word for its schema, unless that is a sequence number, or an Indy id that the
/// credential spells in the style of the definition's own.
fn schema_id<'a>(
    credential: &'a Credential,
    definition_id: &str,
    definition: &'a CredentialDefinition,
) -> &'a String {
    let (issued, published) = (&credential.schema_id, &definition.schema_id);
    let in_style =
        ids::same(issued, published) && ids::indy_network(issued) == ids::indy_network(definition_id);
    if in_style || published.parse::<u64>().is_ok() { issued } else { published }
}

fn spelling_in<'a>(query: &'a Query, wanted: &Key, value: &Value) -> Option<&'a str> {
    match query {
        Query::All(parts) | Query::Any(parts) => {
            parts.iter().find_map(|part| spelling_in(part, wanted, value))
        }
        Query::Term(Term { key, test: Test::OneOf(options), .. })
            if key == wanted && value.encoded.to_i32().is_some() =>
        {
            options.iter().map(String::as_str).find(|option| encodes(option, &value.encoded))
        }
        _ => None,
    }
}
