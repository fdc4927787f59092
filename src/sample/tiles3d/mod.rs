//! The city as 3D Tiles 1.0.

mod content;
mod glb;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use glam::UVec2;

use super::model::Kind;
use super::plan::land;
use super::quadtree::{Quadtree, Tile};
use super::{City, Progress, output};
use crate::geo::{Aabb, Obb};

const ENTRY: &str = "tileset.json";

pub fn file(city: &City, path: &str) -> Option<Vec<u8>> {
    if path == ENTRY {
        let mut json = Vec::new();
        return write_tileset(city, &mut json).ok().map(|()| json);
    }
    if let Some(kind) = Kind::all().find(|&kind| content::tree_path(kind) == path) {
        return glb::encode(&kind.mesh(), &[], None).ok();
    }
    let tile = tile_at(city.tree, path)?;
    content::composite(&city.modeller.instanced_model(tile).ok()?).ok()
}

pub fn write(city: &City, folder: &Path, progress: Progress) -> io::Result<()> {
    let write_content = |tile| {
        let path = folder.join(content_path(city.tree, tile));
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, content::composite(&city.modeller.instanced_model(tile)?)?)
    };
    output::each_tile(city.tree, progress, write_content, Ok)?;
    for kind in Kind::all() {
        let path = folder.join(content::tree_path(kind));
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, glb::encode(&kind.mesh(), &[], None)?)?;
    }
    let mut out = BufWriter::new(File::create(folder.join(ENTRY))?);
    write_tileset(city, &mut out)?;
    out.flush()
}

fn content_path(tree: Quadtree, tile: Tile) -> String {
    format!("tiles/{}/{}/{}.cmpt", tree.root().level - tile.level, tile.position.x, tile.position.y)
}

fn tile_at(tree: Quadtree, path: &str) -> Option<Tile> {
    let numbers = path.strip_prefix("tiles/")?.strip_suffix(".cmpt")?.split('/');
    let numbers: Vec<u32> = numbers.map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let [depth, x, y] = numbers[..] else { return None };
    let tile = Tile { level: tree.root().level.checked_sub(depth)?, position: UVec2::new(x, y) };
    tree.contains(tile).then_some(tile)
}

fn write_tileset(city: &City, out: &mut impl Write) -> io::Result<()> {
    let Aabb { min, max } = city.bounds(city.tree.root());
    let transform = serde_json::to_string(&land::ecef_from_city().to_cols_array())?;
    write!(out, r#"{{"asset":{{"version":"1.0","generator":"Tilescope"}},"#)?;
    write!(out, r#""geometricError":{},"#, min.distance(max).ceil())?;
    write!(out, r#""root":{{"transform":{transform},"refine":"REPLACE","#)?;
    write_tile(city, city.tree.root(), out)?;
    out.write_all(b"}}\n")
}

/// Writes a tile's members, without the braces round them.
fn write_tile(city: &City, tile: Tile, out: &mut impl Write) -> io::Result<()> {
    let Obb { center, half_size, .. } = city.bounds(tile).to_obb();
    let ([x, y, z], [east, north, up]) = (center.to_array(), half_size.to_array());
    write!(out, r#""boundingVolume":{{"box":[{x},{y},{z},{east},0,0,0,{north},0,0,0,{up}]}},"#)?;
    let (error, uri) = (tile.geometric_error(), content_path(city.tree, tile));
    write!(out, r#""geometricError":{error},"content":{{"uri":"{uri}"}}"#)?;
    for (index, child) in city.tree.children(tile).enumerate() {
        out.write_all(if index == 0 { b",\"children\":[\n{" } else { b",\n{" })?;
        write_tile(city, child, out)?;
        out.write_all(b"}")?;
    }
    out.write_all(if tile.level > 0 { b"]" } else { b"" })
}
