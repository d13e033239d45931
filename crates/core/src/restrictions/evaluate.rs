//! Whether one credential meets one term.

use std::cmp::Ordering;

use super::query::{Key, Term, Test};
use crate::crypto::Number;
use crate::encoding::{encodes, read_integer};
use crate::ids;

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

/// `None` stands for "cannot be told".
pub(super) fn evaluate_term(Term { key, test, .. }: &Term, facts: &Facts) -> Option<bool> {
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
