//! Skeletons compressed with Draco.

use std::array::from_fn;
use std::borrow::Cow;

use super::arrays::{Array, Encoding, atlas_extra, byte_from_unit};
use super::copies::CopySets;
use super::envelope::Version;
use super::fields::Fields;
use super::indices::{POINTS, TRIANGLES, first_material, primitive};
use crate::codec::Reader;
use crate::codec::draco::{self, Attribute, Numbers, Role};
use crate::formats::s3m::model::Skeleton;
use crate::scene::{Problem, Result};

const ABSENT: i32 = -1;

/// Attributes are given by their unique ids in the stream.
pub struct Draco<'a> {
    position: i32,
    normal: i32,
    color: i32,
    second_color: i32,
    uvs: Vec<i32>,
    atlas_code: i32,
    material: Option<&'a [u8]>,
    bytes: &'a [u8],
}

impl<'a> Draco<'a> {
    /// Below 3.0.
    pub fn read_old(input: &mut Reader<'a>, version: Version) -> Result<Self> {
        if version >= Version::V2 {
            let _flags: u32 = input.read()?;
        }
        let [position, normal, color, second_color] = input.read::<[i32; 4]>()?;
        let sets: u16 = input.read()?;
        let uvs = input.vec(sets.into())?;
        let (material, bytes) = (first_material(input)?, input.sized()?);
        Ok(Self { position, normal, color, second_color, uvs, atlas_code: ABSENT, material, bytes })
    }

    pub fn read(
        input: &mut Reader<'a>,
        version: Version,
        copies: &mut CopySets<'a>,
    ) -> Result<Self> {
        let input = &mut input.block()?;
        let [_flags, position, normal, color] = input.read::<[i32; 4]>()?;
        let second_color = if version == Version::V3 { input.read()? } else { ABSENT };
        let uvs = input.list(Reader::read)?;
        let extras: Vec<i32> = input.list(Reader::read)?;
        let material = first_material(input)?;
        input.align(4);
        let bytes = input.sized()?;
        input.align(4);
        let names = input.sized()?;
        input.align(4);
        if version >= Version::V301 && !input.rest().is_empty() {
            copies.read(input)?;
        }
        let atlas_code =
            atlas_extra(names).and_then(|at| extras.get(at).copied()).unwrap_or(ABSENT);
        Ok(Self { position, normal, color, second_color, uvs, atlas_code, material, bytes })
    }

    pub fn has_second_colors(&self) -> bool {
        self.second_color >= 0
    }

    pub fn decode(&self, wants_ids: bool) -> Result<Skeleton> {
        let decoded = draco::decode(self.bytes)?;
        let find = |id: i32| decoded.by_id(id.try_into().ok()?);
        let positions = find(self.position).or_else(|| decoded.by_role(Role::Position));
        let positions = positions.ok_or_else(|| Problem::malformed("it has no positions"))?;
        let uvs: [_; 2] = from_fn(|set| find(*self.uvs.get(set)?));
        let second_colors = find(self.second_color).filter(|_| wants_ids);
        let mut skeleton = Skeleton {
            positions: as_floats(Some(positions), |array| array.vec3s()),
            normals: as_floats(find(self.normal), |array| array.vec3s()),
            colors: find(self.color).map(colors).unwrap_or_default(),
            uvs: uvs.map(|set| as_floats(set, |array| array.vec2s())),
            atlas_codes: match find(self.atlas_code) {
                None => as_floats(uvs[0], |array| array.column(2)),
                codes => as_floats(codes, |array| array.column(0)),
            },
            feature_ids: second_colors.map(feature_ids).unwrap_or_default(),
            ..Default::default()
        };
        skeleton.primitives.push(match decoded.indices.is_empty() {
            true => primitive(POINTS, None, self.material),
            false => primitive(TRIANGLES, Some(decoded.indices), self.material),
        });
        Ok(skeleton)
    }
}

fn as_floats<T>(attribute: Option<&Attribute>, pick: impl Fn(Array) -> Vec<T>) -> Vec<T> {
    attribute.map_or_else(Vec::new, |Attribute { values, components, .. }| {
        let values = floats(values);
        pick(Array {
            bytes: bytemuck::cast_slice(&values),
            components: *components,
            encoding: Encoding::F32,
        })
    })
}

fn floats(numbers: &Numbers) -> Cow<'_, [f32]> {
    fn narrow<T: Copy + Into<f64>>(values: &[T]) -> Cow<'_, [f32]> {
        values.iter().map(|&value| value.into() as f32).collect()
    }
    match numbers {
        Numbers::F32(values) => values.into(),
        Numbers::F64(values) => narrow(values),
        Numbers::I8(values) => narrow(values),
        Numbers::U8(values) => narrow(values),
        Numbers::I16(values) => narrow(values),
        Numbers::U16(values) => narrow(values),
        Numbers::I32(values) => narrow(values),
        Numbers::U32(values) => narrow(values),
    }
}

fn colors(attribute: &Attribute) -> Vec<[u8; 4]> {
    four_bytes_each(attribute, 255)
}

fn feature_ids(attribute: &Attribute) -> Vec<u32> {
    match &attribute.values {
        Numbers::U32(ids) if attribute.components == 1 => ids.clone(),
        _ => four_bytes_each(attribute, 0).into_iter().map(u32::from_le_bytes).collect(),
    }
}

/// `filler` stands in for the components that are not stored.
fn four_bytes_each(attribute: &Attribute, filler: u8) -> Vec<[u8; 4]> {
    let bytes: Cow<[u8]> = match &attribute.values {
        Numbers::U8(values) => values.into(),
        Numbers::U16(values) => values.iter().map(|value| (value >> 8) as u8).collect(),
        other => floats(other).iter().copied().map(byte_from_unit).collect(),
    };
    let vertices = bytes.chunks_exact(attribute.components.max(1));
    vertices.map(|stored| from_fn(|at| stored.get(at).copied().unwrap_or(filler))).collect()
}
