//! A subtree file, binary or JSON: what exists in a few levels of an implicit tree.

use std::borrow::Cow;
use std::cell::OnceCell;

use serde::Deserialize;
use serde_json::Value;

use super::Tiling;
use super::availability::Availability;
use crate::codec::metadata::PropertyTable;
use crate::codec::{Reader, json};
use crate::formats::tiles3d::semantics::{Overrides, Semantics};
use crate::scene::{Load, Problem, Result, Table, allowance};
use crate::store::Resource;

const MAGIC: &[u8] = b"subt";
/// What one value of metadata is reckoned to take: as much as a box does.
const CELL_BYTES: usize = size_of::<[f64; 12]>();

pub struct Subtree {
    pub tiles: Availability,
    /// One for each of the root tile's contents.
    contents: Vec<Availability>,
    pub children: Availability,
    tile_metadata: Option<Metadata>,
    content_metadata: Vec<Option<Metadata>>,
}

/// A row for each tile, or content, that is available.
struct Metadata {
    class: String,
    table: Table,
}

impl Subtree {
    pub fn read(
        file: &Resource,
        tiling: &Tiling,
        semantics: &Semantics,
        load: &mut Load,
    ) -> Result<Self> {
        let bytes = file.read()?;
        let (text, body) = split(&bytes)?;
        let json: Value = json::read(text, load)?;
        let buffers = elements(&json["buffers"]).iter().map(|_| OnceCell::new()).collect();
        let document = Document { file, json: &json, body, buffers };

        let tile_count = tiling.scheme.tiles_above(tiling.subtree_levels);
        let child_count = tiling.scheme.tiles_at(tiling.subtree_levels);
        let contents = json.pointer("/extensions/3DTILES_multiple_contents/contentAvailability");
        let contents = elements(contents.unwrap_or(&json["contentAvailability"])).iter();
        let tiles = document.availability(&json["tileAvailability"], tile_count, load)?;
        let available_tiles = tiles.count(tile_count);
        let draft_metadata = json.pointer("/extensions/3DTILES_metadata");
        let mut metadata = |table: &Value| {
            let decoded = document.metadata(table, available_tiles, semantics, load);
            load.salvage(decoded.map_err(Problem::forgiven)).flatten()
        };
        let tile_metadata = metadata(draft_metadata.unwrap_or(&json["tileMetadata"]));
        let content_metadata =
            elements(&json["contentMetadata"]).iter().take(contents.len()).map(metadata).collect();
        Ok(Self {
            tile_metadata,
            content_metadata,
            tiles,
            contents: contents
                .map(|content| document.availability(content, tile_count, load))
                .collect::<Result<_>>()?,
            children: match &json["childSubtreeAvailability"] {
                Value::Null => Availability::Constant(false),
                children => document.availability(children, child_count, load)?,
            },
        })
    }

    /// `index` is the tile's within the subtree.
    pub fn tile_overrides<'a>(&self, index: u64, semantics: &'a Semantics) -> Overrides<'a> {
        overrides(self.tile_metadata.as_ref(), self.tiles.rank(index), semantics)
    }

    /// `None` if the tile at `index` lacks the content in that slot.
    pub fn content_overrides<'a>(
        &self,
        slot: usize,
        index: u64,
        semantics: &'a Semantics,
    ) -> Option<Overrides<'a>> {
        let row = self.contents.get(slot)?.rank(index)?;
        Some(overrides(
            self.content_metadata.get(slot).and_then(Option::as_ref),
            Some(row),
            semantics,
        ))
    }

    pub fn byte_count(&self) -> usize {
        let all = self.contents.iter().chain([&self.tiles, &self.children]);
        let tables = self.content_metadata.iter().chain([&self.tile_metadata]).flatten();
        let cells: usize = tables.map(|it| it.table.rows * it.table.columns.len()).sum();
        size_of::<Self>() + all.map(Availability::byte_count).sum::<usize>() + cells * CELL_BYTES
    }
}

