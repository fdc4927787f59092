//! What feature tables and batch tables have in common: JSON that points into a binary body.

use bytemuck::Pod;
use glam::Vec3;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::codec::Reader;
use crate::codec::draco::Numbers;
use crate::codec::json::{self, Whole};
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
    // Early exporters wrote the numbers that glTF uses.
    Ok(match (stated.as_str().unwrap_or(usual), json::whole(stated)) {
        (_, Some(5120)) | ("BYTE", None) => Numbers::I8(reader.vec(count)?),
        (_, Some(5121)) | ("UNSIGNED_BYTE", None) => Numbers::U8(reader.vec(count)?),
        (_, Some(5122)) | ("SHORT", None) => Numbers::I16(reader.vec(count)?),
        (_, Some(5123)) | ("UNSIGNED_SHORT", None) => Numbers::U16(reader.vec(count)?),
        (_, Some(5124)) | ("INT", None) => Numbers::I32(reader.vec(count)?),
        (_, Some(5125)) | ("UNSIGNED_INT", None) => Numbers::U32(reader.vec(count)?),
        (_, Some(5126)) | ("FLOAT", None) => Numbers::F32(reader.vec(count)?),
        (_, Some(5130)) | ("DOUBLE", None) => Numbers::F64(reader.vec(count)?),
        _ => return Err(Problem::malformed(format!("{stated} is not a component type"))),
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

/// The unit vector at a point of an unfolded octahedron, whose coordinates run up to `most`.
pub fn from_octahedral(encoded: [f32; 2], most: f32) -> Vec3 {
    let [x, y] = encoded.map(|coordinate| coordinate / most * 2.0 - 1.0);
    let z = 1.0 - x.abs() - y.abs();
    let fold = (-z).max(0.0);
    Vec3::new(x - fold.copysign(x), y - fold.copysign(y), z).normalize_or_zero()
}
