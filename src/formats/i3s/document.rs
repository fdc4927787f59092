//! JSON documents, in which exporters write `null` for whatever is absent.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::codec::json;
use crate::scene::{Load, Problem, Result};

pub struct Document(Value);

impl From<Value> for Document {
    fn from(mut value: Value) -> Self {
        drop_nulls(&mut value);
        Self(value)
    }
}

impl Document {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        json::parse::<Value>(bytes).map(Self::from)
    }

    /// The same, and reports what had to be mended.
    pub fn read(bytes: &[u8], load: &mut Load) -> Result<Self> {
        json::read::<Value>(bytes, load).map(Self::from)
    }

    /// Takes a member from another document, unless this one has its own.
    pub fn inherit(&mut self, key: &str, parent: &Self) {
        if let (Some(members), Some(value)) = (self.0.as_object_mut(), parent.0.get(key)) {
            members.entry(key).or_insert_with(|| value.clone());
        }
    }

    /// The value at a JSON pointer, such as `/store/version`.
    pub fn get(&self, pointer: &str) -> Option<&Value> {
        self.0.pointer(pointer)
    }

    /// The string at a pointer, unless it is blank.
    pub fn text(&self, pointer: &str) -> Option<&str> {
        self.get(pointer)?.as_str().map(str::trim).filter(|text| !text.is_empty())
    }

    /// The elements of the array at a pointer; none if there is no array.
    pub fn list(&self, pointer: &str) -> &[Value] {
        self.get(pointer).and_then(Value::as_array).map_or(&[], Vec::as_slice)
    }

    /// The part at a pointer as a type of its own, if it is there.
    pub fn section<T: DeserializeOwned>(&self, pointer: &str) -> Result<Option<T>> {
        let section = self.get(pointer).map(json::convert).transpose();
        section.map_err(|why| Problem::malformed(format!("bad JSON at {pointer}: {why}")))
    }

    pub fn whole<T: DeserializeOwned>(&self) -> Result<T> {
        json::convert(&self.0).map_err(|why| Problem::malformed(format!("bad JSON: {why}")))
    }
}

fn drop_nulls(document: &mut Value) {
    let mut pending = vec![document];
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(elements) => pending.extend(elements),
            Value::Object(members) => {
                members.retain(|_, member| !member.is_null());
                pending.extend(members.values_mut());
            }
            _ => {}
        }
    }
}
