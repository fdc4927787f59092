//! Vertices and how they connect.

use glam::{Vec2, Vec3};

use super::{Problem, Result, allowance};

/// The feature index of something that belongs to no feature.
pub const NO_FEATURE: u32 = u32::MAX;

/// Always lists: readers unroll strips, fans and loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Topology {
    /// Counter-clockwise from the front.
    #[default]
    Triangles,
    Lines,
    Points,
}

impl Topology {
    pub fn corners(self) -> usize {
        match self {
            Self::Triangles => 3,
            Self::Lines => 2,
            Self::Points => 1,
        }
    }
}

/// Which row of the content's features a vertex belongs to.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum FeatureIds {
    #[default]
    None,
    PerVertex(Vec<u32>),
    /// Vertex `i` is feature `i`.
    VertexIndex,
}

/// Each attribute is either empty or as long as `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub topology: Topology,
    pub positions: Vec<Vec3>,
    /// A lit triangle gets its flat normal where these are absent, zero or not finite.
    pub normals: Vec<Vec3>,
    /// sRGB and alpha, multiplying the material.
    pub colors: Vec<[u8; 4]>,
    /// For the material's `texture`, with any transform applied. The first row is v = 0.
    pub uvs: Vec<Vec2>,
    /// The part of an atlas that `uvs` repeats within: least u and v, greatest u and v, of 65535.
    pub uv_regions: Vec<[u16; 4]>,
    /// For the material's `overlay`.
    pub overlay_uvs: Vec<Vec2>,
    /// For the material's `feature_texture`.
    pub feature_uvs: Vec<Vec2>,
    pub features: FeatureIds,
    /// `None` takes the vertices in order.
    pub indices: Option<Vec<u32>>,
}

impl Mesh {
    pub fn primitive_count(&self) -> usize {
        self.indices.as_ref().map_or(self.positions.len(), Vec::len) / self.topology.corners()
    }

    /// Pays for a mesh with the usual attributes, before it is made.
    pub fn afford(vertices: usize, indices: usize) -> Result<()> {
        /// A position, a normal, a colour and texture coordinates.
        const VERTEX_BYTES: usize = 36;
        allowance::spend("vertices", vertices, VERTEX_BYTES)?;
        allowance::spend("indices", indices, size_of::<u32>())
    }

    /// Readers call this last, so that the rest of the program can index without fear.
    pub fn validated(self) -> Result<Self> {
        let count = self.positions.len();
        let features = match &self.features {
            FeatureIds::PerVertex(ids) => ids.len(),
            FeatureIds::None | FeatureIds::VertexIndex => 0,
        };
        let attributes = [
            ("normals", self.normals.len()),
            ("colours", self.colors.len()),
            ("texture coordinates", self.uvs.len()),
            ("atlas regions", self.uv_regions.len()),
            ("texture coordinates", self.overlay_uvs.len()),
            ("texture coordinates", self.feature_uvs.len()),
            ("feature ids", features),
        ];
        if let Some((name, length)) = attributes.iter().find(|(_, n)| *n != 0 && *n != count) {
            return Err(Problem::malformed(format!(
                "a mesh has {count} vertices but {length} {name}"
            )));
        }
        match self.indices.iter().flatten().max() {
            Some(&index) if index as usize >= count => Err(Problem::malformed(format!(
                "a mesh has {count} vertices but uses index {index}"
            ))),
            _ => Ok(self),
        }
    }
}
