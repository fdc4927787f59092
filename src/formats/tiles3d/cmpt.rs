//! Composites: tiles of any format, composites included, one after another.

use super::binary::checked_magic;
use crate::codec::Reader;
use crate::scene::{Load, Problem, Result, limits};

pub const MAGIC: &[u8; 4] = b"cmpt";

/// Magic, version and length.
const COMMON_HEADER_BYTES: usize = 12;

/// The tiles that are not themselves composites, in order. Those that can be found are kept.
pub fn inner_tiles<'a>(bytes: &'a [u8], load: &mut Load) -> Result<Vec<&'a [u8]>> {
    let mut tiles = Vec::new();
    match collect(bytes, 1, &mut tiles, load) {
        Err(problem) if tiles.is_empty() => return Err(problem),
        Err(problem) => load.report(problem),
        Ok(()) => {}
    }
    Ok(tiles)
}

fn collect<'a>(
    bytes: &'a [u8],
    depth: usize,
    tiles: &mut Vec<&'a [u8]>,
    load: &mut Load,
) -> Result<()> {
    limits::check("levels of composite tiles", depth, limits::NESTING)?;
    checked_magic(bytes)?;
    let mut reader = Reader::at(bytes, COMMON_HEADER_BYTES)?;
    for _ in 0..reader.count()? {
        let [_magic, _version, length] = reader.clone().read::<[u32; 3]>()?;
        if (length as usize) < COMMON_HEADER_BYTES {
            return Err(Problem::malformed(format!("an inner tile is only {length} bytes long")));
        }
        let inner = reader.take(length as usize)?;
        if inner.starts_with(MAGIC) {
            let nested = collect(inner, depth + 1, tiles, load);
            load.salvage(nested);
        } else {
            limits::check("inner tiles", tiles.len() + 1, limits::CONTENT_PARTS)?;
            tiles.push(inner);
        }
    }
    Ok(())
}
