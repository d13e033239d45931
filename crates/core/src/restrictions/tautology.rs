//! Finds queries that every credential meets, such as "not from A, or not from B".

use super::query::{Key, Query, Test};

/// Past this many cases, a query is taken to restrict something. An ordinary one is settled in a case for each key.
const MOST_CASES: usize = 500;

/// A supposed value for a key. `None` is one that the query does not mention.
type Supposed<'a> = (&'a Key, Option<&'a String>);

pub(super) fn is_always_true(query: &Query) -> bool {
    let mut cases_left = MOST_CASES;
    holds_given(query, &mut Vec::new(), &mut cases_left)
}

/// Whether the query holds whatever the other keys' values are.
fn holds_given<'a>(query: &'a Query, supposed: &mut Vec<Supposed<'a>>, cases_left: &mut usize) -> bool {
    let Some(left) = cases_left.checked_sub(1) else { return false };
    *cases_left = left;
    let value_of = |key: &Key| supposed.iter().find(|(other, _)| *other == key).map(|(_, value)| *value);
    let settled = query.evaluate(&|term| match &term.test {
        Test::OneOf(options) => {
            value_of(&term.key).map(|value| value.is_some_and(|value| options.contains(value)))
        }
        Test::Compares(..) | Test::Like(_) => None,
    });
    if let Some(truth) = settled {
        return truth;
    }

    let terms = query.terms();
    let Some(key) = terms.iter().map(|term| &term.key).find(|key| value_of(key).is_none()) else {
        return false;
    };
    let mentioned = terms.iter().filter(|term| term.key == *key).flat_map(|term| match &term.test {
        Test::OneOf(options) => options.as_slice(),
        Test::Compares(..) | Test::Like(_) => &[],
    });
    std::iter::once(None).chain(mentioned.map(Some)).all(|value| {
        supposed.push((key, value));
        let holds = holds_given(query, supposed, cases_left);
        supposed.pop();
        holds
    })
}
