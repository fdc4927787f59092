//! Small inputs that reach as much of each parser as they can. Where a format's tests have builders
//! of their own, its seeds are made beside them.

mod gltf;
mod small;
mod tiles3d;

use super::bundle::{FILE, PART, ZLIB};
use crate::formats::{i3s_seeds, s3m_seeds};
use crate::store::inflate_zlib;

pub fn of(target: &str) -> Vec<Vec<u8>> {
    let lone = |files: Vec<Vec<u8>>| files.into_iter().map(|file| bundled([("a", file)])).collect();
    match target {
        "tileset" => tiles3d::tilesets().into_iter().map(bundled).collect(),
        "tile" => lone(tiles3d::tiles()),
        "gltf" => lone(gltf::models()),
        "i3s" => i3s_seeds::layers().into_iter().map(bundled).collect(),
        "lepcc" => i3s_seeds::point_clouds().into_iter().map(bundled).collect(),
        "scp" => s3m_seeds::datasets().into_iter().map(bundled).collect(),
        "s3m" => lone(s3m_seeds::tiles()),
        "style" => small::styles(),
        "text" => small::texts(),
        "image" => small::images(),
        "zip" => small::packages(),
        _ => Vec::new(),
    }
}

fn bundled<N: AsRef<str>>(files: impl IntoIterator<Item = (N, Vec<u8>)>) -> Vec<u8> {
    let entry = |(name, bytes): (N, Vec<u8>)| {
        [FILE, name.as_ref().as_bytes(), b"\n", &inflated(&bytes).unwrap_or(bytes)].concat()
    };
    files.into_iter().flat_map(entry).collect()
}

/// An S3M file has up to four words before its zlib stream.
fn inflated(file: &[u8]) -> Option<Vec<u8>> {
    [4, 8, 12, 16].into_iter().find_map(|start| {
        let (header, stream) = file.split_at_checked(start)?;
        Some([header, ZLIB, &inflate_zlib(stream).ok()?].concat())
    })
}

fn in_parts(parts: &[&[u8]]) -> Vec<u8> {
    parts.join(PART)
}

fn text(json: serde_json::Value) -> Vec<u8> {
    json.to_string().into()
}
