//! The tile file of the 0.9 draft. Its text leaves some bytes open, so each plausible reading is
//! tried, the most literal first, until one accounts for the whole file.

mod layout;
#[cfg(test)]
pub mod tests;

use layout::{Contents, Dialect, INSTANCE_BYTES};

use super::model::TileFile;
use super::plain::{self, PlainFile};
use crate::codec::{Reader, xml};
use crate::scene::{Code, Load, Problem, Result};

const MAGIC: &[u8] = b"S3M\0";

/// By the first bytes of a file.
pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub fn read(bytes: Vec<u8>, load: &mut Load) -> Result<Box<dyn TileFile>> {
    let (Contents { mut file, materials }, trailer) = best_reading(&bytes)?;
    if trailer.iter().any(|&byte| byte != 0) {
        let message = "what follows the textures is left out: it belongs to no skeleton";
        load.report(Problem::warning(Code::Unsupported, message));
    }
    for text in materials {
        load.salvage(add_material(&mut file, &text));
    }
    Ok(Box::new(PlainFile { bytes, ..file }))
}

/// The contents, and the bytes that are left after them.
fn best_reading(bytes: &[u8]) -> Result<(Contents, &[u8])> {
    let mut loose_fit = None;
    let mut furthest_failure = (0, Problem::malformed("the data ends early"));
    for dialect in Dialect::all() {
        let mut reader = Reader::at(bytes, MAGIC.len())?;
        match dialect.read(&mut reader) {
            Ok(contents) if is_whole(&contents, reader.rest()) => {
                return Ok((contents, reader.rest()));
            }
            // A wrong reading can end early on a run of zeros, but then it finds no skeletons.
            Ok(contents)
                if !contents.file.skeletons.is_empty()
                    && loose_fit.as_ref().is_none_or(|(end, _)| reader.position() > *end) =>
            {
                loose_fit = Some((reader.position(), contents));
            }
            Err(problem) if reader.position() > furthest_failure.0 => {
                furthest_failure = (reader.position(), problem);
            }
            _ => {}
        }
    }
    match loose_fit {
        Some((end, contents)) if end >= furthest_failure.0 => Ok((contents, &bytes[end..])),
        _ => Err(furthest_failure.1),
    }
}

/// The closing instance section may be absent, one record, or a list with a 16 or 32-bit count.
fn is_whole(contents: &Contents, trailer: &[u8]) -> bool {
    let (count, records) = trailer.split_at(trailer.len() % INSTANCE_BYTES);
    let records = records.len() / INSTANCE_BYTES;
    let is_empty = contents.file.patches.is_empty() && contents.file.skeletons.is_empty();
    match *count {
        _ if is_empty && trailer.iter().any(|&byte| byte != 0) => false,
        [] => records <= 1,
        [a, b] => usize::from(u16::from_le_bytes([a, b])) == records,
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]) as usize == records,
        _ => false,
    }
}

/// Indices name a pass; writers may as well use the name of the material around it.
fn add_material(file: &mut PlainFile, text: &str) -> Result<()> {
    let root = xml::parse_str(text)?;
    let outer = root.find_all("Material").first().copied().unwrap_or(&root);
    let passes = outer.find_all("Pass");
    let first = passes.first().copied().unwrap_or(outer);
    for (named, described) in passes.iter().map(|&pass| (pass, pass)).chain([(outer, first)]) {
        if let Some(name) = named.property("name").or_else(|| named.property("id")) {
            file.materials.entry(name.into()).or_insert_with(|| plain::material(described));
        }
    }
    Ok(())
}
