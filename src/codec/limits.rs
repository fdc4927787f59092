//! Limits on image files. Each is listed in `docs/limits.md`.

/// Mip levels that a texture may declare.
pub const TEXTURE_LEVELS: usize = 32;
