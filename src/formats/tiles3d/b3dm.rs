//! Batched 3D models: a glb behind a feature table and a batch table.

use glam::DMat4;

use super::content::Site;
use super::feature_table::FeatureTable;
use crate::codec::Reader;
use crate::scene::{Content, Load, Problem, Result, limits};

pub const MAGIC: &[u8; 4] = b"b3dm";

/// No section is this long, while the text that follows a shorter header reads as at least this.
const TEXT_AS_LENGTH: u32 = 0x2000_0000;

pub fn content(bytes: &[u8], site: &Site<'_>, load: &mut Load) -> Result<Content> {
    let header = Header::read(bytes)?;
    let mut reader = Reader::at(bytes, header.size)?;
    let [json, binary] = header.feature_table.map(|length| reader.take(length as usize));
    let table = FeatureTable::parse(json?, binary?)?;
    for length in header.batch_table {
        reader.take(length as usize)?;
    }
    let batch_length = load.salvage(table.count("BATCH_LENGTH").map_err(Problem::forgiven));
    let batch_length = batch_length.flatten().unwrap_or(header.batch_length);
    limits::check("features", batch_length as usize, limits::CONTENT_ITEMS)?;

    let center = table.vector("RTC_CENTER")?.unwrap_or_default();
    let world_from_tile = site.world_from_tile * DMat4::from_translation(center);
    // Padding is sometimes left out of the lengths of the tables.
    let padding = reader.rest().iter().take_while(|&&byte| byte <= b' ').count();
    reader.take(padding)?;
    if reader.rest().is_empty() {
        return Err(Problem::malformed("the b3dm holds no glTF"));
    }
    let centered = Site { world_from_tile, ..*site };
    centered.model(reader.rest(), batch_length, load)
}

/// Three layouts all call themselves version 1.
#[derive(Default)]
struct Header {
    size: usize,
    /// The lengths of the JSON and of the binary body.
    feature_table: [u32; 2],
    batch_table: [u32; 2],
    /// Only the older layouts have it here.
    batch_length: u32,
}

impl Header {
    fn read(bytes: &[u8]) -> Result<Self> {
        let [_magic, version, _length, a, b, c, d] = Reader::new(bytes).read::<[u32; 7]>()?;
        if version != 1 {
            return Err(Problem::unsupported(format!("b3dm version {version} is not supported")));
        }
        Ok(if c >= TEXT_AS_LENGTH {
            Self { size: 20, batch_length: a, batch_table: [b, 0], ..Self::default() }
        } else if d >= TEXT_AS_LENGTH {
            Self { size: 24, batch_table: [a, b], batch_length: c, ..Self::default() }
        } else {
            Self { size: 28, feature_table: [a, b], batch_table: [c, d], batch_length: 0 }
        })
    }
}
