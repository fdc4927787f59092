//! Where a column's bytes are, and the numbers in them.

use serde::Deserialize;
use serde_json::Value;

use super::Views;
use crate::codec::Scalar;
use crate::codec::json::Whole;
use crate::scene::{Problem, Result};

/// One property of a table. The aliases are the names in the drafts.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Stored {
    #[serde(alias = "bufferView")]
    values: Option<Whole>,
    #[serde(alias = "arrayOffsetBufferView")]
    array_offsets: Option<Whole>,
    #[serde(alias = "stringOffsetBufferView")]
    string_offsets: Option<Whole>,
    array_offset_type: Option<String>,
    string_offset_type: Option<String>,
    offset_type: Option<String>,
    pub offset: Option<Value>,
    pub scale: Option<Value>,
}

impl Stored {
    pub fn values<'a>(&self, views: Views<'_, 'a>) -> Result<&'a [u8]> {
        views(self.values.ok_or_else(|| Problem::malformed("it has no values"))?.0)
    }

    /// Where each of `count` arrays starts, in elements, and where the last ends.
    pub fn array_offsets(&self, views: Views<'_, '_>, count: usize) -> Result<Vec<usize>> {
        let view = self.array_offsets.ok_or_else(|| Problem::malformed("it has no array offsets"));
        self.offsets(views(view?.0)?, self.array_offset_type.as_deref(), count)
    }

    /// Where each of `count` strings starts, in bytes, and where the last ends.
    pub fn string_offsets(&self, views: Views<'_, '_>, count: usize) -> Result<Vec<usize>> {
        let view =
            self.string_offsets.ok_or_else(|| Problem::malformed("it has no string offsets"));
        self.offsets(views(view?.0)?, self.string_offset_type.as_deref(), count)
    }

    fn offsets(&self, bytes: &[u8], kind: Option<&str>, count: usize) -> Result<Vec<usize>> {
        let component = scalar_named(kind.or(self.offset_type.as_deref()).unwrap_or("UINT32"))?;
        let offsets = component.floats(bytes, count.saturating_add(1))?;
        let offsets: Vec<usize> = offsets.into_iter().map(|offset| offset as usize).collect();
        if !offsets.is_sorted() {
            return Err(Problem::malformed("its offsets run backwards"));
        }
        Ok(offsets)
    }
}

/// A `componentType`, `valueType` or offset type.
pub fn scalar_named(name: &str) -> Result<Scalar> {
    Ok(match name {
        "INT8" => Scalar::I8,
        "UINT8" => Scalar::U8,
        "INT16" => Scalar::I16,
        "UINT16" => Scalar::U16,
        "INT32" => Scalar::I32,
        "UINT32" => Scalar::U32,
        "INT64" => Scalar::I64,
        "UINT64" => Scalar::U64,
        "FLOAT32" => Scalar::F32,
        "FLOAT64" => Scalar::F64,
        _ => return Err(Problem::malformed(format!("{name:?} is no component type"))),
    })
}
