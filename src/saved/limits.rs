//! Limits on the files that Tilescope saves. Each is listed in `docs/limits.md`.

/// Bytes in a scene or settings file.
pub const SAVED_BYTES: usize = 8 << 20;
