//! How attribute names and values become what is signed.

use openssl::sha::sha256;

use crate::Result;
use crate::crypto::Number;

/// The hidden attribute that holds the link secret.
pub const LINK_SECRET: &str = "master_secret";

/// The name under which an attribute is signed: lower case, without spaces.
pub fn normalize(name: &str) -> String {
    name.replace(' ', "").to_lowercase()
}

/// The number that is signed for a value: itself if it is a 32-bit integer, else its SHA-256.
pub fn encode(raw: &str) -> Result<Number> {
    raw.parse().map_or_else(|_| hash(raw), Number::from_i32)
}

/// Whether `encoded` stands for `raw` under the encoding of any deployed agent.
pub fn encodes(raw: &str, encoded: &Number) -> bool {
    match encoded.to_i32() {
        Some(integer) => read_integer(raw) == Some(integer),
        None => hash(raw).is_ok_and(|hash| hash == *encoded),
    }
}

/// The most generous reading in use: space around the number and underscores between digits are ignored.
pub(crate) fn read_integer(raw: &str) -> Option<i32> {
    let text = raw.trim();
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let grouped =
        digits.split('_').all(|group| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit()));
    grouped.then(|| text.replace('_', "").parse().ok())?
}

fn hash(raw: &str) -> Result<Number> {
    Number::from_bytes(&sha256(raw.as_bytes()))
}
