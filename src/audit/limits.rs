//! Limits on a walk of a whole tree. Each is listed in `docs/limits.md`.

/// Tiles that one resource declares to exist without listing them.
pub const IMPLIED_TILES: usize = 1 << 24;
/// Tiles that the walk meets again through shared references, unless it has met more new ones.
pub const REPEATED_TILES: usize = 1 << 18;
