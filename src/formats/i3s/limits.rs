//! Limits on I3S. Each is listed in `docs/limits.md`.

use crate::scene::limits::MESH_ELEMENTS;

/// Children of one node of a point cloud. Real trees have two to eight.
pub const POINT_NODE_CHILDREN: usize = 4096;
/// Corners in one content whose features list their own geometry, which they can share.
pub const FEATURE_CORNERS: usize = MESH_ELEMENTS / 4;
