use std::fmt;

use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::status_list::LAST_TIMESTAMP;

/// When a credential must not have been revoked, in seconds since 1970.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Interval {
    #[serde(default, deserialize_with = "read_time", skip_serializing_if = "Option::is_none")]
    pub from: Option<u64>,
    #[serde(default, deserialize_with = "read_time", skip_serializing_if = "Option::is_none")]
    pub to: Option<u64>,
}

impl Interval {
    /// The same interval for JavaScript. No list or proof has a later time than the last that it reads exactly.
    pub(super) fn within_range(self) -> Self {
        let clamp = |time: u64| time.min(LAST_TIMESTAMP);
        Self { from: self.from.map(clamp), to: self.to.map(clamp) }
    }
}

fn read_time<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    deserializer.deserialize_any(Time)
}

struct Time;

impl Visitor<'_> for Time {
    type Value = Option<u64>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a whole number of seconds since 1970")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_u64<E>(self, time: u64) -> Result<Self::Value, E> {
        Ok(Some(time))
    }

    /// JavaScript rounds 2^64 - 1 up to 2^64, which no longer parses as an integer.
    fn visit_f64<E: de::Error>(self, time: f64) -> Result<Self::Value, E> {
        if time == u64::MAX as f64 {
            Ok(Some(u64::MAX))
        } else {
            Err(E::invalid_value(Unexpected::Float(time), &self))
        }
    }
}
