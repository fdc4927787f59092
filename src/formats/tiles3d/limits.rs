//! Limits on 3D Tiles. Each is listed in `docs/limits.md`.

use crate::scene::limits::{CONTENT_ITEMS, TREE_DEPTH};

/// Tilesets in memory at once that repeat another, through several references to one file.
pub const REPEATED_TILESETS: usize = 8192;
/// Far above the depth of any tree, so that too deep a tree loses only its lowest tiles.
pub const TILESET_BRACKETS: usize = 64 * TREE_DEPTH;
/// Steps from an instance to its parents, over a whole batch table hierarchy.
pub const INHERITANCES: usize = 4 * CONTENT_ITEMS;
