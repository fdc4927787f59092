//! Batched 3D models: a glb behind a feature table and a batch table.

use glam::DMat4;

use super::batch_table::BatchTable;
use super::binary::{BinaryTile, after_padding, sections};
use super::content::Site;
use super::feature_table::FeatureTable;
use crate::codec::Reader;
use crate::scene::{Content, Load, Problem, Result, Table, limits};

pub const MAGIC: &[u8; 4] = b"b3dm";

/// No section is this long, while the text that follows a shorter header reads as at least this.
const TEXT_AS_LENGTH: u32 = 0x2000_0000;

pub struct B3dm<'a> {
    feature_table: FeatureTable<'a>,
    batch_table: [&'a [u8]; 2],
    batch_length: u32,
    gltf: &'a [u8],
}

impl<'a> B3dm<'a> {
    pub fn parse(bytes: &'a [u8], load: &mut Load) -> Result<Self> {
        let header = Header::read(bytes)?;
        let mut reader = Reader::at(bytes, header.size)?;
        let feature_table =
            FeatureTable::parse(sections(&mut reader, header.feature_table)?, load)?;
        let batch_table = sections(&mut reader, header.batch_table)?;
        let stated = load.salvage(feature_table.count("BATCH_LENGTH").map_err(Problem::forgiven));
        let batch_length = stated.flatten().unwrap_or(header.batch_length);
        limits::check("features", batch_length as usize, limits::CONTENT_ITEMS)?;
        Ok(Self { feature_table, batch_table, batch_length, gltf: after_padding(reader.rest()) })
    }
}

impl BinaryTile for B3dm<'_> {
    fn feature_count(&self) -> u32 {
        self.batch_length
    }

    fn content(&self, site: &Site<'_>, load: &mut Load) -> Result<Content> {
        if self.gltf.is_empty() {
            return Err(Problem::malformed("the b3dm holds no glTF"));
        }
        let center = self.feature_table.vector("RTC_CENTER")?.unwrap_or_default();
        let world_from_tile = site.world_from_tile * DMat4::from_translation(center);
        Site { world_from_tile, ..*site }.model(self.gltf, self.batch_length, load)
    }

    fn table(&self, load: &mut Load) -> Table {
        BatchTable::parse(self.batch_table, load).into_table(self.batch_length, load)
    }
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
        let [_magic, _version, _length, a, b, c, d] = Reader::new(bytes).read::<[u32; 7]>()?;
        Ok(if c >= TEXT_AS_LENGTH {
            Self { size: 20, batch_length: a, batch_table: [b, 0], ..Self::default() }
        } else if d >= TEXT_AS_LENGTH {
            Self { size: 24, batch_table: [a, b], batch_length: c, ..Self::default() }
        } else {
            Self { size: 28, feature_table: [a, b], batch_table: [c, d], batch_length: 0 }
        })
    }
}
