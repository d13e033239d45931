//! Restrictions and wallet searches: the Wallet Query Language, over what is known of one credential.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value as Json};

use crate::crypto::Number;
use crate::encoding::{encodes, normalize, read_integer};
use crate::error::ensure;
use crate::{Code, Error, Result, ids};

/// A parsed query, which is written back as it was given.
#[derive(Deserialize)]
#[serde(try_from = "Json")]
pub struct Restrictions {
    json: Json,
    pub(crate) query: Query,
}

pub(crate) enum Query {
    All(Vec<Query>),
    Any(Vec<Query>),
    Not(Box<Query>),
    Term(Key, Test),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Key {
    SchemaId,
    SchemaIssuer,
    SchemaName,
    SchemaVersion,
    Issuer,
    Definition,
    Registry,
    Marker(String),
    Value(String),
    Unknown,
}

pub(crate) enum Test {
    OneOf(Vec<String>),
    /// True if the value compares to the text in one of these ways.
    Compares(&'static [Ordering], String),
    Like(String),
}

/// What is known of a credential.
pub(crate) struct Facts<'a> {
    pub schema_id: &'a str,
    pub schema_issuer_id: &'a str,
    pub schema_name: &'a str,
    pub schema_version: &'a str,
    pub issuer_id: &'a str,
    pub definition_id: &'a str,
    pub registry: Known<&'a str>,
    /// Looks up a normalised name.
    pub attribute: &'a dyn Fn(&str) -> Known<(&'a str, &'a Number)>,
    /// Ranges and patterns read a value's spelling, which is not signed, so only a wallet's own search has them.
    pub own_search: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Known<T> {
    Absent,
    Hidden,
    Is(T),
}

impl Restrictions {
    /// Whether they restrict nothing. Deployed agents write that as `[]`, `{}` or `{"$or": []}`.
    pub fn is_empty(&self) -> bool {
        self.query.is_always_true()
    }

    /// How many terms they have, for the limit.
    pub fn size(&self) -> usize {
        self.query.size()
    }

    /// Whether the facts are known to meet them.
    pub(crate) fn are_met_by(&self, facts: &Facts) -> bool {
        self.query.evaluate(facts) == Some(true)
    }

    /// Whether any term is about the revocation registry.
    pub(crate) fn mention_registry(&self) -> bool {
        self.query.mentions(&Key::Registry)
    }
}

impl Query {
    /// `None` stands for "cannot be told", which no negation turns into true.
    fn evaluate(&self, facts: &Facts) -> Option<bool> {
        let settle = |parts: &[Query], decisive: bool| {
            let mut outcome = Some(!decisive);
            for part in parts {
                match part.evaluate(facts) {
                    Some(value) if value == decisive => return Some(decisive),
                    Some(_) => {}
                    None => outcome = None,
                }
            }
            outcome
        };
        match self {
            Self::All(parts) => settle(parts, false),
            Self::Any(parts) => settle(parts, true),
            Self::Not(inner) => inner.evaluate(facts).map(|value| !value),
            Self::Term(key, test) => evaluate_term(key, test, facts),
        }
    }

    fn is_always_true(&self) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(Self::is_always_true),
            Self::Any(parts) => !parts.is_empty() && parts.iter().all(Self::is_always_true),
            Self::Not(_) | Self::Term(..) => false,
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum::<usize>().max(1),
            Self::Not(inner) => inner.size(),
            Self::Term(_, Test::OneOf(options)) => options.len().max(1),
            Self::Term(..) => 1,
        }
    }

    fn mentions(&self, wanted: &Key) -> bool {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.mentions(wanted)),
            Self::Not(inner) => inner.mentions(wanted),
            Self::Term(key, _) => key == wanted,
        }
    }
}

fn evaluate_term(key: &Key, test: &Test, facts: &Facts) -> Option<bool> {
    let apply = |text: &str, equals: &dyn Fn(&str) -> bool| match test {
        Test::OneOf(options) => Some(options.iter().any(|option| equals(option))),
        Test::Compares(allowed, bound) => facts.own_search.then(|| allowed.contains(&compare(text, bound))),
        Test::Like(pattern) => facts.own_search.then(|| is_like(text, pattern)),
    };
    let id_on = |id: &str, network| {
        let equal = apply(id, &|option| ids::same(id, option) && ids::may_be_on(option, network))?;
        // The holder spells the id, so another spelling of an excluded one must not count as different.
        (equal || apply(id, &|option| ids::share_web_content(id, option)) == Some(false)).then_some(equal)
    };
    let id = |id: &str| id_on(id, None);
    let issuers_id = |id: &str| id_on(id, ids::named_network(&[facts.definition_id, facts.issuer_id]));
    let text = |text: &str| apply(text, &|option| text == option);
    match key {
        Key::SchemaId => id(facts.schema_id),
        Key::SchemaIssuer => id(facts.schema_issuer_id),
        Key::SchemaName => text(facts.schema_name),
        Key::SchemaVersion => text(facts.schema_version),
        Key::Issuer => issuers_id(facts.issuer_id),
        Key::Definition => issuers_id(facts.definition_id),
        Key::Registry => match facts.registry {
            Known::Is(registry_id) => issuers_id(registry_id),
            Known::Absent => Some(false),
            Known::Hidden => None,
        },
        Key::Marker(name) => {
            let well_formed = matches!(test, Test::OneOf(options) if options == &["1"]);
            well_formed.then(|| !matches!((facts.attribute)(name), Known::Absent))
        }
        // Equality is of the signed number, so that respelling 7 as 007 changes nothing.
        Key::Value(name) => match (facts.attribute)(name) {
            Known::Is((raw, encoded)) => apply(raw, &|option| encodes(option, encoded)),
            Known::Absent if facts.own_search => Some(false),
            Known::Absent | Known::Hidden => None,
        },
        Key::Unknown => None,
    }
}

