//! SuperMap S3M.

mod assemble;
mod attributes;
mod draft;
mod layer;
mod legacy;
mod limits;
mod model;
mod placement;
mod plain;
mod roots;
mod s3mb;
mod scp;
#[cfg(test)]
pub mod seeds;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use glam::DVec3;

use self::layer::Layer;
use self::placement::Placement;
use self::scp::Scp;
use self::tree::Branch;
use crate::scene::{ChildSource, Dataset, Description, Load, OpenOptions, Problem, Result};
use crate::store::Resource;

/// Each `.scp`, once even if it also lies there gzipped. What a server calls one is found by content.
pub fn entries(folder: &Resource, names: &[String]) -> Vec<Resource> {
    let is_scp = |name: &&String| name.to_lowercase().trim_end_matches(".gz").ends_with(".scp");
    let mut names: Vec<_> = names.iter().filter(is_scp).collect();
    names.dedup_by_key(|name| name.trim_end_matches(".gz").to_owned());
    names.into_iter().map(|name| folder.join(name)).collect()
}

pub fn recognises(bytes: &[u8]) -> bool {
    layer::is_tile(bytes) || scp::recognises(bytes)
}

pub fn open(entry: &Resource, bytes: Vec<u8>, _options: OpenOptions) -> Result<Dataset> {
    if layer::is_tile(&bytes) { open_tile(entry, bytes) } else { open_scp(entry, &bytes) }
}

fn open_scp(entry: &Resource, bytes: &[u8]) -> Result<Dataset> {
    let mut load = Load::default();
    let scp = Scp::parse(bytes, &mut load)?;
    let mut layer = Layer::new(entry, Placement::of(&scp, &mut load));
    layer.attributes = layer.attributes.with_id_field(&scp.id_field);
    layer.refine = scp.refine;
    layer.photographed = scp.is_photographed();
    if scp.is_text() {
        load.report(Problem::unsupported("text labels are read, but not drawn").forgiven());
    }
    let layer = Arc::new(layer);
    let root = roots::top(&layer, entry, &scp, &mut load)?;
    let description = Description {
        kind: scp.kind().to_owned(),
        fields: layer.attributes.fields(&mut load),
        ..layer.placement.description(&scp.version)
    };
    Ok(Dataset { description, root, problems: load.problems })
}

/// A tile alone has no origin, so it is shown as stored.
fn open_tile(entry: &Resource, bytes: Vec<u8>) -> Result<Dataset> {
    let mut load = Load::default();
    let layer = Arc::new(Layer::new(entry, Placement::Local { origin: DVec3::ZERO }));
    let description =
        Description { kind: "tile".to_owned(), ..layer.placement.description(&version(&bytes)) };
    layer.file_from(entry, &mut load, |load| layer::read(bytes, load))?;
    let tiles = Branch::root(&layer, entry.clone(), None).children(&mut load)?;
    let root = roots::group(tiles).ok_or_else(|| Problem::malformed("the tile holds nothing"))?;
    Ok(Dataset { description, root, problems: load.problems })
}

fn version(tile: &[u8]) -> String {
    match tile.first_chunk() {
        _ if draft::recognises(tile) => "0.9".to_owned(),
        Some(&number) if s3mb::recognises(tile) => format!("{:?}", f32::from_le_bytes(number)),
        _ => "legacy".to_owned(),
    }
}
