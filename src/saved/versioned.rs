//! The envelope of every stored file: a JSON object that states its `format` and its `version`.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::limits::SAVED_BYTES;
use crate::scene::{Code, Problem, Result};

pub const MAX_BYTES: u64 = SAVED_BYTES as u64;

/// Keys that this version does not know. They are written back as they were read.
pub type UnknownKeys = Map<String, Value>;

pub trait Versioned: Serialize + DeserializeOwned {
    const FORMAT: &str;
    /// The newest that is read, and the one written.
    const VERSION: u64;

    /// Checks what deserialising cannot, such as the ranges of numbers.
    fn check(&self) -> std::result::Result<(), String> {
        Ok(())
    }

    fn parse(text: &str) -> Result<Self> {
        let damaged = |why: String| Problem::malformed(format!("it is damaged: {why}"));
        let mut keys: UnknownKeys =
            serde_json::from_str(text).map_err(|why| damaged(why.to_string()))?;
        if keys.shift_remove("format").is_none_or(|format| format != Self::FORMAT) {
            let why = format!("its \"format\" is not \"{}\"", Self::FORMAT);
            return Err(Problem::error(Code::UnknownFormat, why));
        }
        match keys.shift_remove("version").and_then(|version| crate::codec::json::whole(&version)) {
            None | Some(0) => return Err(damaged("it states no version".into())),
            Some(version) if version > Self::VERSION => {
                return Err(Problem::unsupported(format!(
                    "it is from a newer Tilescope: its version is {version}, and this one reads up to {}",
                    Self::VERSION
                )));
            }
            Some(_) => {}
        }
        let read =
            Self::deserialize(Value::Object(keys)).map_err(|why| damaged(why.to_string()))?;
        read.check().map_err(damaged).map(|()| read)
    }

    /// Refuses what could not be read back.
    fn to_json(&self) -> Result<Value> {
        let body = serde_json::to_value(self).map_err(|why| Problem::malformed(why.to_string()))?;
        let mut whole = json!({"format": Self::FORMAT, "version": Self::VERSION});
        for (key, value) in body.as_object().into_iter().flatten() {
            whole[key] = value.clone();
        }
        Self::parse(&whole.to_string()).map(|_| whole)
    }

    fn to_text(&self) -> Result<String> {
        let text = format!("{:#}\n", self.to_json()?);
        if text.len() as u64 > MAX_BYTES {
            let why = format!("it would be over {} MiB", MAX_BYTES >> 20);
            return Err(Problem::error(Code::TooLarge, why));
        }
        Ok(text)
    }
}

pub fn check_range(
    key: &str,
    value: Option<f64>,
    range: std::ops::RangeInclusive<f64>,
) -> std::result::Result<(), String> {
    match value.filter(|value| !range.contains(value)) {
        Some(value) => {
            Err(format!("\"{key}\" is {value}, not from {} to {}", range.start(), range.end()))
        }
        None => Ok(()),
    }
}
