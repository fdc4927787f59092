//! A tile's content, told by its bytes whatever its file is called.

use std::sync::Arc;

use glam::DMat4;

use super::binary;
use super::externals::{Shared, SideFiles};
use super::outline::Outline;
use super::tileset::{Header, Tileset};
use super::tree::{self, Inherited};
use crate::codec::gltf::{self, Gltf, Model};
use crate::scene::{Code, Content, ContentSource, Features, Load, Problem, Result, Tile};
use crate::store::Resource;

pub fn has_known_magic(bytes: &[u8]) -> bool {
    bytes.first_chunk().is_some_and(|magic| magic == gltf::MAGIC || binary::MAGICS.contains(&magic))
}

pub enum Payload {
    Tileset(Outline),
    /// Binary or JSON.
    Gltf(Vec<u8>),
    /// One of the binary tile formats.
    Tile(Vec<u8>),
}

impl Payload {
    fn read(file: &Resource, load: &mut Load) -> Result<Self> {
        const EXTENSIONS: [&str; 7] = ["b3dm", "glb", "pnts", "i3dm", "cmpt", "gltf", "json"];
        Self::identify(file.read_referenced(&EXTENSIONS, load)?)
    }

    pub fn identify(bytes: Vec<u8>) -> Result<Self> {
        if bytes.is_empty() {
            return Err(Problem::malformed("the file is empty"));
        }
        if bytes.starts_with(gltf::MAGIC) {
            return Ok(Self::Gltf(bytes));
        }
        if has_known_magic(&bytes) {
            return Ok(Self::Tile(bytes));
        }
        let outline = Outline::new(bytes)?;
        let (mut has_root, mut has_asset, mut has_error) = (false, false, false);
        for (key, _) in outline.members(outline.top())? {
            has_root |= key == b"root";
            has_asset |= key == b"asset" || key == b"meshes";
            has_error |= key == b"geometricError";
        }
        if has_root || has_error {
            Ok(Self::Tileset(outline))
        } else if has_asset {
            Ok(Self::Gltf(outline.into_text()))
        } else {
            Err(Problem::error(Code::UnknownFormat, "the JSON is neither a tileset nor glTF"))
        }
    }
}

/// Where a content is read from and where it goes: all that a tile format's module needs.
pub struct Site<'a> {
    pub files: SideFiles<'a>,
    pub world_from_tile: DMat4,
}

impl Site<'_> {
    /// Decodes a glTF whose batch ids run up to `batch_length`.
    pub fn model(&self, bytes: &[u8], batch_length: u32, load: &mut Load) -> Result<Content> {
        Ok(self.placed(Gltf::parse(bytes, &self.files)?.model(batch_length, load)?))
    }

    /// Decodes a glTF that is a content by itself, and so has its own features.
    fn gltf(&self, bytes: &[u8], load: &mut Load) -> Result<Content> {
        Ok(self.placed(Gltf::parse(bytes, &self.files)?.model_with_own_features(load)?))
    }

    fn placed(&self, model: Model) -> Content {
        let feature_count = model.feature_count();
        let parts = model.placed(self.world_from_tile, self.files.shared.up_axis);
        Content { parts, feature_count, ..Content::default() }
    }
}

pub struct TileContent {
    address: Address,
    inherited: Inherited,
}

enum Address {
    /// Resolved only when wanted, since most tiles are never drawn.
    InTileset {
        tileset: Arc<Tileset>,
        uri: Box<str>,
    },
    Lone {
        file: Resource,
        shared: Arc<Shared>,
    },
}

impl TileContent {
    pub fn new(tileset: &Arc<Tileset>, uri: Box<str>, inherited: Inherited) -> Self {
        Self { address: Address::InTileset { tileset: Arc::clone(tileset), uri }, inherited }
    }

    /// A file that was opened by itself.
    pub fn lone(file: Resource, shared: Arc<Shared>) -> Self {
        Self { address: Address::Lone { file, shared }, inherited: Inherited::top() }
    }

    pub fn externals<'a>(&'a self, file: &'a Resource) -> SideFiles<'a> {
        SideFiles { base: file, shared: self.shared() }
    }

    /// `file` is what the payload's own references are relative to.
    pub fn decode(&self, file: &Resource, payload: Payload, load: &mut Load) -> Result<Content> {
        let world_from_tile = *self.inherited.world_from_tile;
        let site = Site { files: self.externals(file), world_from_tile };
        match payload {
            Payload::Tile(bytes) => binary::content(&bytes, &site, load)?.validated(load),
            Payload::Gltf(bytes) => site.gltf(&bytes, load)?.validated(load),
            Payload::Tileset(outline) => self.external_tileset(file, outline, load),
        }
    }

    fn external_tileset(
        &self,
        file: &Resource,
        outline: Outline,
        load: &mut Load,
    ) -> Result<Content> {
        let referrer = match &self.address {
            Address::InTileset { tileset, .. } if tileset.descends_from(file) => {
                let message = format!("{} refers back to this tileset", tileset.file.name());
                return Err(Problem::error(Code::Cycle, message));
            }
            Address::InTileset { tileset, .. } => Some(Arc::clone(tileset)),
            Address::Lone { .. } => None,
        };
        let header = Header::read(file, &outline, load)?;
        let shared = Arc::clone(self.shared());
        let tileset = Tileset::new(file, outline, &header, shared, referrer)?;
        let root = tree::root(&tileset, &header, &self.inherited, load)?;
        Ok(Content { tiles: vec![root], ..Content::default() })
    }

    fn file(&self) -> Resource {
        match &self.address {
            Address::InTileset { tileset, uri } => tileset.file.join(uri),
            Address::Lone { file, .. } => file.clone(),
        }
    }

    fn shared(&self) -> &Arc<Shared> {
        match &self.address {
            Address::InTileset { tileset, .. } => &tileset.shared,
            Address::Lone { shared, .. } => shared,
        }
    }
}

impl ContentSource for TileContent {
    fn name(&self) -> String {
        self.file().name()
    }

    fn content(&self, load: &mut Load) -> Result<Content> {
        let file = self.file();
        load.reading(&file.name(), |load| self.decode(&file, Payload::read(&file, load)?, load))
    }

    fn tiles(&self, load: &mut Load) -> Result<Vec<Tile>> {
        let file = self.file();
        load.reading(&file.name(), |load| match Payload::read(&file, load)? {
            Payload::Tileset(outline) => Ok(self.external_tileset(&file, outline, load)?.tiles),
            Payload::Tile(_) | Payload::Gltf(_) => Ok(Vec::new()),
        })
    }

    fn features(&self, load: &mut Load) -> Result<Features> {
        let file = self.file();
        load.reading(&file.name(), |load| match Payload::read(&file, load)? {
            Payload::Tile(bytes) => binary::features(&bytes, load),
            Payload::Gltf(bytes) => Ok(Gltf::parse(&bytes, &self.externals(&file))?.features(load)),
            Payload::Tileset(_) => Ok(Features::default()),
        })
    }
}
