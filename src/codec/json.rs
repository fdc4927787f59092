//! JSON as exporters write it.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

use super::text;
use crate::scene::{Problem, Result, allowance};

/// Parses a document in any text encoding.
pub fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    parse_str(&text::decode(bytes))
}

pub fn parse_str<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    afford(text.as_bytes())?;
    serde_json::from_str(text).map_err(|why| Problem::malformed(format!("bad JSON: {why}")))
}

/// Pays for parsing a text: two bytes of it can become a value of seventy.
pub fn afford(text: &[u8]) -> Result<()> {
    /// Shorter texts cannot come to much, and are most of those that are parsed.
    const LEAST_BYTES: usize = 16 << 10;
    if text.len() < LEAST_BYTES {
        return Ok(());
    }
    let values = |byte: &u8| match byte {
        b',' => 1,
        b'[' | b'{' => 4,
        _ => 0,
    };
    allowance::spend("JSON values", text.iter().map(values).sum(), size_of::<serde_json::Value>())
}

/// A count, offset or index that may be written `3.0`. A negative one, or a fraction, becomes
/// `usize::MAX`, so that it indexes nothing and passes no length check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Whole(pub usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        let number = f64::deserialize(input)?;
        Ok(Self(if number >= 0.0 && number.fract() == 0.0 { number as usize } else { usize::MAX }))
    }
}

/// A value whose faults are kept for whoever uses it, rather than failing the whole document.
pub struct Deferred<T>(Result<T>);

impl<T> Deferred<T> {
    pub fn get(&self) -> Result<&T> {
        self.0.as_ref().map_err(Problem::clone)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Deferred<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        serde_json::Value::deserialize(input).map(|value| Self(from_value(value)))
    }
}

pub fn from_value<T: DeserializeOwned>(value: serde_json::Value) -> Result<T> {
    serde_json::from_value(value).map_err(|why| Problem::malformed(format!("bad JSON: {why}")))
}

/// For `#[serde(deserialize_with)]`: null means the default.
pub fn nullable<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    input: D,
) -> std::result::Result<T, D::Error> {
    Option::deserialize(input).map(Option::unwrap_or_default)
}
