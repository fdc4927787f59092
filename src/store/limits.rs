//! Limits on compressed streams and on servers. Each is listed in `docs/limits.md`.

/// Bytes that a compressed stream may give, beyond that ratio to the part of it that has been read.
pub const INFLATED_BYTES: usize = 128 << 20;
/// Redirects of one request.
pub const REDIRECTS: usize = 10;
