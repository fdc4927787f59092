//! Limits on the text of a coordinate system. Each is listed in `docs/limits.md`.

/// Levels of brackets in the text of a coordinate system. No real one has half as many.
pub const WKT_NESTING: usize = 24;
