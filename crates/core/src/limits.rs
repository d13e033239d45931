//! What input may hold. Each limit is checked before the work that it bounds; docs/explanations/limits.md lists them.

use crate::Result;
use crate::error::ensure;

/// Bytes in one JSON text.
pub const JSON_BYTES: usize = 16 << 20;
/// Levels of nesting in JSON and MessagePack.
pub const NESTING: usize = 64;
/// Values in one JSON text. Kept as a tree, each can take a hundred times its text in memory.
pub const JSON_VALUES: usize = 100_000;
/// Values in a legacy presentation, whose `c_list` has one for each byte. It is never kept as a tree.
pub const PRESENTATION_VALUES: usize = 400_000;
/// Values in a status list, or in a change to one. Neither is kept as a tree.
pub const LIST_VALUES: usize = 1_100_000;
/// Attributes in a schema.
pub const ATTRIBUTES: usize = 125;
/// Credentials in a presentation.
pub const CREDENTIALS: usize = 32;
/// Predicates in a request or a presentation.
pub const PREDICATES: usize = 64;
/// Attribute referents in a request.
pub const REFERENTS: usize = 256;
/// Comparisons in all of a request's restrictions, or in one search.
pub const RESTRICTION_TERMS: usize = 10_000;
/// Entries in a revocation registry.
pub const REGISTRY_ENTRIES: usize = 1 << 20;
/// Bytes in an id, a name, a tag or a referent.
pub const NAME_BYTES: usize = 2048;
/// Bits in an issuer's modulus.
pub const MODULUS_BITS: usize = 4096;
/// Bits in any number: a response of the key's correctness proof under the longest modulus.
pub const NUMBER_BITS: usize = MODULUS_BITS + 264;

/// Fails if there are more of something than its limit allows.
pub(crate) fn at_most(count: usize, limit: usize, what: &str) -> Result<()> {
    ensure!(count <= limit, LimitExceeded, "There are {count} {what}; the limit is {limit}");
    Ok(())
}

/// Fails on an empty or overlong id, name or tag.
pub(crate) fn check_name(text: &str, what: &str) -> Result<()> {
    ensure!(!text.is_empty(), Malformed, "{what} is empty");
    at_most(text.len(), NAME_BYTES, &format!("bytes in {what}"))
}
