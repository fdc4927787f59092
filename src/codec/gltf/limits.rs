//! Limits on glTF. Each is listed in `docs/limits.md`.

use crate::scene::limits::{CONTENT_PARTS, MESH_ELEMENTS};

/// Vertices and indices in a whole glTF model, whose primitives can share accessors.
pub const MODEL_ELEMENTS: usize = 2 * MESH_ELEMENTS;
/// A glTF node with several parents is drawn under each, so visits can far outnumber nodes.
pub const PLACED_NODES: usize = 4 * CONTENT_PARTS;
/// Bytes in a glTF accessor that has no view, and so no data to vouch for its count.
pub const UNBACKED_BYTES: usize = 64 << 20;
/// Morph targets that have a weight, in one primitive.
pub const WEIGHTED_TARGETS: usize = 256;
