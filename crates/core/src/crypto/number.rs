//! Big integers of bounded size.

use std::fmt;
use std::ops::Deref;

use anoncreds_clsignatures::bn::BigNumber;
use anoncreds_napi_fast::are_coprime;
use openssl::bn::{BigNum, BigNumContext, BigNumRef, MsbOption};
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use zeroize::Zeroizing;

use crate::error::ensure;
use crate::limits::NUMBER_BITS;
use crate::{Code, Result};

/// A signed integer: decimal text in JSON, big-endian bytes in MessagePack. Wiped on drop, and never printed.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Number(BigNum);

impl Number {
    /// Parses plain decimal. OpenSSL alone would stop at the first stray character, and has no length limit.
    pub fn from_decimal(text: &str) -> Result<Self> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        ensure!(digits.len() <= NUMBER_BITS * 302 / 1000, Malformed, "a number has too many digits");
        let decimal = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        ensure!(decimal, Malformed, "expected a decimal number");
        Ok(Self(BigNum::from_dec_str(text)?))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self(BigNum::from_slice(bytes)?))
    }

    pub fn from_i32(value: i32) -> Result<Self> {
        let mut number = BigNum::from_u32(value.unsigned_abs())?;
        number.set_negative(value < 0);
        Ok(Self(number))
    }

    /// A uniform number below `2^bits`, from OpenSSL's generator.
    pub fn random(bits: i32) -> Result<Self> {
        let mut number = BigNum::new()?;
        number.rand(bits, MsbOption::MAYBE_ZERO, false)?;
        Ok(Self(number))
    }

    pub fn to_i32(&self) -> Option<i32> {
        let magnitude =
            self.fits(32).then(|| self.to_vec().iter().fold(0, |sum, &byte| sum << 8 | i64::from(byte)))?;
        i32::try_from(if self.is_negative() { -magnitude } else { magnitude }).ok()
    }

    pub fn to_decimal(&self) -> Result<String> {
        Ok(self.to_dec_str()?.to_string())
    }

    pub fn to_reference(&self) -> Result<BigNumber> {
        let magnitude = BigNumber::from_bytes(&Zeroizing::new(self.to_vec()))?;
        Ok(if self.is_negative() { magnitude.set_negative(true)? } else { magnitude })
    }

    /// Whether the magnitude is below `2^bits`.
    pub fn fits(&self, bits: i32) -> bool {
        self.num_bits() <= bits
    }

    /// Whether the number is in `[0, 2^bits)`.
    pub fn fits_unsigned(&self, bits: i32) -> bool {
        !self.is_negative() && self.fits(bits)
    }

    /// Whether every value is in `(0, self)` and has an inverse modulo `self`. Testing their product tests them
    /// all. The values must be public.
    pub fn has_units<'a>(&self, values: impl IntoIterator<Item = &'a Number>) -> bool {
        let product_is_unit = || -> Option<bool> {
            let mut context = BigNumContext::new().ok()?;
            let (mut product, mut next) = (BigNum::from_u32(1).ok()?, BigNum::new().ok()?);
            for value in values {
                (!value.is_negative() && value < self).then_some(())?;
                next.mod_mul(&product, value, self, &mut context).ok()?;
                std::mem::swap(&mut product, &mut next);
            }
            are_coprime(&product, self).ok()
        };
        !self.fits(1) && product_is_unit() == Some(true)
    }
}

impl Deref for Number {
    type Target = BigNumRef;

    fn deref(&self) -> &BigNumRef {
        &self.0
    }
}

impl From<BigNum> for Number {
    fn from(number: BigNum) -> Self {
        Self(number)
    }
}

impl Clone for Number {
    fn clone(&self) -> Self {
        Self(BigNumRef::to_owned(&self.0).expect("memory for a number"))
    }
}

impl Drop for Number {
    fn drop(&mut self) {
        self.0.clear();
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        // Bytes have no sign. The reference crate reads decimal text in MessagePack too.
        if serializer.is_human_readable() || self.is_negative() {
            serializer.serialize_str(&Zeroizing::new(self.to_decimal().map_err(serde::ser::Error::custom)?))
        } else {
            Zeroizing::new(self.to_vec()).as_slice().serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(TextOrBytes {
            expected: "a decimal number in a string",
            max_bytes: NUMBER_BITS / 8,
            from_text: |text| Self::from_decimal(text).ok(),
            from_bytes: |bytes| Self::from_bytes(bytes).ok(),
        })
    }
}

/// Reads a primitive in either of the reference crate's forms.
pub(super) struct TextOrBytes<T> {
    pub expected: &'static str,
    pub max_bytes: usize,
    pub from_text: fn(&str) -> Option<T>,
    pub from_bytes: fn(&[u8]) -> Option<T>,
}

impl<T> TextOrBytes<T> {
    fn refusal<E: de::Error>(&self) -> E {
        E::custom(format_args!("expected {}, within its size limit", self.expected))
    }
}

impl<'de, T> Visitor<'de> for TextOrBytes<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.expected)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<T, E> {
        (self.from_text)(text).ok_or_else(|| self.refusal())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> std::result::Result<T, A::Error> {
        let mut bytes = Zeroizing::new(Vec::with_capacity(self.max_bytes));
        while let Some(byte) = sequence.next_element()? {
            if bytes.len() == self.max_bytes {
                return Err(self.refusal());
            }
            bytes.push(byte);
        }
        (self.from_bytes)(&bytes).ok_or_else(|| self.refusal())
    }
}

/// A number used once. Its spelling is kept, because the W3C form repeats it as text.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "serde_json::Value", into = "String")]
pub struct Nonce {
    text: String,
    pub value: Number,
}

impl Nonce {
    /// 80 random bits, as deployed agents make.
    pub fn random() -> Result<Self> {
        let value = Number::random(80)?;
        Ok(Self { text: value.to_decimal()?, value })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl TryFrom<serde_json::Value> for Nonce {
    type Error = crate::Error;

    fn try_from(json: serde_json::Value) -> Result<Self> {
        let text = json.as_str().map(String::from).or_else(|| json.as_u64().map(|number| number.to_string()));
        let value = text.as_deref().and_then(|text| Number::from_decimal(text).ok());
        let nonce = text.zip(value.filter(|value| value.fits_unsigned(512)));
        let refusal = || {
            Code::Malformed.because("a nonce is decimal digits for up to 512 bits, not a UUID or other text")
        };
        nonce.map(|(text, value)| Self { text, value }).ok_or_else(refusal)
    }
}

impl From<Nonce> for String {
    fn from(nonce: Nonce) -> Self {
        nonce.text
    }
}
