//! A tile file as every version of S3M has it. Each container is read into this, and one assembler
//! turns it into the scene's content.

use std::ops::Range;

use glam::{DMat4, Vec2, Vec3};

use crate::geo::{Obb, Sphere};
use crate::scene::{Alpha, Instance, Load, Result, Wrap};

/// A file that has been inflated and indexed. Skeletons and textures are decoded only when asked
/// for, since a patch uses few of them.
pub trait TileFile: Send + Sync {
    fn patches(&self) -> &[Patch];

    /// Feature ids are filled in. A meshopt skeleton can have several pieces.
    fn skeleton(&self, name: &str, load: &mut Load) -> Result<Vec<Skeleton>>;

    /// The feature ids that a skeleton uses, in any order, without decoding it if that can be helped.
    fn feature_ids(&self, skeleton: &str, load: &mut Load) -> Result<Vec<u32>>;

    fn material(&self, name: &str) -> Option<&StoredMaterial>;

    fn texture(&self, name: &str) -> Option<StoredTexture<'_>>;

    /// About how much memory it holds.
    fn byte_count(&self) -> usize;
}

/// The unit of refinement. Its volumes are in the dataset's frame.
#[derive(Clone, Debug)]
pub struct Patch {
    pub range: f64,
    pub mode: RangeMode,
    pub sphere: Option<Sphere>,
    pub obb: Option<Obb>,
    /// The file of finer patches, as written; empty for a leaf.
    pub child: String,
    pub geodes: Vec<Geode>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RangeMode {
    Distance,
    PixelSize,
    GeometricError,
}

#[derive(Clone, Debug)]
pub struct Geode {
    pub dataset_from_geode: DMat4,
    pub skeletons: Vec<String>,
}

/// Vertex arrays are empty, or as long as `positions`; the assembler checks.
#[derive(Clone, Debug, Default)]
pub struct Skeleton {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub colors: Vec<[u8; 4]>,
    pub uvs: [Vec<Vec2>; 2],
    /// The atlas code of the first uv set.
    pub atlas_codes: Vec<f32>,
    /// The layer-wide id of each vertex; `NO_FEATURE` where there is none.
    pub feature_ids: Vec<u32>,
    pub primitives: Vec<Primitive>,
    pub copies: Copies,
}

#[derive(Clone, Debug)]
pub struct Primitive {
    /// S3M's code: 1 points, 4 triangles, and so on.
    pub kind: u8,
    /// `None` takes the vertices in order.
    pub indices: Option<Vec<u32>>,
    pub material: Option<String>,
}

/// In both kinds, the feature is a layer-wide id.
#[derive(Clone, Debug, Default)]
pub enum Copies {
    #[default]
    One,
    Instances(Vec<Instance>),
    Pipes(Vec<Pipe>),
}

/// A cross-section stretched between two ends.
#[derive(Clone, Debug)]
pub struct Pipe {
    pub geode_from_ends: [glam::Affine3A; 2],
    pub texture_u: [f32; 2],
    pub x_scale: f32,
    pub color: [u8; 4],
    pub feature: u32,
}

/// The vertices, or for an instanced skeleton the copies, that have a feature id.
pub type Run = (u32, Range<usize>);

impl Skeleton {
    /// Runs that reach past the end are cut short.
    pub fn assign_ids(&mut self, runs: &[Run]) {
        if matches!(self.copies, Copies::One) && !runs.is_empty() {
            self.feature_ids.resize(self.positions.len(), crate::scene::NO_FEATURE);
        }
        for (id, run) in runs {
            let within =
                |length: usize| run.start.min(length)..run.end.clamp(run.start.min(length), length);
            match &mut self.copies {
                Copies::One => self.feature_ids[within(self.positions.len())].fill(*id),
                Copies::Instances(copies) => {
                    within(copies.len()).for_each(|at| copies[at].feature = *id)
                }
                Copies::Pipes(pipes) => within(pipes.len()).for_each(|at| pipes[at].feature = *id),
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct StoredMaterial {
    /// sRGB and alpha.
    pub diffuse: [f32; 4],
    /// The base colour, then a light map.
    pub units: Vec<TextureUnit>,
    pub alpha: Alpha,
    pub double_sided: bool,
}

#[derive(Clone, Debug)]
pub struct TextureUnit {
    pub name: String,
    /// An image outside the file, or empty.
    pub url: String,
    pub wrap: [Wrap; 2],
    pub texture_from_uv: glam::Mat4,
}

#[derive(Clone, Copy, Debug)]
pub struct StoredTexture<'a> {
    pub width: u32,
    pub height: u32,
    /// In the numbering of either version.
    pub codec: u32,
    pub pixel_format: u32,
    pub bytes: &'a [u8],
}
