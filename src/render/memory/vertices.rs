//! Packs a mesh into one buffer: interleaved vertices with only the attributes it has, then indices.

use bytemuck::Pod;
use glam::Vec3;
use wgpu::{VertexAttribute, VertexFormat};

use crate::scene::{FeatureIds, Mesh};

/// In the order of their shader locations, which follow the position's.
#[derive(Clone, Copy)]
pub enum Attribute {
    Normal,
    Color,
    Uv,
    Region,
    OverlayUv,
    FeatureUv,
    Feature,
}

const FORMATS: [VertexFormat; 7] = [
    VertexFormat::Snorm8x4,
    VertexFormat::Unorm8x4,
    VertexFormat::Float32x2,
    VertexFormat::Unorm16x4,
    VertexFormat::Float32x2,
    VertexFormat::Float32x2,
    VertexFormat::Uint32,
];

/// Which attributes a vertex has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout([bool; 7]);

impl Layout {
    pub fn of(mesh: &Mesh) -> Self {
        Self([
            !mesh.normals.is_empty(),
            !mesh.colors.is_empty(),
            !mesh.uvs.is_empty(),
            !mesh.uv_regions.is_empty(),
            !mesh.overlay_uvs.is_empty(),
            !mesh.feature_uvs.is_empty(),
            matches!(&mesh.features, FeatureIds::PerVertex(ids) if !ids.is_empty()),
        ])
    }

    pub fn has(self, attribute: Attribute) -> bool {
        self.0[attribute as usize]
    }

    /// The bytes before the attribute at this index.
    fn offset(self, index: usize) -> u64 {
        let before = FORMATS.iter().zip(self.0).take(index);
        12 + before.filter(|(_, present)| *present).map(|(format, _)| format.size()).sum::<u64>()
    }

    pub fn stride(self) -> u64 {
        self.offset(FORMATS.len())
    }

    /// An absent attribute is bound over the position; the shader ignores it.
    pub fn attributes(self) -> Vec<VertexAttribute> {
        let position =
            VertexAttribute { format: VertexFormat::Float32x3, offset: 0, shader_location: 0 };
        let others = (0..FORMATS.len()).map(|index| VertexAttribute {
            format: FORMATS[index],
            offset: if self.0[index] { self.offset(index) } else { 0 },
            shader_location: index as u32 + 1,
        });
        std::iter::once(position).chain(others).collect()
    }
}

/// What drawing needs to know of a packed mesh.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    pub layout: Layout,
    pub vertex_bytes: u64,
    pub index_format: Option<wgpu::IndexFormat>,
    /// Indices, or vertices if there are none.
    pub elements: u32,
    /// Subtracted from every position.
    pub origin: Vec3,
    /// The corners of the box around the positions, as they were.
    pub min: Vec3,
    pub max: Vec3,
}

impl Packing {
    pub fn of(mesh: &Mesh) -> Self {
        let finite = mesh.positions.iter().map(|&p| glam::Vec3A::from(p)).filter(|p| p.is_finite());
        let empty = (glam::Vec3A::INFINITY, glam::Vec3A::NEG_INFINITY);
        let (min, max) = finite.fold(empty, |(min, max), p| (min.min(p), max.max(p)));
        let (min, max) = (Vec3::from(min), Vec3::from(max));
        let center = min / 2.0 + max / 2.0;
        // Positions far from their own origin would shake when the eye is subtracted in f32.
        let is_remote = center.is_finite() && center.length() > 4.0 * min.distance(max);
        let short = mesh.positions.len() < usize::from(u16::MAX);
        let layout = Layout::of(mesh);
        Self {
            layout,
            vertex_bytes: layout.stride() * mesh.positions.len() as u64,
            index_format: mesh
                .indices
                .as_ref()
                .map(|_| if short { wgpu::IndexFormat::Uint16 } else { wgpu::IndexFormat::Uint32 }),
            elements: (mesh.primitive_count() * mesh.topology.corners()) as u32,
            origin: if is_remote { center } else { Vec3::ZERO },
            min,
            max,
        }
    }

    pub fn bytes(&self) -> u64 {
        let index_size = self.index_format.map_or(0, |format| format.byte_size() as u64);
        (self.vertex_bytes + index_size * u64::from(self.elements)).next_multiple_of(4)
    }

    pub fn pack(&self, mesh: &Mesh) -> Vec<u8> {
        let mut bytes = vec![0; self.bytes() as usize];
        let (vertices, indices) = bytes.split_at_mut(self.vertex_bytes as usize);
        let mut columns = Columns { vertices, layout: self.layout };
        columns.write_at(0, mesh.positions.iter().map(|&position| position - self.origin));
        columns.write(Attribute::Normal, mesh.normals.iter().map(|&normal| pack_normal(normal)));
        columns.write(Attribute::Color, mesh.colors.iter().copied());
        columns.write(Attribute::Uv, mesh.uvs.iter().copied());
        columns.write(Attribute::Region, mesh.uv_regions.iter().copied());
        columns.write(Attribute::OverlayUv, mesh.overlay_uvs.iter().copied());
        columns.write(Attribute::FeatureUv, mesh.feature_uvs.iter().copied());
        if let FeatureIds::PerVertex(ids) = &mesh.features {
            columns.write(Attribute::Feature, ids.iter().copied());
        }
        let source = mesh.indices.iter().flatten();
        if self.index_format == Some(wgpu::IndexFormat::Uint16) {
            let slots = indices.as_chunks_mut::<2>().0.iter_mut();
            slots.zip(source).for_each(|(slot, &index)| *slot = (index as u16).to_le_bytes());
        } else {
            let slots = indices.as_chunks_mut::<4>().0.iter_mut();
            slots.zip(source).for_each(|(slot, &index)| *slot = index.to_le_bytes());
        }
        bytes
    }
}

struct Columns<'a> {
    vertices: &'a mut [u8],
    layout: Layout,
}

impl Columns<'_> {
    fn write<T: Pod>(&mut self, attribute: Attribute, values: impl Iterator<Item = T>) {
        self.write_at(self.layout.offset(attribute as usize) as usize, values);
    }

    fn write_at<T: Pod>(&mut self, offset: usize, values: impl Iterator<Item = T>) {
        for (vertex, value) in
            self.vertices.chunks_exact_mut(self.layout.stride() as usize).zip(values)
        {
            vertex[offset..offset + size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value));
        }
    }
}

/// A broken normal becomes zero, which the shader replaces with the flat one.
fn pack_normal(normal: Vec3) -> [i8; 4] {
    let scaled = normal.normalize_or_zero() * 127.0;
    let round = |value: f32| (value + 0.5f32.copysign(value)) as i8;
    [round(scaled.x), round(scaled.y), round(scaled.z), 0]
}
