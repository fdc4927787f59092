//! Skeletons whose vertices are arrays of floats, or of quantised integers.

use bytemuck::pod_collect_to_vec;

use super::arrays::{Array, Encoding, atlas_extra};
use super::copies::CopySets;
use super::fields::Fields;
use super::indices::{Package, primitives};
use crate::codec::Reader;
use crate::formats::s3m::model::Skeleton;
use crate::scene::{Load, Problem, Result};

const QUANTISED_POSITIONS: u32 = 1;
const QUANTISED_NORMALS: u32 = 2;
pub const QUANTISED_UVS: u32 = 16;

#[derive(Default)]
pub struct Plain<'a> {
    positions: Array<'a>,
    normals: Array<'a>,
    colors: &'a [u8],
    second_colors: &'a [u8],
    uvs: [Array<'a>; 2],
    /// Where they are not the third component of the first uv set.
    atlas_codes: Option<Array<'a>>,
    packages: Vec<Package<'a>>,
}

impl<'a> Plain<'a> {
    /// Below 3.0.
    pub fn read_old(input: &mut Reader<'a>, flags: u32, copies: &mut CopySets<'a>) -> Result<Self> {
        let mut plain = Self::read_start(input, flags)?;
        plain.second_colors = four_bytes_each(input)?;
        plain.read_uvs(input, flags)?;
        copies.read(input)?;
        plain.packages = input.list(Package::read)?;
        Ok(plain)
    }

    pub fn read(input: &mut Reader<'a>, copies: &mut CopySets<'a>) -> Result<Self> {
        let vertices = &mut input.block()?;
        let mut plain = Self::read_start(vertices, 0)?;
        plain.read_uvs(vertices, 0)?;
        copies.read(vertices)?;
        if !vertices.rest().is_empty() {
            let extras = vertices.list(Array::extra)?;
            let names = vertices.sized()?;
            if !extras.is_empty() {
                plain.atlas_codes = atlas_extra(names).and_then(|at| extras.get(at).copied());
            }
        }
        plain.packages = input.list(|input| Package::read(&mut input.block()?))?;
        Ok(plain)
    }

    fn read_start(input: &mut Reader<'a>, flags: u32) -> Result<Self> {
        let positions = match flags & QUANTISED_POSITIONS {
            0 => Array::optional_floats(input)?,
            _ => Array::quantised(input)?,
        };
        let normals = match flags & QUANTISED_NORMALS {
            0 => Array::optional_floats(input)?,
            // Their range is not published, so the faces' own normals are safer.
            _ => four_bytes_each(input).map(|_| Array::default())?,
        };
        Ok(Self { positions, normals, colors: four_bytes_each(input)?, ..Default::default() })
    }

    fn read_uvs(&mut self, input: &mut Reader<'a>, flags: u32) -> Result<()> {
        let [sets, _] = input.read::<[u16; 2]>()?;
        for set in 0..usize::from(sets) {
            let (uvs, third) = if flags & QUANTISED_UVS == 0 {
                let count = input.count()?;
                (Array::floats(input, count)?, None)
            } else {
                quantised_uvs(input)?
            };
            if let Some(slot) = self.uvs.get_mut(set) {
                *slot = uvs;
            }
            if set == 0 {
                self.atlas_codes = third;
            }
        }
        Ok(())
    }

    pub fn has_second_colors(&self) -> bool {
        !self.second_colors.is_empty()
    }

    pub fn decode(&self, wants_ids: bool, load: &mut Load) -> Result<Skeleton> {
        let positions = self.positions.vec3s();
        if positions.is_empty() && !self.positions.bytes.is_empty() {
            return Err(Problem::malformed("its positions have only one component"));
        }
        Ok(Skeleton {
            positions,
            normals: self.normals.vec3s(),
            colors: pod_collect_to_vec(self.colors),
            uvs: self.uvs.map(|set| set.vec2s()),
            atlas_codes: self.atlas_codes.map_or_else(|| self.uvs[0].column(2), |it| it.column(0)),
            feature_ids: pod_collect_to_vec(if wants_ids { self.second_colors } else { &[] }),
            primitives: primitives(&self.packages, load),
            ..Default::default()
        })
    }
}

fn four_bytes_each<'a>(input: &mut Reader<'a>) -> Result<&'a [u8]> {
    let count = input.count()?;
    if count > 0 {
        let _stride: [u16; 2] = input.read()?;
    }
    input.take(count.saturating_mul(4))
}

/// A set, and its third component, which is kept apart as floats.
fn quantised_uvs<'a>(input: &mut Reader<'a>) -> Result<(Array<'a>, Option<Array<'a>>)> {
    let [has_third, ..] = input.read::<[u8; 4]>()?;
    let count = input.clone().count()?;
    let uvs = Array::quantised(input)?;
    input.align(4);
    let third = (has_third != 0).then(|| Array::take(input, count, 1, Encoding::F32));
    Ok((uvs, third.transpose()?))
}
