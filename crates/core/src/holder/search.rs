//! Finding credentials in a wallet. A store narrows by tags; each candidate is then tested exactly.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::obstacle::{Cause, Obstacle, values_for};
use super::ranges;
use crate::encoding::{encode, normalize, read_integer};
use crate::objects::{Interval, PresentationRequest, Question, Values};
use crate::restrictions::{Facts, Key, Known, Query, Restrictions, Term, Test};
use crate::{Result, ids, json, limits};

/// Past this many alternatives, a condition is left to the exact test.
const MOST_PLANS: usize = 64;
/// So is what would take a plan past this many tags, or bytes. Alternatives multiply whatever they share.
const MOST_PLAN_TAGS: usize = 16;
const MOST_PLAN_BYTES: usize = 1024;

/// What a wallet knows of one credential, without its signature.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    schema_id: String,
    schema_issuer_id: String,
    schema_name: String,
    schema_version: String,
    issuer_id: String,
    definition_id: String,
    registry_id: Option<String>,
    values: Values,
}

/// Who judges a credential: its own wallet, or a verifier who is shown the values of these normalised names.
#[derive(Clone, Copy)]
enum Reader<'a> {
    Wallet,
    Verifier(&'a [String]),
}

impl Summary {
    /// The tags to store it under. They are part of the stored format.
    pub fn tags(&self) -> Vec<String> {
        let fields = [
            (Key::SchemaId, &self.schema_id),
            (Key::SchemaIssuer, &self.schema_issuer_id),
            (Key::SchemaName, &self.schema_name),
            (Key::SchemaVersion, &self.schema_version),
            (Key::Issuer, &self.issuer_id),
            (Key::Definition, &self.definition_id),
        ];
        let fields = fields.into_iter().chain(self.registry_id.as_ref().map(|id| (Key::Registry, id)));
        let attributes = self.values.0.iter().flat_map(|(name, value)| {
            [(Key::Marker(normalize(name)), &value.raw), (Key::Value(normalize(name)), &value.raw)]
        });
        let mut tags: Vec<_> = fields.chain(attributes).filter_map(|(key, text)| tag(&key, text)).collect();
        for (name, value) in &self.values.0 {
            if let Some(integer) = value.encoded.to_i32() {
                tags.extend(ranges::tags_of(&normalize(name), integer));
            }
        }
        tags
    }

    /// Whether it matches the wallet's own search.
    pub fn matches(&self, query: &Restrictions) -> bool {
        self.with_facts(Reader::Wallet, |facts| query.are_met_by(facts))
    }

    /// Why it cannot answer a question, if it cannot. `shown` holds the names that its sub-proof will reveal.
    pub fn obstacle(&self, question: &Question, shown: &[String]) -> Option<Obstacle> {
        let shown: Vec<_> = shown.iter().map(|name| normalize(name)).collect();
        let unmet = question
            .restrictions
            .filter(|restrictions| {
                !self.with_facts(Reader::Verifier(&shown), |facts| restrictions.are_met_by(facts))
            })
            .map(|restrictions| self.explain(restrictions, &shown));
        match (unmet, values_for(question, &self.values).err()) {
            (None, None) => None,
            (Some((cause, faults)), other) => {
                Some(Obstacle::new(cause, faults + usize::from(other.is_some())))
            }
            (None, Some(cause)) => Some(Obstacle::new(cause, 1)),
        }
    }

    /// Why restrictions fail, and in how many terms. A hidden value is blamed only if revealing it would help.
    fn explain(&self, restrictions: &Restrictions, shown: &[String]) -> (Cause, usize) {
        let every_name: Vec<_> = self.values.0.keys().map(|name| normalize(name)).collect();
        let failing =
            |shown| self.with_facts(Reader::Verifier(shown), |facts| restrictions.failing_terms(facts));
        let anyway = failing(&every_name);
        let hidden = || failing(shown).into_iter().find_map(Term::value_name);
        match anyway.is_empty().then(hidden).flatten() {
            Some(name) => (Cause::ValueNotRevealed { attribute: name.into() }, 1),
            None => {
                let term = anyway.first().map(|term| term.spelling.clone());
                (Cause::RestrictionNotMet { term }, anyway.len().max(1))
            }
        }
    }

    fn with_facts<T>(&self, reader: Reader, judge: impl FnOnce(&Facts) -> T) -> T {
        // Worked out once: checking a value hashes it, and thousands of terms may name the same one.
        let known = LazyCell::new(|| {
            let entries = self.values.0.iter().map(|(name, value)| {
                let name = normalize(name);
                let is_known = match reader {
                    Reader::Wallet => true,
                    Reader::Verifier(shown) => shown.contains(&name) && value.is_consistent(),
                };
                (name, if is_known { Known::Is((value.raw.as_str(), &value.encoded)) } else { Known::Hidden })
            });
            entries.collect::<BTreeMap<_, _>>()
        });
        let attribute = |name: &str| known.get(name).copied().unwrap_or(Known::Absent);
        judge(&Facts {
            schema_id: &self.schema_id,
            schema_issuer_id: &self.schema_issuer_id,
            schema_name: &self.schema_name,
            schema_version: &self.schema_version,
            issuer_id: &self.issuer_id,
            definition_id: &self.definition_id,
            registry: self.registry_id.as_deref().map_or(Known::Absent, Known::Is),
            attribute: &attribute,
            own_search: matches!(reader, Reader::Wallet),
        })
    }
}

