//! Saving a style. Its format is that of 3D Tiles, so it has no envelope of ours.

use std::io;
use std::path::Path;

use super::versioned::UnknownKeys;
use crate::codec::text;
use crate::files;

/// Replaces nothing but another style.
pub fn write_style(path: &Path, style: &str) -> io::Result<()> {
    const KEYS: [&str; 5] = ["show", "color", "pointSize", "meta", "defines"];
    files::refuse_other_kind(path, "style", |bytes| {
        let keys = serde_json::from_str::<UnknownKeys>(&text::decode(bytes));
        keys.is_ok_and(|keys| keys.is_empty() || KEYS.iter().any(|key| keys.contains_key(*key)))
    })?;
    files::write(path, style.as_bytes())
}
