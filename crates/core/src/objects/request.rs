use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::LAST_TIMESTAMP;
use crate::crypto::{Nonce, Operator, Predicate};
use crate::encoding::normalize;
use crate::error::{ensure, quote};
use crate::json::Object;
use crate::restrictions::Restrictions;
use crate::{Result, limits};

/// What a verifier asks.
#[derive(Serialize, Deserialize)]
pub struct PresentationRequest {
    pub name: String,
    pub version: String,
    pub nonce: Nonce,
    #[serde(default)]
    pub requested_attributes: BTreeMap<String, RequestedAttribute>,
    #[serde(default)]
    pub requested_predicates: BTreeMap<String, RequestedPredicate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub non_revoked: Option<Interval>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ver: Option<String>,
    /// This library's extension: sets of referents that must each come from one credential.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub same_credential: Vec<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
pub struct RequestedAttribute {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restrictions: Option<Restrictions>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub non_revoked: Option<Interval>,
}

#[derive(Serialize, Deserialize)]
pub struct RequestedPredicate {
    pub name: String,
    pub p_type: Comparison,
    pub p_value: i32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restrictions: Option<Restrictions>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub non_revoked: Option<Interval>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Comparison {
    #[serde(rename = ">=")]
    AtLeast,
    #[serde(rename = "<=")]
    AtMost,
    #[serde(rename = ">")]
    Above,
    #[serde(rename = "<")]
    Below,
}

/// When a credential must not have been revoked, in seconds since 1970.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Interval {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<u64>,
}

/// One thing that a request asks, attribute or predicate, in one shape.
pub struct Question<'a> {
    pub referent: &'a str,
    pub asks: Asks<'a>,
    /// `None` also where the request's restrictions are empty.
    pub restrictions: Option<&'a Restrictions>,
    /// Its own interval, or else the request's.
    pub interval: Option<Interval>,
}

pub enum Asks<'a> {
    Attribute(&'a String),
    Group(&'a [String]),
    Predicate(&'a RequestedPredicate, Predicate),
}

impl<'a> Question<'a> {
    /// The names of the attributes that it is about, as the request spells them.
    pub fn names(&self) -> &'a [String] {
        match self.asks {
            Asks::Attribute(name) => std::slice::from_ref(name),
            Asks::Group(names) => names,
            Asks::Predicate(requested, _) => std::slice::from_ref(&requested.name),
        }
    }

    pub fn predicate(&self) -> Option<&Predicate> {
        if let Asks::Predicate(_, predicate) = &self.asks { Some(predicate) } else { None }
    }

    /// Whether the holder may answer in its own words.
    pub fn allows_self_attestation(&self) -> bool {
        matches!(self.asks, Asks::Attribute(_)) && self.restrictions.is_none()
    }
}

impl PresentationRequest {
    /// The attributes, then the predicates. The two kinds may share a referent.
    pub fn questions(&self) -> Vec<Question<'_>> {
        let attributes = self.requested_attributes.iter().map(|(referent, wanted)| {
            let group = || Asks::Group(wanted.names.as_deref().unwrap_or_default());
            (
                referent,
                wanted.name.as_ref().map_or_else(group, Asks::Attribute),
                &wanted.restrictions,
                wanted.non_revoked,
            )
        });
        let predicates = self.requested_predicates.iter().map(|(referent, wanted)| {
            (referent, Asks::Predicate(wanted, wanted.predicate()), &wanted.restrictions, wanted.non_revoked)
        });
        let questions =
            attributes.chain(predicates).map(|(referent, asks, restrictions, interval)| Question {
                referent,
                asks,
                restrictions: restrictions.as_ref().filter(|restrictions| !restrictions.is_empty()),
                interval: interval.or(self.non_revoked),
            });
        questions.collect()
    }

    fn check_same_credential(&self) -> Result<()> {
        let mut seen = BTreeSet::new();
        for referent in self.same_credential.iter().flatten() {
            let known = self.requested_attributes.contains_key(referent)
                || self.requested_predicates.contains_key(referent);
            ensure!(known, Malformed, "`same_credential` names {}, which is not a referent", quote(referent));
            ensure!(seen.insert(referent), Malformed, "`same_credential` names {} twice", quote(referent));
        }
        limits::at_most(self.same_credential.len(), limits::CREDENTIALS, "sets in `same_credential`")
    }
}

impl RequestedPredicate {
    fn predicate(&self) -> Predicate {
        let p_type = match self.p_type {
            Comparison::AtLeast => Operator::GE,
            Comparison::AtMost => Operator::LE,
            Comparison::Above => Operator::GT,
            Comparison::Below => Operator::LT,
        };
        Predicate { attr_name: normalize(&self.name), p_type, value: self.p_value }
    }
}

impl Object for PresentationRequest {
    const NAME: &'static str = "presentation request";
    const VALUE_BYTES: usize = crate::json::TREE_VALUE_BYTES;
    type Wire = Self;

    fn check(request: Self) -> Result<Self> {
        limits::at_most(request.requested_attributes.len(), limits::REFERENTS, "requested attributes")?;
        limits::at_most(request.requested_predicates.len(), limits::PREDICATES, "predicates")?;
        for (referent, wanted) in &request.requested_attributes {
            let one_of_them = wanted.name.is_some() != wanted.names.is_some();
            ensure!(one_of_them, Malformed, "{} needs exactly one of `name` and `names`", quote(referent));
        }
        let questions = request.questions();
        ensure!(!questions.is_empty(), Malformed, "It asks for nothing");
        questions.iter().try_for_each(check_question)?;
        let terms =
            questions.iter().filter_map(|question| question.restrictions).map(Restrictions::size).sum();
        limits::at_most(terms, limits::RESTRICTION_TERMS, "terms in the restrictions")?;
        request.check_same_credential()?;
        Ok(request)
    }
}

fn check_question(question: &Question) -> Result<()> {
    limits::at_most(question.referent.len(), limits::NAME_BYTES, "bytes in a referent")?;
    let referent = quote(question.referent);
    ensure!(!question.names().is_empty(), Malformed, "{referent} names no attribute");
    limits::at_most(question.names().len(), limits::ATTRIBUTES, "names in a group")?;
    question.names().iter().try_for_each(|name| limits::check_name(name, "an attribute's name"))?;
    if let Some(Interval { from, to }) = question.interval {
        ensure!(
            from.max(to) <= Some(LAST_TIMESTAMP),
            Malformed,
            "The interval of {referent} is out of range"
        );
        ensure!(to.is_none() || from <= to, Malformed, "The interval of {referent} ends before it starts");
    }
    // Past the 32-bit range the reference crate's bound would wrap round, and every value would meet it.
    let can_hold =
        question.predicate().is_none_or(|predicate| i32::try_from(predicate.inclusive_bound()).is_ok());
    ensure!(can_hold, Malformed, "No 32-bit integer can meet the predicate {referent}");
    Ok(())
}
