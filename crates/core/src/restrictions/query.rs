//! A parsed query, and its logic apart from any credential.

use std::cmp::Ordering;

pub(crate) enum Query {
    All(Vec<Query>),
    Any(Vec<Query>),
    Not(Box<Query>),
    Term(Term),
}

pub(crate) struct Term {
    pub key: Key,
    /// The key as it was written, for messages.
    pub spelling: String,
    pub test: Test,
}

#[derive(PartialEq)]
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

impl Term {
    /// The attribute whose value it tests, as it was written.
    pub fn value_name(&self) -> Option<&str> {
        self.spelling.strip_prefix("attr::")?.strip_suffix("::value")
    }
}

impl Query {
    /// Its truth, given each term's. `None` stands for "cannot be told", which no negation turns into true.
    pub(super) fn evaluate(&self, truth: &impl Fn(&Term) -> Option<bool>) -> Option<bool> {
        let settle = |parts: &[Query], decisive: bool| {
            let mut outcome = Some(!decisive);
            for part in parts {
                match part.evaluate(truth) {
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
            Self::Not(inner) => inner.evaluate(truth).map(|value| !value),
            Self::Term(term) => truth(term),
        }
    }

    /// The fewest terms that would have to change for it to come out as `wanted`, or `None` if no change would do.
    /// `fits` tells whether a term already has a truth value.
    pub(super) fn shortfall(&self, wanted: bool, fits: &impl Fn(&Term, bool) -> bool) -> Option<Vec<&Term>> {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                let each = parts.iter().map(|part| part.shortfall(wanted, fits));
                let needs_every_part = matches!(self, Self::All(_)) == wanted;
                if needs_every_part {
                    each.collect::<Option<Vec<_>>>().map(|terms| terms.concat())
                } else {
                    each.flatten().min_by_key(Vec::len)
                }
            }
            Self::Not(inner) => inner.shortfall(!wanted, fits),
            Self::Term(term) => Some(if fits(term, wanted) { vec![] } else { vec![term] }),
        }
    }

    /// Whether it is true whatever its terms say, as `{}` is.
    pub(super) fn is_blank(&self) -> bool {
        self.evaluate(&|_| None) == Some(true)
    }

    /// Drops each blank alternative that would cancel the others. Under a negation a blank only refuses more, and stays.
    pub(super) fn drop_blanks(&mut self, negated: bool) {
        match self {
            Self::All(parts) => parts.iter_mut().for_each(|part| part.drop_blanks(negated)),
            Self::Any(parts) => {
                parts.iter_mut().for_each(|part| part.drop_blanks(negated));
                if !negated && !parts.iter().all(Self::is_blank) {
                    parts.retain(|part| !part.is_blank());
                }
            }
            Self::Not(inner) => inner.drop_blanks(!negated),
            Self::Term(_) => {}
        }
    }

    pub(super) fn terms(&self) -> Vec<&Term> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::terms).collect(),
            Self::Not(inner) => inner.terms(),
            Self::Term(term) => vec![term],
        }
    }

    pub(super) fn size(&self) -> usize {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum::<usize>().max(1),
            Self::Not(inner) => inner.size(),
            Self::Term(Term { test: Test::OneOf(options), .. }) => options.len().max(1),
            Self::Term(_) => 1,
        }
    }
}
