//! Instanced 3D models, as standardised and as first drafted.

use glam::DMat4;

use super::batch_table::BatchTable;
use super::binary::{BinaryTile, after_padding, sections};
use super::content::Site;
use super::feature_table::{FeatureTable, batch_length_of};
use super::instances;
use crate::codec::{Reader, gltf, text};
use crate::geo::Geodetic;
use crate::scene::{Content, Load, Part, Problem, Result, Table, limits};

pub const MAGIC: &[u8; 4] = b"i3dm";

const GLTF_BY_URI: u32 = 0;
const GLTF_EMBEDDED: u32 = 1;

pub struct I3dm<'a> {
    layout: Layout<'a>,
    /// For each instance. Empty when instance `i` is feature `i`.
    batch_ids: Vec<u32>,
    instance_count: usize,
    feature_count: u32,
    batch_table: [&'a [u8]; 2],
    gltf_format: u32,
    gltf: &'a [u8],
}

enum Layout<'a> {
    Standard(FeatureTable<'a>),
    Draft(Vec<Geodetic>),
}

impl<'a> I3dm<'a> {
    pub fn parse(bytes: &'a [u8], load: &mut Load) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        let [_magic, _version, _length, words @ ..] = reader.read::<[u32; 7]>()?;
        // Both call themselves version 1. The standard header has one more word, the glTF format,
        // where the draft's text begins, and its first section is never empty.
        let is_standard = words[0] > 0 && reader.clone().read::<u32>()? <= GLTF_EMBEDDED;
        let is_draft = !is_standard && words[2] <= GLTF_EMBEDDED;
        let mut tile = if is_draft {
            Self::draft(reader, words)
        } else {
            Self::standard(reader, words, load)
        }?;
        if !tile.batch_ids.is_empty() {
            tile.feature_count = batch_length_of(tile.batch_ids.iter().copied())?;
        }
        Ok(tile)
    }

    fn standard(mut reader: Reader<'a>, [a, b, c, d]: [u32; 4], load: &mut Load) -> Result<Self> {
        let gltf_format = reader.read()?;
        let table = FeatureTable::parse(sections(&mut reader, [a, b])?, load)?;
        let batch_table = sections(&mut reader, [c, d])?;
        let instance_count = table.required_count("INSTANCES_LENGTH")?;
        Ok(Self {
            batch_ids: table.batch_ids(instance_count)?.unwrap_or_default(),
            layout: Layout::Standard(table),
            instance_count,
            feature_count: instance_count as u32,
            batch_table,
            gltf_format,
            gltf: after_padding(reader.rest()),
        })
    }

    fn draft(mut reader: Reader<'a>, words: [u32; 4]) -> Result<Self> {
        let [table_length, gltf_length, gltf_format, count] = words;
        let [json, gltf] = sections(&mut reader, [table_length, gltf_length])?;
        let count = limits::check("instances", count as usize, limits::CONTENT_ITEMS)?;
        let (mut places, mut batch_ids) = (Vec::new(), Vec::new());
        // Without a model there is nothing to draw, and that is no fault.
        for _ in 0..if gltf.is_empty() { 0 } else { count } {
            let [longitude, latitude] = reader.read()?;
            places.push(Geodetic { longitude, latitude, height: 0.0 });
            if !json.is_empty() {
                batch_ids.push(reader.read::<u16>()?.into());
            }
        }
        Ok(Self {
            instance_count: places.len(),
            feature_count: places.len() as u32,
            layout: Layout::Draft(places),
            batch_ids,
            batch_table: [json, &[]],
            gltf_format,
            gltf: after_padding(gltf),
        })
    }

    fn model(&self, site: &Site<'_>, load: &mut Load) -> Result<Vec<Part>> {
        if self.gltf.is_empty() {
            return Err(Problem::malformed("the i3dm holds no glTF"));
        }
        if self.gltf_format != GLTF_BY_URI || self.gltf.starts_with(gltf::MAGIC) {
            return site.files.embedded_model(self.gltf, load);
        }
        let uri = text::decode(self.gltf);
        site.files.external_model(uri.trim_end_matches(|letter| letter <= ' '), load)
    }
}

impl BinaryTile for I3dm<'_> {
    fn feature_count(&self) -> u32 {
        self.feature_count
    }

    fn content(&self, site: &Site<'_>, load: &mut Load) -> Result<Content> {
        let content = Content { feature_count: self.feature_count, ..Content::default() };
        if self.instance_count == 0 {
            return Ok(content);
        }
        let (world_from_frame, placements) = match &self.layout {
            Layout::Standard(table) => {
                (site.world_from_tile, instances::placements(table, self.instance_count)?)
            }
            // Like a region, a longitude and latitude is not moved by the tile's transform.
            Layout::Draft(places) => {
                (DMat4::IDENTITY, places.iter().map(|place| place.ecef_from_enu()).collect())
            }
        };
        let copies = instances::Copies::new(placements, &self.batch_ids, load);
        Ok(Content { parts: copies.of(self.model(site, load)?, world_from_frame)?, ..content })
    }

    fn table(&self, load: &mut Load) -> Table {
        BatchTable::parse(self.batch_table, load).into_table(self.feature_count, load)
    }
}
