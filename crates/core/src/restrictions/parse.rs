//! Reads a query from JSON.

use std::cmp::Ordering;

use serde_json::{Map, Value as Json};

use super::query::{Key, Query, Term, Test};
use crate::encoding::normalize;
use crate::error::{ensure, quote};
use crate::{Code, Result};

/// The query exactly as it is written, blank alternatives included.
pub(super) fn parse(json: &Json) -> Result<Query> {
    match json {
        _ if says_unrestricted(json) => Ok(Query::All(vec![])),
        Json::Array(entries) => Ok(Query::Any(entries.iter().map(parse_list_entry).collect::<Result<_>>()?)),
        other => parse_query(other),
    }
}

/// Whether it is one of the ways in which deployed agents write "no restrictions": `{}`, an empty `$or` or `$and`,
/// or a list whose entries, if it has any, are blank.
pub(super) fn says_unrestricted(json: &Json) -> bool {
    let is_blank_entry = |entry: &Json| entry.as_object().is_some_and(|map| map.values().all(Json::is_null));
    let is_empty_operator = |(key, value): (&String, &Json)| {
        matches!(key.as_str(), "$or" | "$and") && value.as_array().is_some_and(Vec::is_empty)
    };
    match json {
        Json::Array(entries) => entries.iter().all(is_blank_entry),
        Json::Object(fields) => fields.len() <= 1 && fields.iter().all(is_empty_operator),
        _ => false,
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
        _ => parse_term(key, value),
    });
    Ok(Query::All(parts.collect::<Result<_>>()?))
}

fn parse_term(key: &str, json: &Json) -> Result<Query> {
    use Ordering::{Equal, Greater, Less};
    let term = |test| Query::Term(Term { key: parse_key(key), spelling: key.into(), test });
    let text = |json: &Json| {
        let not_text = || {
            Code::Malformed.because(format!("the value of the restriction {} must be a string", quote(key)))
        };
        json.as_str().map(String::from).ok_or_else(not_text)
    };
    let Json::Object(operators) = json else { return Ok(term(Test::OneOf(vec![text(json)?]))) };
    ensure!(!operators.is_empty(), Malformed, "the restriction {} has no operator", quote(key));
    let parts = operators.iter().map(|(operator, operand)| {
        Ok(match operator.as_str() {
            "$neq" => Query::Not(Box::new(term(Test::OneOf(vec![text(operand)?])))),
            "$in" => term(Test::OneOf(as_array(operand)?.iter().map(text).collect::<Result<_>>()?)),
            "$gt" => term(Test::Compares(&[Greater], text(operand)?)),
            "$gte" => term(Test::Compares(&[Greater, Equal], text(operand)?)),
            "$lt" => term(Test::Compares(&[Less], text(operand)?)),
            "$lte" => term(Test::Compares(&[Less, Equal], text(operand)?)),
            "$like" => term(Test::Like(text(operand)?)),
            _ => {
                return Err(Code::Malformed
                    .because(format!("the restriction {} has an unknown operator", quote(key))));
            }
        })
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
