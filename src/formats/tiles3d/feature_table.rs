//! The feature table of a binary tile: JSON, whose values may lie in a binary body.

use glam::DVec3;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::codec::Reader;
use crate::codec::json::{self, Whole};
use crate::scene::{Problem, Result, limits};

pub struct FeatureTable<'a> {
    json: Map<String, Value>,
    binary: &'a [u8],
}

impl<'a> FeatureTable<'a> {
    /// The JSON may be absent, or mere padding.
    pub fn parse(text: &[u8], binary: &'a [u8]) -> Result<Self> {
        let is_blank = text.iter().all(|&byte| byte <= b' ');
        Ok(Self { json: if is_blank { Map::new() } else { json::parse(text)? }, binary })
    }

    /// A number of features, instances or points.
    pub fn count(&self, name: &str) -> Result<Option<u32>> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let count = match self.stored(name, value)? {
            Some(mut reader) => reader.count()?,
            None => inline::<Whole>(name, value.get(0).unwrap_or(value))?.0,
        };
        limits::check("features", count, limits::CONTENT_ITEMS).map(|count| Some(count as u32))
    }

    pub fn vector(&self, name: &str) -> Result<Option<DVec3>> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let numbers = match self.stored(name, value)? {
            Some(mut reader) => reader.read::<[f32; 3]>()?.map(f64::from),
            None => inline(name, value)?,
        };
        Ok(Some(numbers.into()))
    }

    fn value(&self, name: &str) -> Option<&Value> {
        self.json.get(name).filter(|value| !value.is_null())
    }

    /// A reader at the value, if it lies in the binary body.
    fn stored(&self, name: &str, value: &Value) -> Result<Option<Reader<'a>>> {
        let Some(offset) = value.get("byteOffset") else { return Ok(None) };
        Reader::at(self.binary, inline::<Whole>(name, offset)?.0).map(Some)
    }
}

fn inline<'a, T: Deserialize<'a>>(name: &str, value: &'a Value) -> Result<T> {
    T::deserialize(value).map_err(|why| Problem::malformed(format!("bad {name}: {why}")))
}