fn overrides<'a>(
    metadata: Option<&Metadata>,
    row: Option<u64>,
    semantics: &'a Semantics,
) -> Overrides<'a> {
    let found = metadata.zip(row);
    found.map(|(it, row)| semantics.of_row(&it.class, &it.table, row as usize)).unwrap_or_default()
}

/// The JSON and the binary chunk.
fn split(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    if !bytes.starts_with(MAGIC) {
        return Ok((bytes, &[]));
    }
    let mut reader = Reader::at(bytes, MAGIC.len() + size_of::<u32>())?;
    let [text_length, _body_length] = reader.read::<[u64; 2]>()?;
    let text = reader.take(usize::try_from(text_length).unwrap_or(usize::MAX))?;
    let end = text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    Ok((&text[..end], reader.rest()))
}

/// Drafts wrote a lone object where there is now an array.
fn elements(value: &Value) -> &[Value] {
    match value {
        Value::Null => &[],
        Value::Array(elements) => elements,
        lone => std::slice::from_ref(lone),
    }
}

fn whole(value: &Value) -> Option<usize> {
    json::number(value).filter(|number| *number >= 0.0).map(|number| number as usize)
}

struct Document<'a> {
    file: &'a Resource,
    json: &'a Value,
    body: &'a [u8],
    /// Each is read when first wanted, since some hold only metadata that has no use here.
    buffers: Vec<OnceCell<Result<Cow<'a, [u8]>>>>,
}

impl Document<'_> {
    fn availability(&self, json: &Value, count: u64, load: &mut Load) -> Result<Availability> {
        let Some(view) = whole(&json["bitstream"]).or(whole(&json["bufferView"])) else {
            let constant = whole(&json["constant"]).map(|constant| constant != 0);
            let constant = constant.or(json["constant"].as_bool()).map(Availability::Constant);
            return constant
                .ok_or_else(|| Problem::malformed("an availability has no bitstream or constant"));
        };
        let (bytes, needed) = (self.view(view)?, count.div_ceil(8));
        if (bytes.len() as u64) < needed {
            let message = format!("a bitstream has {} bytes, and {needed} are needed", bytes.len());
            load.report(Problem::malformed(message).forgiven());
        }
        allowance::spend("bitstreams", bytes.len().min(needed as usize), 2)?;
        Ok(Availability::of_bitstream(bytes.get(..needed as usize).unwrap_or(bytes)))
    }

    /// `table` is the index of a property table or, in drafts, the table itself. `None` if it has
    /// no meaning for the tree.
    fn metadata(
        &self,
        table: &Value,
        most_rows: u64,
        semantics: &Semantics,
        load: &mut Load,
    ) -> Result<Option<Metadata>> {
        let mut table =
            whole(table).map_or(table, |index| &self.json["propertyTables"][index]).clone();
        if !table["class"].as_str().is_some_and(|class| semantics.has_class(class)) {
            return Ok(None);
        }
        table["count"] = json::whole(&table["count"]).unwrap_or(most_rows).min(most_rows).into();
        let written = PropertyTable::deserialize(table)
            .map_err(|why| Problem::malformed(format!("bad property table: {why}")))?;
        let table = written.decode(&semantics.schema, &|index| self.view(index), load)?;
        Ok(Some(Metadata { class: written.class().to_owned(), table }))
    }

    fn view(&self, index: usize) -> Result<&[u8]> {
        let view = &self.json["bufferViews"][index];
        let length = whole(&view["byteLength"])
            .ok_or_else(|| Problem::malformed(format!("there is no buffer view {index}")))?;
        let buffer = self.buffer(whole(&view["buffer"]).unwrap_or(0))?;
        Reader::at(buffer, whole(&view["byteOffset"]).unwrap_or(0))?.take(length)
    }

    fn buffer(&self, index: usize) -> Result<&[u8]> {
        let buffer = (self.buffers.get(index))
            .ok_or_else(|| Problem::malformed(format!("there is no buffer {index}")))?;
        let read = || match self.json["buffers"][index]["uri"].as_str() {
            Some(uri) => self.file.join(uri).read().map(Cow::Owned),
            None => Ok(Cow::Borrowed(self.body)),
        };
        buffer.get_or_init(read).as_deref().map_err(Problem::clone)
    }
}
