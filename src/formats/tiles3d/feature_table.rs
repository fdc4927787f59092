//! The feature table of a binary tile: JSON, whose values may lie in a binary body.

use std::cell::OnceCell;

use bytemuck::Pod;
use glam::{DVec3, Vec3};
use serde_json::{Map, Value};

use super::stored::{self, Component, about, inline, locate};
use crate::codec::json::Whole;
use crate::codec::{Reader, draco};
use crate::scene::{Load, Problem, Result, allowance, limits};

pub const DRACO: &str = "3DTILES_draco_point_compression";

#[derive(Default)]
pub struct FeatureTable<'a> {
    json: Map<String, Value>,
    binary: &'a [u8],
    /// Decoded when first needed.
    compressed: OnceCell<Result<draco::Decoded>>,
}

/// Positions, kept small by measuring them from a point of their own.
pub struct Positions {
    /// In the tile's frame.
    pub origin: DVec3,
    pub offsets: Vec<Vec3>,
}

impl<'a> FeatureTable<'a> {
    pub fn parse([text, binary]: [&'a [u8]; 2], load: &mut Load) -> Result<Self> {
        let json = about("feature table", stored::parse_object(text, load))?;
        Ok(Self { json, binary, ..Self::default() })
    }

    /// A number of features, instances or points.
    pub fn count(&self, name: &str) -> Result<Option<u32>> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let count = match about(name, locate(value, self.binary))? {
            Some(mut reader) => reader.count(),
            None => inline(value.get(0).unwrap_or(value)).map(|Whole(count)| count),
        };
        let count = limits::check("features", about(name, count)?, limits::CONTENT_ITEMS)?;
        Ok(Some(count as u32))
    }

    pub fn required_count(&self, name: &str) -> Result<usize> {
        self.count(name)?.map(|count| count as usize).ok_or_else(|| lacking(name))
    }

    pub fn flag(&self, name: &str) -> bool {
        self.value(name).is_some_and(|value| *value == true || *value == 1)
    }

    pub fn vector(&self, name: &str) -> Result<Option<DVec3>> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let numbers = match about(name, locate(value, self.binary))? {
            Some(mut reader) => reader.read::<[f32; 3]>().map(|numbers| numbers.map(f64::from)),
            None => inline(value),
        };
        Ok(Some(about(name, numbers)?.into()))
    }

    /// `N` numbers for each of `count` points or instances.
    pub fn array<T: Component, const N: usize>(
        &self,
        name: &str,
        count: usize,
    ) -> Result<Option<Vec<[T; N]>>>
    where
        [T; N]: Pod,
    {
        let numbers = match (self.compressed_id(name), self.value(name)) {
            (Some(id), _) => self.decompressed::<T>(id, N, count),
            (None, None) => return Ok(None),
            (None, Some(value)) => match about(name, locate(value, self.binary))? {
                Some(mut reader) => reader.vec(count * N),
                None => stored::listed(value, count * N),
            },
        };
        let grouped = bytemuck::try_cast_vec(about(name, numbers)?);
        Ok(Some(grouped.unwrap_or_else(|(_, flat)| bytemuck::pod_collect_to_vec(&flat))))
    }

    pub fn has_batch_ids(&self) -> bool {
        self.value("BATCH_ID").or(self.compressed_id("BATCH_ID")).is_some()
    }

    pub fn batch_ids(&self, count: usize) -> Result<Option<Vec<u32>>> {
        let ids = match (self.compressed_id("BATCH_ID"), self.value("BATCH_ID")) {
            (Some(id), _) => self.decompressed(id, 1, count),
            (None, Some(value)) => stored::indices(value, self.binary, count),
            (None, None) => return Ok(None),
        };
        about("BATCH_ID", ids).map(Some)
    }

    /// Plain or quantised, with `RTC_CENTER` taken into account.
    pub fn positions(&self, count: usize) -> Result<Positions> {
        let center = self.vector("RTC_CENTER")?.unwrap_or_default();
        if let Some(plain) = self.array::<f32, 3>("POSITION", count)? {
            let offsets = plain.into_iter().map(Vec3::from).collect();
            return Ok(Positions { origin: center, offsets });
        }
        let steps = self.array::<u16, 3>("POSITION_QUANTIZED", count)?;
        let steps = steps.ok_or_else(|| lacking("POSITION"))?;
        let required = |name| self.vector(name)?.ok_or_else(|| lacking(name));
        let step = (required("QUANTIZED_VOLUME_SCALE")? / f64::from(u16::MAX)).as_vec3();
        let offsets = steps.iter().map(|steps| Vec3::from(steps.map(f32::from)) * step).collect();
        Ok(Positions { origin: center + required("QUANTIZED_VOLUME_OFFSET")?, offsets })
    }

    /// The numbers of the Draco attribute `id`: `width` for each of `count` points.
    pub fn decompressed<T: Component>(
        &self,
        id: &Value,
        width: usize,
        count: usize,
    ) -> Result<Vec<T>> {
        let decoded = self.compressed.get_or_init(|| self.decode_draco());
        let decoded = decoded.as_ref().map_err(Problem::clone)?;
        let attribute = decoded.by_id(inline::<Whole>(id)?.0);
        let attribute = attribute
            .filter(|attribute| attribute.components == width && decoded.vertex_count >= count)
            .ok_or_else(|| {
                Problem::malformed(format!("Draco attribute {id} lacks {count} × {width} numbers"))
            })?;
        allowance::spend("Draco attributes", decoded.vertex_count * width, size_of::<T>())?;
        let mut numbers = stored::cast(&attribute.values);
        numbers.truncate(count * width);
        Ok(numbers)
    }

    fn decode_draco(&self) -> Result<draco::Decoded> {
        let extension = self.draco_extension().ok_or_else(|| lacking(DRACO))?;
        let mut reader = locate(extension, self.binary)?.unwrap_or(Reader::new(self.binary));
        draco::decode(reader.take(inline::<Whole>(&extension["byteLength"])?.0)?)
    }

    fn draco_extension(&self) -> Option<&Value> {
        self.value("extensions")?.get(DRACO)
    }

    fn compressed_id(&self, name: &str) -> Option<&Value> {
        self.draco_extension()?["properties"].get(name)
    }

    fn value(&self, name: &str) -> Option<&Value> {
        self.json.get(name).filter(|value| !value.is_null())
    }
}

/// The number of features that batch ids call for.
pub fn batch_length_of(ids: impl IntoIterator<Item = u32>) -> Result<u32> {
    let length = ids.into_iter().max().map_or(0, |highest| highest.saturating_add(1));
    limits::check("features", length as usize, limits::CONTENT_ITEMS).map(|_| length)
}

fn lacking(name: &str) -> Problem {
    Problem::malformed(format!("the feature table has no {name}"))
}
