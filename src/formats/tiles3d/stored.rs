//! What feature tables and batch tables have in common: JSON that points into a binary body.

use bytemuck::Pod;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::codec::draco::Numbers;
use crate::codec::json::{self, Whole};
use crate::codec::{Reader, Scalar};
use crate::scene::{Load, Problem, Result};

/// The JSON of a table, which may be absent, or mere padding.
pub fn parse_object(text: &[u8], load: &mut Load) -> Result<Map<String, Value>> {
    let is_blank = text.iter().all(|&byte| byte <= b' ');
    if is_blank { Ok(Map::new()) } else { json::read(text, load) }
}

pub fn inline<'a, T: Deserialize<'a>>(value: &'a Value) -> Result<T> {
    json::convert(value).map_err(|why| Problem::malformed(why.to_string()))
}

/// Says which property a problem is about.
pub fn about<T>(name: &str, result: Result<T>) -> Result<T> {
    result.map_err(|why| Problem { message: format!("bad {name}: {}", why.message), ..why })
}

/// A reader at the value, if it lies in the binary body.
pub fn locate<'a>(value: &Value, body: &'a [u8]) -> Result<Option<Reader<'a>>> {
    let Some(offset) = value.get("byteOffset") else { return Ok(None) };
    Reader::at(body, inline::<Whole>(offset)?.0).map(Some)
}

/// `count` numbers of the component type that `reference` names, or else of `usual`.
pub fn typed(
    mut reader: Reader<'_>,
    reference: &Value,
    usual: &str,
    count: usize,
) -> Result<Numbers> {
    let stated = &reference["componentType"];
    let scalar = match json::whole(stated) {
        // Early exporters wrote the numbers that glTF uses.
        Some(code) => Scalar::from_gl(code),
        None => scalar_named(stated.as_str().unwrap_or(usual)),
    };
    Ok(match scalar {
        Some(Scalar::I8) => Numbers::I8(reader.vec(count)?),
        Some(Scalar::U8) => Numbers::U8(reader.vec(count)?),
        Some(Scalar::I16) => Numbers::I16(reader.vec(count)?),
        Some(Scalar::U16) => Numbers::U16(reader.vec(count)?),
        Some(Scalar::I32) => Numbers::I32(reader.vec(count)?),
        Some(Scalar::U32) => Numbers::U32(reader.vec(count)?),
        Some(Scalar::F32) => Numbers::F32(reader.vec(count)?),
        Some(Scalar::F64) => Numbers::F64(reader.vec(count)?),
        _ => return Err(Problem::malformed(format!("{stated} is not a component type"))),
    })
}

fn scalar_named(name: &str) -> Option<Scalar> {
    Some(match name {
        "BYTE" => Scalar::I8,
        "UNSIGNED_BYTE" => Scalar::U8,
        "SHORT" => Scalar::I16,
        "UNSIGNED_SHORT" => Scalar::U16,
        "INT" => Scalar::I32,
        "UNSIGNED_INT" => Scalar::U32,
        "FLOAT" => Scalar::F32,
        "DOUBLE" => Scalar::F64,
        _ => return None,
    })
}

/// `count` indices, listed in the JSON or stored as 16-bit numbers unless stated otherwise.
pub fn indices(value: &Value, body: &[u8], count: usize) -> Result<Vec<u32>> {
    match locate(value, body)? {
        Some(reader) => Ok(cast(&typed(reader, value, "UNSIGNED_SHORT", count)?)),
        None => listed(value, count),
    }
}

/// The first `count` numbers of a JSON array.
pub fn listed<T: Component>(value: &Value, count: usize) -> Result<Vec<T>> {
    let numbers: Vec<f64> = inline(value)?;
    let wanted = numbers.get(..count).ok_or_else(|| {
        Problem::malformed(format!("it has {} numbers where {count} are needed", numbers.len()))
    })?;
    Ok(wanted.iter().copied().map(T::from_f64).collect())
}

pub fn cast<T: Component>(numbers: &Numbers) -> Vec<T> {
    fn each<S: Copy + Into<f64>, T: Component>(values: &[S]) -> Vec<T> {
        values.iter().map(|&value| T::from_f64(value.into())).collect()
    }
    match numbers {
        Numbers::I8(values) => each(values),
        Numbers::U8(values) => each(values),
        Numbers::I16(values) => each(values),
        Numbers::U16(values) => each(values),
        Numbers::I32(values) => each(values),
        Numbers::U32(values) => each(values),
        Numbers::F32(values) => each(values),
        Numbers::F64(values) => each(values),
    }
}

/// A kind of number that tables hold.
pub trait Component: Pod {
    fn from_f64(number: f64) -> Self;
}

macro_rules! components {
    ($($kind:ty),*) => {$(
        impl Component for $kind {
            fn from_f64(number: f64) -> Self {
                number as Self
            }
        }
    )*};
}
components!(u8, u16, u32, f32, f64);