fn compare(text: &str, bound: &str) -> Ordering {
    read_integer(text)
        .zip(read_integer(bound))
        .map_or_else(|| text.cmp(bound), |(value, bound)| value.cmp(&bound))
}

/// `%` stands for any run of characters.
fn is_like(text: &str, pattern: &str) -> bool {
    let mut pieces = pattern.split('%');
    let Some(rest) = pieces.next().and_then(|first| text.strip_prefix(first)) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    pieces
        .try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))
        .is_some_and(|rest| rest.ends_with(last))
}

impl TryFrom<Json> for Restrictions {
    type Error = Error;

    fn try_from(json: Json) -> Result<Self> {
        let empty_or = json
            .as_object()
            .is_some_and(|map| map.len() == 1 && map.get("$or") == Some(&Json::Array(vec![])));
        let query = match &json {
            _ if empty_or => Query::All(vec![]),
            Json::Array(entries) if entries.is_empty() => Query::All(vec![]),
            Json::Array(entries) => Query::Any(entries.iter().map(parse_list_entry).collect::<Result<_>>()?),
            other => parse_query(other)?,
        };
        Ok(Self { json, query })
    }
}

impl Serialize for Restrictions {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.json.serialize(serializer)
    }
}

/// Old agents write every key of a list's entry, with `null` for those that they do not restrict.
fn parse_list_entry(json: &Json) -> Result<Query> {
    parse_fields(as_object(json)?.iter().filter(|(_, value)| !value.is_null()))
}

fn parse_query(json: &Json) -> Result<Query> {
    parse_fields(as_object(json)?.iter())
}

fn parse_fields<'a>(fields: impl Iterator<Item = (&'a String, &'a Json)>) -> Result<Query> {
    let parts = fields.map(|(key, value)| match key.as_str() {
        "$and" => Ok(Query::All(as_array(value)?.iter().map(parse_query).collect::<Result<_>>()?)),
        "$or" => Ok(Query::Any(as_array(value)?.iter().map(parse_query).collect::<Result<_>>()?)),
        "$not" => Ok(Query::Not(Box::new(parse_query(value)?))),
        _ => parse_term(parse_key(key), value),
    });
    Ok(Query::All(parts.collect::<Result<_>>()?))
}

fn parse_term(key: Key, json: &Json) -> Result<Query> {
    use Ordering::{Equal, Greater, Less};
    let Json::Object(operators) = json else {
        return Ok(Query::Term(key, Test::OneOf(vec![as_text(json)?])));
    };
    ensure!(!operators.is_empty(), Malformed, "a restriction has no operator");
    let parts = operators.iter().map(|(operator, operand)| {
        let test = match operator.as_str() {
            "$neq" => {
                return Ok(Query::Not(Box::new(Query::Term(
                    key.clone(),
                    Test::OneOf(vec![as_text(operand)?]),
                ))));
            }
            "$in" => Test::OneOf(as_array(operand)?.iter().map(as_text).collect::<Result<_>>()?),
            "$gt" => Test::Compares(&[Greater], as_text(operand)?),
            "$gte" => Test::Compares(&[Greater, Equal], as_text(operand)?),
            "$lt" => Test::Compares(&[Less], as_text(operand)?),
            "$lte" => Test::Compares(&[Less, Equal], as_text(operand)?),
            "$like" => Test::Like(as_text(operand)?),
            _ => return Err(Code::Malformed.because("a restriction has an unknown operator")),
        };
        Ok(Query::Term(key.clone(), test))
    });
    Ok(Query::All(parts.collect::<Result<_>>()?))
}

fn parse_key(key: &str) -> Key {
    match key {
        "schema_id" => Key::SchemaId,
        "schema_issuer_did" | "schema_issuer_id" => Key::SchemaIssuer,
        "schema_name" => Key::SchemaName,
        "schema_version" => Key::SchemaVersion,
        "issuer_did" | "issuer_id" => Key::Issuer,
        "cred_def_id" => Key::Definition,
        "rev_reg_id" => Key::Registry,
        _ => match key.strip_prefix("attr::").and_then(|rest| rest.rsplit_once("::")) {
            Some((name, "marker")) => Key::Marker(normalize(name)),
            Some((name, "value")) => Key::Value(normalize(name)),
            _ => Key::Unknown,
        },
    }
}

fn as_object(json: &Json) -> Result<&Map<String, Json>> {
    json.as_object().ok_or_else(|| Code::Malformed.because("a restriction must be an object"))
}

fn as_array(json: &Json) -> Result<&Vec<Json>> {
    json.as_array().ok_or_else(|| Code::Malformed.because("`$and`, `$or` and `$in` take a list"))
}

fn as_text(json: &Json) -> Result<String> {
    json.as_str()
        .map(String::from)
        .ok_or_else(|| Code::Malformed.because("a restriction's value must be a string"))
}
