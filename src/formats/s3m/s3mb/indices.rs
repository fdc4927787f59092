//! Index packages: a primitive type, its indices and its material.

use bytemuck::pod_collect_to_vec;

use super::fields::Fields;
use crate::codec::{Reader, meshopt, text};
use crate::formats::s3m::model::Primitive;
use crate::scene::{Load, Problem, Result, limits};

pub const POINTS: u8 = 1;
pub const TRIANGLES: u8 = 4;
/// Data for drawing edges, which is not geometry.
const OUTLINE: u8 = 13;

pub struct Package<'a> {
    kind: u8,
    indices: Indices<'a>,
    material: Option<&'a [u8]>,
}

enum Indices<'a> {
    InOrder,
    Short(&'a [u8]),
    Long(&'a [u8]),
    Meshopt { count: usize, bytes: &'a [u8] },
}

impl<'a> Package<'a> {
    pub fn read(input: &mut Reader<'a>) -> Result<Self> {
        let count = input.count()?;
        let [width, is_used, kind, _] = input.read::<[u8; 4]>()?;
        let indices = match width {
            _ if count == 0 => Indices::InOrder,
            0 | 2 => Indices::Short(input.take(count.saturating_mul(2))?),
            1 | 3 => Indices::Long(input.take(count.saturating_mul(4))?),
            _ => return Err(Problem::malformed(format!("index type {width} is unknown"))),
        };
        limits::check("indices", count, limits::MESH_ELEMENTS)?;
        Self::finish(input, kind, if is_used == 0 { Indices::InOrder } else { indices })
    }

    /// `None` is an empty package.
    pub fn read_meshopt(input: &mut Reader<'a>) -> Result<Option<Self>> {
        let count = limits::check("indices", input.count()?, limits::MESH_ELEMENTS)?;
        if count == 0 {
            return Ok(None);
        }
        let [_width, _is_used, kind, _] = input.read::<[u8; 4]>()?;
        let size = input.count()?.saturating_mul(if kind == OUTLINE { 4 } else { 1 });
        let bytes = input.take(size)?;
        Self::finish(input, kind, Indices::Meshopt { count, bytes }).map(Some)
    }

    fn finish(input: &mut Reader<'a>, kind: u8, indices: Indices<'a>) -> Result<Self> {
        input.align(4);
        let material = first_material(input)?;
        input.align(4);
        Ok(Self { kind, indices, material })
    }

    fn decode(&self) -> Result<Primitive> {
        let widen = |pair: &[u8; 2]| u32::from(u16::from_le_bytes(*pair));
        let indices = match self.indices {
            Indices::InOrder => None,
            Indices::Short(bytes) => Some(bytes.as_chunks().0.iter().map(widen).collect()),
            Indices::Long(bytes) => Some(pod_collect_to_vec(bytes)),
            // The first byte says which of the two index codecs it is.
            Indices::Meshopt { count, bytes: bytes @ [0xd0..=0xdf, ..] } => {
                Some(meshopt::sequence(bytes, count)?)
            }
            Indices::Meshopt { count, bytes } => Some(meshopt::triangles(bytes, count)?),
        };
        Ok(primitive(self.kind, indices, self.material))
    }
}

/// A list may repeat its material, but the geometry is drawn once.
pub fn first_material<'a>(input: &mut Reader<'a>) -> Result<Option<&'a [u8]>> {
    (0..input.count()?).try_fold(None, |first, _| Ok(first.or(Some(input.sized()?))))
}

pub fn primitive(kind: u8, indices: Option<Vec<u32>>, material: Option<&[u8]>) -> Primitive {
    Primitive { kind, indices, material: material.map(|name| text::decode(name).into_owned()) }
}

/// Vertices with no package at all are a point cloud.
pub fn primitives(packages: &[Package], load: &mut Load) -> Vec<Primitive> {
    if packages.is_empty() {
        return vec![primitive(POINTS, None, None)];
    }
    let drawn = packages.iter().filter(|package| package.kind != OUTLINE);
    drawn.filter_map(|package| load.salvage(package.decode())).collect()
}
