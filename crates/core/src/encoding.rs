//! How attribute names and values become what is signed.

use openssl::sha::sha256;

use crate::Result;
pub use crate::crypto::LINK_SECRET;
use crate::crypto::Number;

/// The zero of each set of decimal digits in Unicode 17.0. The other nine follow it in order.
const ZEROS: &[u32] = &[
    0x30, 0x660, 0x6F0, 0x7C0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66, 0xDE6, 0xE50,
    0xED0, 0xF20, 0x1040, 0x1090, 0x17E0, 0x1810, 0x1946, 0x19D0, 0x1A80, 0x1A90, 0x1B50, 0x1BB0, 0x1C40,
    0x1C50, 0xA620, 0xA8D0, 0xA900, 0xA9D0, 0xA9F0, 0xAA50, 0xABF0, 0xFF10, 0x104A0, 0x10D30, 0x10D40,
    0x11066, 0x110F0, 0x11136, 0x111D0, 0x112F0, 0x11450, 0x114D0, 0x11650, 0x116C0, 0x116D0, 0x116DA,
    0x11730, 0x118E0, 0x11950, 0x11BF0, 0x11C50, 0x11D50, 0x11DA0, 0x11DE0, 0x11F50, 0x16130, 0x16A60,
    0x16AC0, 0x16B50, 0x16D70, 0x1CCF0, 0x1D7CE, 0x1D7D8, 0x1D7E2, 0x1D7EC, 0x1D7F6, 0x1E140, 0x1E2F0,
    0x1E4F0, 0x1E5F1, 0x1E950, 0x1FBF0,
];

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

/// The most generous reading in use, which is that of Python's `int()`.
pub(crate) fn read_integer(raw: &str) -> Option<i32> {
    plain_integer(raw)?.parse().ok()
}

/// An integer's text in ASCII digits, without the space around it or the underscores between its digits. The
/// sign and leading zeros stay, except for a minus before zero. Every language reads the result alike.
pub(crate) fn plain_integer(raw: &str) -> Option<String> {
    let text = raw.trim();
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let mut digits = String::new();
    for group in unsigned.split('_') {
        if group.is_empty() {
            return None;
        }
        for character in group.chars() {
            digits.push(ascii_digit(character)?);
        }
    }
    let sign = &text[..text.len() - unsigned.len()];
    let is_minus_zero = sign == "-" && digits.bytes().all(|digit| digit == b'0');
    Some(if is_minus_zero { digits } else { format!("{sign}{digits}") })
}

fn ascii_digit(character: char) -> Option<char> {
    let code = u32::from(character);
    let zero = ZEROS[..ZEROS.partition_point(|&zero| zero <= code)].last()?;
    char::from_digit(code - zero, 10)
}

fn hash(raw: &str) -> Result<Number> {
    Number::from_bytes(&sha256(raw.as_bytes()))
}
