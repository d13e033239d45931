//! Curve points, pairing values and scalars on the wire.

use std::ops::Deref;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use zeroize::{Zeroize, Zeroizing};

use super::number::TextOrBytes;
use super::{G1, G2, Gt, Scalar};

/// A value with the text that it was read from. One point has many spellings: JSON gets back the one that
/// it gave, so that content hashes hold, while comparisons and the reference crate get only the value.
#[derive(Clone)]
pub struct Spelled<T: Element> {
    value: T,
    text: Option<Zeroizing<String>>,
}

/// What [`Spelled`] can hold.
pub trait Element: Copy + PartialEq {
    /// Forgets a value that may be secret.
    fn wipe(&mut self) {}
}

impl Element for G1 {}
impl Element for G2 {}
impl Element for Gt {}
impl Element for Scalar {
    fn wipe(&mut self) {
        self.zeroize();
    }
}

impl<T: Element> From<T> for Spelled<T> {
    fn from(value: T) -> Self {
        Self { value, text: None }
    }
}

impl<T: Element> Deref for Spelled<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Element> PartialEq for Spelled<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Element> Drop for Spelled<T> {
    fn drop(&mut self) {
        self.value.wipe();
    }
}

macro_rules! wire_form {
    ($($element:ident: $expected:literal,)*) => {$(
        impl Serialize for Spelled<$element> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match &self.text {
                    _ if !serializer.is_human_readable() => Zeroizing::new(self.to_bytes()).as_slice().serialize(serializer),
                    Some(text) => serializer.serialize_str(text),
                    None => serializer.serialize_str(&Zeroizing::new(self.to_text())),
                }
            }
        }

        impl<'de> Deserialize<'de> for Spelled<$element> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_any(TextOrBytes {
                    expected: $expected,
                    max_bytes: 512,
                    from_text: |text| Some(Self { value: $element::from_text(text)?, text: Some(text.to_owned().into()) }),
                    from_bytes: |bytes| $element::from_bytes(bytes).map(Self::from),
                })
            }
        }
    )*};
}

wire_form! {
    G1: "a point on the curve",
    G2: "a point on the twisted curve",
    Gt: "a pairing value",
    Scalar: "a hexadecimal scalar",
}
