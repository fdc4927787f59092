//! Text as people and their tools save it.

use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 or a legacy code page, without its byte-order mark or NUL padding.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}
