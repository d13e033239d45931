//! Which answers must come from one credential.
//!
//! The standard request has no field for that, and agents refuse unknown ones. So a short-form request says it in
//! its referents, which every agent treats as opaque text (src/objects/short-request.ts writes them):
//!
//! - `LABEL[attributes of one credential]` is a `names` group. Each name counts as the referent `LABEL` + name.
//! - `REFERENT [same credential as OTHER]` is the predicate `REFERENT`, to be answered together with `OTHER`.

use std::collections::{BTreeMap, BTreeSet};

use super::question::{Question, RequestedAttribute};
use crate::error::{ensure, quote};
use crate::{Result, limits};

const GROUP_MARK: &str = "[attributes of one credential]";
const TIE_MARK: &str = " [same credential as ";

/// For each short-form group, the referents of its attributes.
pub(super) fn member_referents(
    attributes: &BTreeMap<String, RequestedAttribute>,
) -> Result<BTreeMap<String, Vec<String>>> {
    let (mut groups, mut count) = (BTreeMap::new(), attributes.len());
    for (referent, wanted) in attributes {
        let (Some(label), Some(names @ [_, others @ ..])) =
            (referent.strip_suffix(GROUP_MARK), wanted.names.as_deref())
        else {
            continue;
        };
        count += others.len();
        limits::at_most(count, limits::REFERENTS, "requested attributes")?;
        limits::at_most(referent.len(), limits::NAME_BYTES, "bytes in a referent")?;
        groups.insert(referent.clone(), names.iter().map(|name| format!("{label}{name}")).collect());
    }
    Ok(groups)
}

/// A predicate's referent without what ties it to another.
pub(super) fn own_referent(wire_referent: &str) -> &str {
    split_tie(wire_referent).map_or(wire_referent, |(own, _)| own)
}

/// The sets of referents that the marks, and the `listed` sets of a `same_credential` field, join together.
pub(super) fn sets(questions: &[Question], listed: &[Vec<String>]) -> Result<Vec<Vec<String>>> {
    let mut distinct = BTreeSet::new();
    for question in questions {
        let is_new = distinct.insert((question.predicate().is_some(), question.referent));
        ensure!(is_new, Malformed, "It asks for {} twice", quote(question.referent));
    }
    limits::at_most(listed.len(), limits::CREDENTIALS, "sets in `same_credential`")?;
    let called = |referent: &str| -> BTreeSet<_> {
        questions
            .iter()
            .filter(|question| question.is_called(referent))
            .map(|question| question.referent)
            .collect()
    };

    let mut sets = Vec::new();
    let mut seen = BTreeSet::new();
    for referent in listed.iter().flatten() {
        let known = !called(referent).is_empty();
        ensure!(known, Malformed, "`same_credential` names {}, which is not a referent", quote(referent));
        ensure!(seen.insert(referent), Malformed, "`same_credential` names {} twice", quote(referent));
    }
    for set in listed {
        join(&mut sets, set.iter().flat_map(|referent| called(referent)).collect());
    }
    for question in questions {
        if question.member_of.is_some() {
            join(&mut sets, called(question.wire_referent));
        } else if let Some((own, other)) = question.predicate().and(split_tie(question.wire_referent)) {
            let mut set = called(other);
            ensure!(
                !set.is_empty(),
                Malformed,
                "{} is tied to {}, which is not a referent",
                quote(own),
                quote(other)
            );
            set.insert(own);
            join(&mut sets, set);
        }
    }
    Ok(sets.into_iter().map(|set| set.into_iter().map(String::from).collect()).collect())
}

/// Adds a set, merged with each earlier one that it overlaps.
fn join<'a>(sets: &mut Vec<BTreeSet<&'a str>>, mut added: BTreeSet<&'a str>) {
    sets.retain(|set| {
        let is_apart = set.is_disjoint(&added);
        if !is_apart {
            added.extend(set);
        }
        is_apart
    });
    sets.push(added);
}

fn split_tie(wire_referent: &str) -> Option<(&str, &str)> {
    wire_referent.strip_suffix(']')?.split_once(TIE_MARK)
}
