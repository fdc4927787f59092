//! Bounds on what a file may ask of us. Each is well above any real data.

use super::{Code, Problem, Result};

/// Bytes in one resource, after inflating.
pub const RESOURCE_BYTES: usize = 1 << 30;
/// Vertices, or indices, in one mesh.
pub const MESH_ELEMENTS: usize = 48 << 20;
/// Instances, or features, in one content.
pub const CONTENT_ITEMS: usize = 16 << 20;
/// Placed meshes in one content.
pub const CONTENT_PARTS: usize = 1 << 18;
/// Texels along one side of a texture.
pub const TEXTURE_SIDE: usize = 16_384;
/// Levels in a tile tree, counted through references to other trees.
pub const TREE_DEPTH: usize = 256;
/// Levels of any other nesting: composite tiles, node hierarchies, expressions.
pub const NESTING: usize = 64;

/// `count`, if it is within `limit`. `what` is a plural, such as "vertices".
pub fn check(what: &str, count: usize, limit: usize) -> Result<usize> {
    if count <= limit {
        return Ok(count);
    }
    Err(Problem::error(Code::TooLarge, format!("{count} {what} is over the limit of {limit}")))
}

pub fn too_deep() -> Problem {
    Problem::error(Code::TooLarge, format!("the tree is more than {TREE_DEPTH} levels deep"))
}
