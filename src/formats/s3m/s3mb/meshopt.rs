//! Skeletons compressed with meshoptimizer, in one or more parts.

use bytemuck::pod_collect_to_vec;
use glam::{DVec2, DVec3, Vec2, Vec3};

use super::arrays::{Array, Encoding, atlas_extra};
use super::copies::CopySets;
use super::envelope::Version;
use super::fields::Fields;
use super::indices::{Package, primitives};
use super::plain::QUANTISED_UVS;
use crate::codec::{Reader, meshopt, octahedral};
use crate::formats::s3m::model::Skeleton;
use crate::scene::{Load, Mesh, Problem, Result, limits};

pub struct Meshopt<'a> {
    parts: Vec<Part<'a>>,
}

struct Part<'a> {
    vertex_count: usize,
    position_encoding: Encoding,
    uv_encodings: [Encoding; 2],
    streams: Vec<(Meaning, &'a [u8])>,
    extra_names: &'a [u8],
    packages: Vec<Package<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Position,
    Normal,
    Uv(usize),
    Color,
    SecondColor,
    Extra {
        components: usize,
    },
    /// Tangents, weights and skins.
    Unused,
}

impl<'a> Meshopt<'a> {
    pub fn read(
        input: &mut Reader<'a>,
        version: Version,
        copies: &mut CopySets<'a>,
    ) -> Result<Self> {
        /// The box that ends every skeleton.
        const BOX_BYTES: usize = 96;
        let flags = input.read()?;
        let parts = input.list(|input| Part::read(input, flags))?;
        if version >= Version::V301 && input.rest().len() != BOX_BYTES {
            copies.read(input)?;
        }
        Ok(Self { parts })
    }

    pub fn has_second_colors(&self) -> bool {
        let mut streams = self.parts.iter().flat_map(|part| &part.streams);
        streams.any(|(meaning, _)| *meaning == Meaning::SecondColor)
    }

    pub fn decode(&self, wants_ids: bool, load: &mut Load) -> Result<Vec<Skeleton>> {
        let total = self.parts.iter().fold(0, |sum, part| part.vertex_count.saturating_add(sum));
        limits::check("vertices", total, limits::MESH_ELEMENTS)?;
        Mesh::afford(total, 0)?;
        let filled = self.parts.iter().filter(|part| part.vertex_count > 0);
        filled.map(|part| part.decode(wants_ids, load)).collect()
    }
}

impl<'a> Part<'a> {
    fn read(input: &mut Reader<'a>, flags: u32) -> Result<Self> {
        let vertex_count = input.count()?;
        let (scale, min): (f32, DVec3) = (input.read()?, input.read()?);
        let position_encoding =
            Encoding::Quantised { min: min.as_vec3().into(), scale: [scale; 3] };
        let widen = |pair: DVec2| pair.as_vec2().extend(0.0).into();
        let uv_encodings =
            input.read::<[[DVec2; 2]; 2]>()?.map(|[scale, min]| match flags & QUANTISED_UVS {
                0 => Encoding::F32,
                _ => Encoding::Quantised { min: widen(min), scale: widen(scale) },
            });
        let streams = input.list(stream)?;
        let extra_names = input.sized()?;
        input.align(4);
        let packages = input.list(Package::read_meshopt)?.into_iter().flatten().collect();
        Ok(Self { vertex_count, position_encoding, uv_encodings, streams, extra_names, packages })
    }

    fn decode(&self, wants_ids: bool, load: &mut Load) -> Result<Skeleton> {
        let mut skeleton = Skeleton::default();
        let mut extras = 0..;
        let atlas_extra = atlas_extra(self.extra_names);
        for &(meaning, packed) in &self.streams {
            let is_wanted = match meaning {
                Meaning::Extra { .. } => extras.next() == atlas_extra,
                Meaning::SecondColor => wants_ids,
                _ => true,
            };
            if is_wanted {
                match self.unpack(meaning, packed, &mut skeleton) {
                    Err(problem) if meaning == Meaning::Position => return Err(problem),
                    // The shape is worth drawing without this attribute.
                    result => load.salvage(result),
                };
            }
        }
        if skeleton.positions.is_empty() {
            return Err(Problem::malformed("it has no positions"));
        }
        skeleton.primitives = primitives(&self.packages, load);
        Ok(skeleton)
    }

    fn unpack(&self, meaning: Meaning, packed: &[u8], into: &mut Skeleton) -> Result<()> {
        let unpack = |stride| meshopt::vertices(packed, self.vertex_count, stride);
        match meaning {
            Meaning::Position => {
                let encoding = self.position_encoding;
                into.positions = Array { bytes: &unpack(8)?, components: 4, encoding }.vec3s();
            }
            Meaning::Normal => into.normals = normals(&pod_collect_to_vec(&unpack(4)?)),
            Meaning::Uv(set) => {
                let encoding = self.uv_encodings[set];
                let bytes = &unpack(if matches!(encoding, Encoding::F32) { 8 } else { 4 })?;
                into.uvs[set] = Array { bytes, components: 2, encoding }.vec2s();
            }
            Meaning::Color => into.colors = pod_collect_to_vec(&unpack(4)?),
            Meaning::SecondColor => into.feature_ids = pod_collect_to_vec(&unpack(4)?),
            Meaning::Extra { components } => {
                let bytes = &unpack(components.saturating_mul(4))?;
                into.atlas_codes = Array { bytes, components, encoding: Encoding::F32 }.column(0);
            }
            Meaning::Unused => {}
        }
        Ok(())
    }
}

fn stream<'a>(input: &mut Reader<'a>) -> Result<(Meaning, &'a [u8])> {
    let meaning = match input.read::<u32>()? {
        1 => Meaning::Position,
        4 => Meaning::Normal,
        16 => Meaning::Uv(0),
        32 => Meaning::Uv(1),
        64 => Meaning::Color,
        128 => Meaning::SecondColor,
        0 | 2 | 8 | 2048 | 4096 => Meaning::Unused,
        _ => Meaning::Extra { components: input.count()? },
    };
    let bytes = input.sized()?;
    input.align(4);
    Ok((meaning, bytes))
}

/// Octahedral normals. Writers use either 8 bits of each number or all 16; the values show which.
fn normals(pairs: &[[i16; 2]]) -> Vec<Vec3> {
    let is_narrow = pairs.as_flattened().iter().all(|value| value.unsigned_abs() <= 128);
    let range = if is_narrow { 127.0 } else { 32767.0 };
    pairs.iter().map(|pair| octahedral::decode(Vec2::from(pair.map(f32::from)) / range)).collect()
}