/// A question as the wallet's planner needs it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Description<'a> {
    referent: &'a str,
    wire_referent: &'a str,
    /// Questions with the same number must be answered from one credential.
    #[serde(skip_serializing_if = "Option::is_none")]
    set: Option<usize>,
    names: &'a [String],
    normal_names: Vec<String>,
    is_predicate: bool,
    allows_self_attestation: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    interval: Option<Interval>,
    /// Only a non-revocation proof can show which registry a credential is in.
    restricts_registry: bool,
    plans: Vec<Vec<String>>,
    /// A credential that meets the predicate has one of these tags.
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<Vec<String>>,
}

/// Describes a request's questions, in their order.
pub fn describe_questions(request: &PresentationRequest) -> Vec<Description<'_>> {
    let questions = request.questions().into_iter().map(|question| {
        let normal_names: Vec<_> = question.names().iter().map(|name| normalize(name)).collect();
        let mut plans = question.restrictions.map_or_else(|| vec![vec![]], index_plans);
        let markers: Vec<_> =
            normal_names.iter().filter_map(|name| tag(&Key::Marker(name.clone()), "")).collect();
        for plan in &mut plans {
            narrow(plan, &markers);
        }
        let ranges = question.predicate().map(|predicate| ranges::tags_meeting(&normal_names[0], predicate));
        Description {
            referent: question.referent,
            wire_referent: question.wire_referent,
            set: request.credential_sets().iter().position(|set| question.is_among(set)),
            names: question.names(),
            normal_names,
            is_predicate: question.predicate().is_some(),
            allows_self_attestation: question.allows_self_attestation(),
            interval: question.interval,
            restricts_registry: question.restrictions.is_some_and(Restrictions::mention_registry),
            plans,
            ranges,
        }
    });
    questions.collect()
}

/// Parses a wallet's own search.
pub fn parse_search(text: &str) -> Result<Restrictions> {
    let query: Restrictions = json::parse(text)?;
    limits::at_most(query.size(), limits::RESTRICTION_TERMS, "terms in the search")?;
    Ok(query)
}

/// Sets of tags such that every credential that meets the query has all the tags of at least one set.
pub fn index_plans(query: &Restrictions) -> Vec<Vec<String>> {
    plans(&query.query)
}

fn plans(query: &Query) -> Vec<Vec<String>> {
    let found: Vec<Vec<String>> = match query {
        Query::Term(Term { key, test: Test::OneOf(options), .. })
            if options.len() <= MOST_PLANS && !options.iter().any(|option| has_two_tags(option)) =>
        {
            let short = |tag: &String| tag.len() <= MOST_PLAN_BYTES;
            let plan = |option: &String| Some(vec![tag(key, option).filter(short)?]);
            options.iter().map(plan).collect::<Option<_>>().unwrap_or_else(|| vec![vec![]])
        }
        Query::Term(..) | Query::Not(_) => vec![vec![]],
        Query::Any(parts) => parts.iter().flat_map(plans).collect(),
        Query::All(parts) => parts.iter().map(plans).fold(vec![vec![]], |mut so_far, next| {
            if let [only] = &next[..] {
                so_far.iter_mut().for_each(|plan| narrow(plan, only));
            }
            if next.len() == 1 || so_far.len() * next.len() > MOST_PLANS {
                return so_far;
            }
            let both = |left: &Vec<String>, right: &[String]| {
                let mut plan = left.clone();
                narrow(&mut plan, right);
                plan
            };
            so_far.iter().flat_map(|left| next.iter().map(move |right| both(left, right))).collect()
        }),
    };
    if found.len() > MOST_PLANS || found.iter().any(Vec::is_empty) { vec![vec![]] } else { found }
}

/// Adds those of the tags that the plan has room for.
fn narrow(plan: &mut Vec<String>, tags: &[String]) {
    let mut bytes: usize = plan.iter().map(String::len).sum();
    for tag in tags {
        if plan.len() < MOST_PLAN_TAGS && bytes + tag.len() <= MOST_PLAN_BYTES {
            bytes += tag.len();
            plan.push(tag.clone());
        }
    }
}

fn tag(key: &Key, text: &str) -> Option<String> {
    Some(match key {
        Key::SchemaId => format!("schema:{}", ids::unqualified(text)),
        Key::SchemaIssuer => format!("schema-issuer:{}", ids::unqualified(text)),
        Key::SchemaName => format!("schema-name:{text}"),
        Key::SchemaVersion => format!("schema-version:{text}"),
        Key::Issuer => format!("issuer:{}", ids::unqualified(text)),
        Key::Definition => format!("definition:{}", ids::unqualified(text)),
        Key::Registry => format!("registry:{}", ids::unqualified(text)),
        Key::Marker(name) => format!("has:{name}"),
        Key::Value(name) => format!("value:{}:{name}", canonical_value(text).ok()?),
        Key::Unknown => return None,
    })
}

/// Whether a wallet may hold the text under another tag than today's. Version 0.1 read neither non-ASCII
/// digits as an integer, nor a long DID as Indy's.
fn has_two_tags(text: &str) -> bool {
    (!text.is_ascii() && read_integer(text).is_some()) || ids::has_long_qualified_did(text)
}

/// One short text for every spelling of a value.
fn canonical_value(raw: &str) -> Result<String> {
    read_integer(raw).map_or_else(|| encode(raw)?.to_decimal(), |integer| Ok(integer.to_string()))
}
