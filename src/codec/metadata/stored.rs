//! Where a column's bytes are, and the numbers in them.

use bytemuck::{Pod, pod_read_unaligned};
use serde::Deserialize;
use serde_json::Value;

use super::Views;
use crate::codec::Reader;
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
        let component = Component::named(kind.or(self.offset_type.as_deref()).unwrap_or("UINT32"))?;
        let offsets = component.floats(bytes, count.saturating_add(1))?;
        let offsets: Vec<usize> = offsets.into_iter().map(|offset| offset as usize).collect();
        if !offsets.is_sorted() {
            return Err(Problem::malformed("its offsets run backwards"));
        }
        Ok(offsets)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Component {
    pub fn named(name: &str) -> Result<Self> {
        Ok(match name {
            "INT8" => Self::I8,
            "UINT8" => Self::U8,
            "INT16" => Self::I16,
            "UINT16" => Self::U16,
            "INT32" => Self::I32,
            "UINT32" => Self::U32,
            "INT64" => Self::I64,
            "UINT64" => Self::U64,
            "FLOAT32" => Self::F32,
            "FLOAT64" => Self::F64,
            _ => return Err(Problem::malformed(format!("{name:?} is no component type"))),
        })
    }

    /// The integer that stands for 1 when normalized.
    pub fn greatest(self) -> Option<f64> {
        Some(match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::I32 => i32::MAX.into(),
            Self::U32 => u32::MAX.into(),
            Self::I64 => i64::MAX as f64,
            Self::U64 => u64::MAX as f64,
            Self::F32 | Self::F64 => return None,
        })
    }

    pub fn floats(self, bytes: &[u8], count: usize) -> Result<Vec<f64>> {
        match self {
            Self::I8 => read(bytes, count, |n: i8| n.into()),
            Self::U8 => read(bytes, count, |n: u8| n.into()),
            Self::I16 => read(bytes, count, |n: i16| n.into()),
            Self::U16 => read(bytes, count, |n: u16| n.into()),
            Self::I32 => read(bytes, count, |n: i32| n.into()),
            Self::U32 => read(bytes, count, |n: u32| n.into()),
            Self::I64 => read(bytes, count, |n: i64| n as f64),
            Self::U64 => read(bytes, count, |n: u64| n as f64),
            Self::F32 => read(bytes, count, |n: f32| n.into()),
            Self::F64 => read(bytes, count, |n: f64| n),
        }
    }

    /// The same numbers with every digit kept, if a float could lose some.
    pub fn long_integers(self, bytes: &[u8], count: usize) -> Result<Option<Vec<Value>>> {
        match self {
            Self::I64 => read(bytes, count, |n: i64| n.into()).map(Some),
            Self::U64 => read(bytes, count, |n: u64| n.into()).map(Some),
            _ => Ok(None),
        }
    }
}

fn read<N: Pod, T>(bytes: &[u8], count: usize, convert: impl Fn(N) -> T) -> Result<Vec<T>> {
    let bytes = Reader::new(bytes).take(count.saturating_mul(size_of::<N>()))?;
    Ok(bytes.chunks_exact(size_of::<N>()).map(|it| convert(pod_read_unaligned(it))).collect())
}
