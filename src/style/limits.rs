//! Limits on styles. Each is listed in `docs/limits.md`.

/// Bytes of expression in a style, counting a define each time that it is used.
pub const STYLE_BYTES: usize = 2 << 20;
/// Bytes in a string, or items in an array, that an expression builds.
pub const BUILT_SIZE: usize = 16 << 10;
/// Bytes in a regular expression once it is translated, and again once it is compiled.
pub const PATTERN_BYTES: usize = 256 << 10;
/// Instructions in a regular expression that backtracks.
pub const PATTERN_INSTRUCTIONS: usize = 16 << 10;
/// Steps of backtracking in one match.
pub const PATTERN_STEPS: usize = 1 << 20;
