use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::interval::Interval;
use crate::crypto::{Operator, Predicate};
use crate::encoding::normalize;
use crate::restrictions::Restrictions;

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

impl RequestedPredicate {
    pub(super) fn predicate(&self) -> Predicate {
        let p_type = match self.p_type {
            Comparison::AtLeast => Operator::GE,
            Comparison::AtMost => Operator::LE,
            Comparison::Above => Operator::GT,
            Comparison::Below => Operator::LT,
        };
        Predicate { attr_name: normalize(&self.name), p_type, value: self.p_value }
    }
}

/// One thing that a request asks, attribute or predicate, in one shape.
pub struct Question<'a> {
    /// What callers and results call it.
    pub referent: &'a str,
    /// The key that asks and answers it on the wire. It differs only where it says which answers share a credential.
    pub wire_referent: &'a str,
    /// The `names` that it travels among, if it is an attribute of a short-form request's group.
    pub member_of: Option<&'a [String]>,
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

    /// Whether a caller's referent means this question. Callers may use either of its two.
    pub fn is_called(&self, referent: &str) -> bool {
        referent == self.referent || referent == self.wire_referent
    }

    /// Whether a caller's set of referents has this question.
    pub fn is_in(&self, referents: &BTreeSet<String>) -> bool {
        referents.contains(self.referent) || referents.contains(self.wire_referent)
    }

    /// Whether it is in one of its request's sets.
    pub fn is_among(&self, set: &[String]) -> bool {
        set.iter().any(|referent| referent == self.referent)
    }

    pub fn predicate(&self) -> Option<&Predicate> {
        if let Asks::Predicate(_, predicate) = &self.asks { Some(predicate) } else { None }
    }

    /// Whether the holder may answer in its own words.
    pub fn allows_self_attestation(&self) -> bool {
        matches!(self.asks, Asks::Attribute(_)) && self.member_of.is_none() && self.restrictions.is_none()
    }
}
