//! Arrays of numbers, embedded in a document or viewed in a buffer.

use std::cell::OnceCell;

use serde_json::Value;

use super::super::paths::{Kind, Paths};
use super::super::value_type::scalar_named;
use super::{keyword, list, whole};
use crate::codec::Scalar;
use crate::scene::{Problem, Result};

/// A geometry resource, read when the first view needs it.
pub struct Buffer<'a> {
    paths: &'a Paths,
    path: Option<&'a str>,
    bytes: OnceCell<Result<Vec<u8>>>,
}

impl<'a> Buffer<'a> {
    pub fn new(paths: &'a Paths, path: Option<&'a str>) -> Self {
        Self { paths, path, bytes: OnceCell::new() }
    }

    fn bytes(&self) -> Result<&[u8]> {
        let read = || match self.path {
            Some(path) => self.paths.read(path, Kind::Binary, |bytes| Ok(bytes.to_vec())),
            None => Err(Problem::malformed("a buffer view has no geometry resource")),
        };
        self.bytes.get_or_init(read).as_deref().map_err(Problem::clone)
    }
}

/// An array's declaration, with what is usual for its name where it is silent.
pub struct Declared<'a> {
    declaration: &'a Value,
    scalar: Option<Scalar>,
    width: usize,
}

impl<'a> Declared<'a> {
    /// `schema` is the store's default declaration for the same array.
    pub fn new(name: &str, declaration: &'a Value, schema: &Value) -> Result<Self> {
        let (usual_type, usual_width) = match name {
            "position" | "normal" => ("float32", 3),
            "color" => ("uint8", 4),
            "region" => ("uint16", 4),
            "faces" => ("uint32", 1),
            _ if name.starts_with("uv") => ("float32", 2),
            _ => ("uint8", 1),
        };
        let stated = |key| declaration.get(key).or(schema.get(key));
        let width = stated("valuesPerElement").and_then(whole).unwrap_or(usual_width);
        if !(1..=16).contains(&width) {
            return Err(Problem::malformed(format!("{name} has {width} values per element")));
        }
        let scalar = match (embedded(declaration), declaration.get("valueType")) {
            (Some(_), None) => None,
            _ => {
                let name = stated("valueType").map_or(usual_type.into(), keyword);
                let unknown = || Problem::unsupported(format!("the value type {name} is unknown"));
                Some(scalar_named(&name).ok_or_else(unknown)?)
            }
        };
        Ok(Self { declaration, scalar, width })
    }

    /// What one element takes up in a buffer.
    pub fn element_bytes(&self) -> usize {
        let viewed = self.scalar.filter(|_| embedded(self.declaration).is_none());
        viewed.map_or(0, |scalar| scalar.size() * self.width)
    }

    /// `stride` is given for interleaved arrays, and `offset` is for one that states none.
    pub fn open(
        &self,
        buffer: &'a Buffer,
        offset: usize,
        stride: Option<usize>,
    ) -> Result<Array<'a>> {
        let Self { declaration, scalar, width } = *self;
        if let Some(values) = embedded(declaration) {
            let source = Source::Embedded(values);
            return Ok(Array { source, scalar, width, count: values.len() / width });
        }
        let offset = whole(&declaration["byteOffset"]).unwrap_or(offset);
        let count = whole(&declaration["count"])
            .ok_or_else(|| Problem::malformed("a buffer view has no count"))?;
        let size = self.element_bytes();
        let stride = whole(&declaration["byteStride"]).or(stride).unwrap_or(size).max(size);
        let length = count.checked_sub(1).map(|last| last.saturating_mul(stride));
        let length = length.map_or(0, |before_last| before_last.saturating_add(size));
        let all = buffer.bytes()?;
        let bytes = all.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            Problem::malformed(format!(
                "a view of {count} elements at byte {offset} overruns its buffer of {} bytes",
                all.len()
            ))
        })?;
        Ok(Array { source: Source::View { bytes, stride }, scalar, width, count })
    }
}

fn embedded(declaration: &Value) -> Option<&[Value]> {
    let values = declaration.get("values").unwrap_or(declaration);
    values.is_array().then(|| list(values))
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Embedded(&'a [Value]),
    View { bytes: &'a [u8], stride: usize },
}

#[derive(Clone, Copy)]
pub struct Array<'a> {
    source: Source<'a>,
    scalar: Option<Scalar>,
    pub width: usize,
    pub count: usize,
}

impl Array<'_> {
    /// The first `N` values of an element; those that it lacks are `absent`.
    pub fn element<const N: usize>(&self, at: usize, absent: f64) -> Result<[f64; N]> {
        if at >= self.count {
            let count = self.count;
            return Err(Problem::malformed(format!("an array of {count} has no element {at}")));
        }
        Ok(std::array::from_fn(|axis| match (self.source, self.scalar) {
            _ if axis >= self.width => absent,
            (Source::Embedded(values), _) => values[at * self.width + axis].as_f64().unwrap_or(0.0),
            (Source::View { bytes, stride }, Some(scalar)) => {
                scalar.float(&bytes[at * stride + axis * scalar.size()..])
            }
            (Source::View { .. }, None) => absent,
        }))
    }

    /// The stored value that means 1, if the type is stated.
    pub fn unit(&self) -> Option<f64> {
        self.scalar.map(|scalar| scalar.greatest().unwrap_or(1.0))
    }

    /// The same values one by one, for indices that are declared by the face.
    pub fn flattened(self) -> Self {
        let source = match (self.source, self.scalar) {
            (Source::View { bytes, .. }, Some(scalar)) => {
                Source::View { bytes, stride: scalar.size() }
            }
            (source, _) => source,
        };
        Self { source, width: 1, count: self.count * self.width, ..self }
    }
}

/// A negative number or a fraction indexes nothing.
pub fn index(number: f64) -> usize {
    if number >= 0.0 && number.fract() == 0.0 { number as usize } else { usize::MAX }
}
