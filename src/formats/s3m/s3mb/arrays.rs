//! Vertex arrays, borrowed from the file until their values are wanted.

use std::array::from_fn;

use bytemuck::{Pod, pod_collect_to_vec, pod_read_unaligned};
use glam::{Vec2, Vec3};

use crate::codec::{Reader, Scalar};
use crate::scene::{Problem, Result, limits};

/// How each component is stored.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Plain(Scalar),
    /// An `i16`, standing for `min + value * scale` in each component.
    Quantised {
        min: [f32; 3],
        scale: [f32; 3],
    },
}

impl Encoding {
    pub const F32: Self = Self::Plain(Scalar::F32);
}

impl Default for Encoding {
    fn default() -> Self {
        Self::F32
    }
}

#[derive(Clone, Copy, Default)]
pub struct Array<'a> {
    pub bytes: &'a [u8],
    /// Numbers for each vertex.
    pub components: usize,
    pub encoding: Encoding,
}

impl<'a> Array<'a> {
    pub fn take(
        input: &mut Reader<'a>,
        count: usize,
        components: u16,
        encoding: Encoding,
    ) -> Result<Self> {
        let size = match encoding {
            Encoding::Plain(scalar) => scalar.size(),
            Encoding::Quantised { .. } => size_of::<i16>(),
        };
        let components = usize::from(components);
        let bytes = input.take(count.saturating_mul(components * size))?;
        limits::check("vertices", count, limits::MESH_ELEMENTS)?;
        Ok(Self { bytes, components, encoding })
    }

    /// Floats whose header ends at the count if that is zero.
    pub fn optional_floats(input: &mut Reader<'a>) -> Result<Self> {
        match input.count()? {
            0 => Ok(Self::default()),
            count => Self::floats(input, count),
        }
    }

    pub fn floats(input: &mut Reader<'a>, count: usize) -> Result<Self> {
        let [components, _stride] = input.read::<[u16; 2]>()?;
        Self::take(input, count, components, Encoding::F32)
    }

    pub fn quantised(input: &mut Reader<'a>) -> Result<Self> {
        let count = input.count()?;
        let [components, _stride] = input.read::<[u16; 2]>()?;
        let [scale, min @ .., _] = input.read::<[f32; 5]>()?;
        Self::take(input, count, components, Encoding::Quantised { min, scale: [scale; 3] })
    }

    /// An attribute whose meaning is given by name, elsewhere.
    pub fn extra(input: &mut Reader<'a>) -> Result<Self> {
        let count = input.count()?;
        let [components, kind] = input.read::<[u16; 2]>()?;
        let scalar = match kind {
            0 => Scalar::U32,
            1 => Scalar::F32,
            2 => Scalar::F64,
            3 => Scalar::U16,
            _ => return Err(Problem::malformed(format!("attribute type {kind} is unknown"))),
        };
        Self::take(input, count, components, Encoding::Plain(scalar))
    }

    pub fn vec3s(&self) -> Vec<Vec3> {
        match self.components {
            2 => self.vec2s().into_iter().map(|flat| flat.extend(0.0)).collect(),
            _ => bytemuck::cast_vec(self.columns::<3>(0)),
        }
    }

    pub fn vec2s(&self) -> Vec<Vec2> {
        bytemuck::cast_vec(self.columns::<2>(0))
    }

    pub fn column(&self, component: usize) -> Vec<f32> {
        self.columns::<1>(component).into_flattened()
    }

    /// `N` components of every vertex, from `first` on; empty if there are not so many. They are
    /// among the first three.
    fn columns<const N: usize>(&self, first: usize) -> Vec<[f32; N]> {
        match self.encoding {
            _ if first + N > self.components => Vec::new(),
            Encoding::F32 if self.components == N => pod_collect_to_vec(self.bytes),
            Encoding::F32 => self.gather(first, |value: f32, _| value),
            Encoding::Plain(scalar) => {
                let size = scalar.size();
                let vertex =
                    |bytes: &[u8]| from_fn(|at| scalar.float(&bytes[(first + at) * size..]) as f32);
                self.bytes.chunks_exact(self.components * size).map(vertex).collect()
            }
            Encoding::Quantised { min, scale } => {
                self.gather(first, |value: i16, at| min[at] + f32::from(value) * scale[at])
            }
        }
    }

    fn gather<T: Pod, const N: usize>(
        &self,
        first: usize,
        convert: impl Fn(T, usize) -> f32,
    ) -> Vec<[f32; N]> {
        let size = size_of::<T>();
        let vertex = |bytes: &[u8]| {
            let values: [T; N] = pod_read_unaligned(&bytes[first * size..][..N * size]);
            from_fn(|at| convert(values[at], first + at))
        };
        self.bytes.chunks_exact(self.components * size).map(vertex).collect()
    }
}

/// Which extra attribute holds the atlas codes, by the JSON that names the extras.
pub fn atlas_extra(names: &[u8]) -> Option<usize> {
    let names: serde_json::Value = crate::codec::json::parse(names).ok()?;
    names["TextureCoordMatrix"].as_u64()?.try_into().ok()
}

/// A colour component from 0 to 1.
pub fn byte_from_unit(value: f32) -> u8 {
    (value * 255.0).round() as u8
}
