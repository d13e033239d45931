//! Tags that let a store, which can only test equality, find the integers that meet a predicate.
//!
//! The 32-bit range is cut into aligned blocks of 1, 4, 16, … values. An integer is tagged with the one block of
//! each size that holds it, and a predicate is covered by at most three blocks of each size.

use crate::crypto::Predicate;

/// Each size of block is four times the last.
const STEP_BITS: u32 = 2;
const END: u64 = 1 << u32::BITS;

/// The tags of an attribute's value. They are part of the stored format.
pub fn tags_of(name: &str, value: i32) -> impl Iterator<Item = String> {
    sizes().map(move |bits| tag(name, bits, position(value.into())))
}

/// Tags such that a value meets the predicate exactly if it has one of them.
pub fn tags_meeting(name: &str, predicate: &Predicate) -> Vec<String> {
    let bound = predicate.inclusive_bound();
    let (mut start, end) =
        if predicate.p_type.is_less() { (0, position(bound + 1)) } else { (position(bound), END) };
    let mut tags = Vec::new();
    while let Some(bits) = sizes().filter(|bits| start % (1 << bits) == 0 && start + (1 << bits) <= end).max()
    {
        tags.push(tag(name, bits, start));
        start += 1 << bits;
    }
    tags
}

fn sizes() -> impl Iterator<Item = u32> {
    (0..u32::BITS).step_by(STEP_BITS as usize)
}

/// How many 32-bit integers are below this one.
fn position(value: i64) -> u64 {
    value.abs_diff(i32::MIN.into())
}

fn tag(name: &str, bits: u32, position: u64) -> String {
    format!("range:{name}:{bits}:{:x}", position >> bits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::Operator;

    #[test]
    fn a_value_shares_a_tag_with_exactly_the_predicates_that_it_meets() {
        let near = |centre: i32| (-5..=5).filter_map(move |step| centre.checked_add(step));
        let edges: Vec<_> = [i32::MIN, -(1 << 30), -250, 0, 64, 19_980_501, 1 << 30, i32::MAX]
            .into_iter()
            .flat_map(near)
            .collect();
        for p_type in [Operator::GE, Operator::GT, Operator::LE, Operator::LT] {
            for &value in &edges {
                let predicate = Predicate { attr_name: "age".into(), p_type, value };
                let cover = tags_meeting("age", &predicate);
                assert!(cover.len() <= 48);
                for &held in &edges {
                    let shared = tags_of("age", held).filter(|tag| cover.contains(tag)).count();
                    assert_eq!(shared, usize::from(predicate.distance(held) >= 0), "{held} against {value}");
                }
            }
        }
    }
}
