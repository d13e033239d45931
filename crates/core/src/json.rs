//! The one way in for JSON: bounded first, then parsed, then checked.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::quote;
use crate::parse_errors::in_plain_words;
use crate::{Code, Error, Result, limits};

/// The [`Object::VALUE_BYTES`] of an object that keeps some of its JSON as a tree.
pub(crate) const TREE_VALUE_BYTES: usize = 400;

/// A protocol object. One that exists has passed [`Object::check`].
pub trait Object: Serialize + Sized {
    /// What messages call it.
    const NAME: &'static str;

    /// The most values that its JSON may have.
    const MOST_VALUES: usize = limits::JSON_VALUES;

    /// Roughly the memory that each value of its JSON takes, beside the text. Only a tree's is worth counting.
    const VALUE_BYTES: usize = 0;

    /// What is read from JSON before it is checked.
    type Wire: DeserializeOwned;

    /// Checks what the JSON's shape cannot say.
    fn check(wire: Self::Wire) -> Result<Self>;

    /// Parses the standard wire form.
    fn from_json(text: &str) -> Result<Self> {
        Self::from_json_with_size(text).map(|(object, _)| object)
    }

    /// The same, with roughly the bytes of memory that the object holds.
    fn from_json_with_size(text: &str) -> Result<(Self, usize)> {
        let explain = |error: Error| error.code.because(format!("Not a valid {}. {error}", Self::NAME));
        let values = check_bounds(text, Self::MOST_VALUES).map_err(explain)?;
        let object = parse_bounded(text).and_then(Self::check).map_err(explain)?;
        Ok((object, text.len() + values * Self::VALUE_BYTES))
    }

    /// Writes the standard wire form.
    fn to_json(&self) -> Result<String> {
        write(self)
    }
}

/// Parses JSON that is within the limits.
pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    parse_up_to(text, limits::JSON_VALUES)
}

/// The same with another limit on values, for a type that holds each in a few bytes.
pub fn parse_up_to<T: DeserializeOwned>(text: &str, most_values: usize) -> Result<T> {
    check_bounds(text, most_values)?;
    parse_bounded(text)
}

fn parse_bounded<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        // Tracking the path is slow, so it is done only to explain a failure.
        let traced = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text));
        let path =
            traced.err().map(|error| error.path().to_string()).filter(|path| path != "." && path != "?");
        let place = path.map_or_else(|| "In the JSON".into(), |path| format!("At {}", quote(&path)));
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Code::Malformed.because(format!("{place}: {}", in_plain_words(cause)))
    })
}

/// Writes JSON.
pub fn write(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|_| Code::Internal.because("An object could not be written as JSON"))
}

/// Gives the number of values.
fn check_bounds(text: &str, most_values: usize) -> Result<usize> {
    limits::at_most(text.len(), limits::JSON_BYTES, "bytes of JSON")?;
    let (mut depth, mut deepest, mut values) = (0usize, 0, 1);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => {
                while bytes.find(|byte| matches!(byte, b'"' | b'\\')) == Some(b'\\') {
                    bytes.next();
                }
            }
            b'[' | b'{' => {
                depth += 1;
                values += 1;
                deepest = deepest.max(depth);
            }
            b']' | b'}' => depth = depth.saturating_sub(1),
            b',' => values += 1,
            _ => {}
        }
    }
    limits::at_most(deepest, limits::NESTING, "levels of nesting")?;
    limits::at_most(values, most_values, "values in the JSON")?;
    Ok(values)
}
