//! Limits on S3M. Each is listed in `docs/limits.md`.

/// Rows times columns in a file of attributes: sparse records can ask for far more than it holds.
pub const SHEET_CELLS: usize = 64 << 20;
