//! 3D Tiles.
//!
//! `outline` finds its way about a tileset's JSON without parsing it, and `tree` makes tiles of a
//! few levels at a time; `implicit` does the same for trees that are given by a rule.
//! `content` tells what a tile's file is, and hands it to that kind's module.

mod b3dm;
mod batch_table;
mod binary;
mod cmpt;
mod content;
mod copies;
mod description;
mod externals;
mod feature_table;
mod hierarchy;
mod i3dm;
mod implicit;
mod instances;
mod limits;
mod members;
mod multiple;
mod outline;
mod pnts;
mod s2;
mod semantics;
mod stored;
#[cfg(test)]
mod tests;
mod tileset;
mod tree;
mod volume;

use std::sync::Arc;

use self::content::{Payload, TileContent};
use self::externals::Shared;
use self::tileset::{Header, Tileset};
use self::tree::Inherited;
use crate::codec::gltf::{Gltf, UpAxis};
use crate::codec::{json, text};
use crate::geo::Volume;
use crate::scene::{
    Dataset, Description, Detail, Load, OpenOptions, Problem, Refine, Result, Tile,
};
use crate::store::Resource;

const FORMAT: &str = "3d-tiles";
/// How much of a JSON file is searched for a telling key.
const SNIFFED_BYTES: usize = 64 << 10;
/// Keys of a tileset or a glTF, each with the first character of its value.
const TELLING_KEYS: [(&str, char); 4] =
    [("\"accessors\"", '['), ("\"asset\"", '{'), ("\"boundingVolume\"", '{'), ("\"buffers\"", '[')];

pub fn entries(folder: &Resource, _names: &[String]) -> Vec<Resource> {
    Vec::from_iter(Some(folder.join("tileset.json")).filter(Resource::exists))
}

pub fn recognises(bytes: &[u8]) -> bool {
    if content::has_known_magic(bytes) {
        return true;
    }
    if !json::is_object(bytes) {
        return false;
    }
    let start = text::decode(&bytes[..bytes.len().min(SNIFFED_BYTES)]);
    let has = |key: &str, opening: char| {
        start.split(key).skip(1).any(|after| {
            let value = json::past_comments(after).strip_prefix(':');
            value.is_some_and(|value| json::past_comments(value).starts_with(opening))
        })
    };
    TELLING_KEYS.iter().any(|&(key, opening)| has(key, opening))
}

pub fn open(entry: &Resource, bytes: Vec<u8>, _options: OpenOptions) -> Result<Dataset> {
    let mut load = Load::default();
    let (description, root) = match Payload::identify(bytes)? {
        Payload::Tileset(outline) => {
            let header = Header::read(entry, &outline, &mut load)?;
            let shared = Shared::new(header.up_axis());
            let tileset = Tileset::new(entry, outline, &header, shared, None)?;
            let root = tree::root(&tileset, &header, &Inherited::top(), &mut load)?;
            (description::describe(header, &root), root)
        }
        payload => open_lone_content(entry, payload)?,
    };
    Ok(Dataset { description, root, problems: load.problems })
}

/// A content with no tileset has to be decoded to learn where it is.
fn open_lone_content(file: &Resource, payload: Payload) -> Result<(Description, Tile)> {
    let content = TileContent::lone(file.clone(), Shared::new(UpAxis::Y));
    let (format, version, kind, copyright) = match &payload {
        Payload::Gltf(bytes) => {
            let externals = content.externals(file);
            let copyright = Gltf::parse(bytes, &externals)?.copyright().map(str::to_owned);
            ("gltf", "2.0", "model", copyright)
        }
        _ => (FORMAT, "1.0", "single tile", None),
    };
    // What is forgiven here is reported when the content is loaded for drawing.
    let mut trial = Load::default();
    let bounds = content.decode(file, payload, &mut trial)?.bounds();
    trial.uninterrupted()?;
    if bounds.is_empty() {
        let cause = trial.problems.into_iter().min();
        return Err(cause.unwrap_or_else(|| Problem::malformed("it holds nothing to draw")));
    }
    let volume = Volume::Box(bounds.to_obb());
    let description = description::placed(format, version, &volume);
    let root = Tile::new(volume, Detail::GeometricError(0.0), Refine::Replace);
    Ok((
        Description { kind: kind.into(), copyright, ..description },
        Tile { content: Some(Arc::new(content)), ..root },
    ))
}
