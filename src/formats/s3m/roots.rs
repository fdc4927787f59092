//! The top of a dataset: one tree of files for each root that its description lists.

use std::sync::Arc;

use glam::DVec3;
use serde_json::Value;

use super::layer::{Layer, tile_path};
use super::scp::{Root, Scp, member};
use super::tree::Branch;
use crate::codec::json;
use crate::geo::{Aabb, Volume};
use crate::scene::{
    ChildSource, Children, Code, Detail, Load, Problem, Refine, Result, Tile, Within, work,
};
use crate::store::Resource;

/// Up to this many roots are read on opening, for their true volumes.
const FEW: usize = 16;
/// Tiles in a group, so that most of a large dataset is culled in a few tests.
const GROUP: usize = 32;

pub fn top(layer: &Arc<Layer>, entry: &Resource, scp: &Scp, load: &mut Load) -> Result<Tile> {
    let folder = tile_folder(layer, entry, scp)?;
    let (mut tiles, mut unread) = (Vec::new(), Vec::new());
    for Root { url, hint } in &scp.roots {
        let resource = folder.join(&tile_path(url));
        let tree = Tree { layer: Arc::clone(layer), resource, hint: hint.clone() };
        match hint.as_ref().or(scp.extent.as_ref()).filter(|_| scp.roots.len() > FEW) {
            Some(hint) => {
                let volume = layer.placement.world_volume(&generous(hint));
                let children = Children::Deferred(Arc::new(tree));
                let tile = Tile::new(volume, Detail::Always, Refine::Replace);
                tiles.push(Tile { margin: None, children, ..tile });
            }
            None => unread.push(tree),
        }
    }
    let read = |tree: &Tree| {
        let mut own = Load::default();
        (own.reading(&tree.name(), |own| tree.children(own)), own.problems)
    };
    let read = match entry.is_remote() {
        true => work::side_by_side(&unread, read),
        false => unread.iter().map(read).collect(),
    };
    for (found, problems) in read {
        problems.into_iter().for_each(|problem| load.report(problem));
        tiles.extend(load.salvage(found).into_iter().flatten());
    }
    load.uninterrupted()?;
    group(tiles).ok_or_else(|| {
        let cause = load.problems.iter().find(|problem| problem.is_error());
        cause.cloned().unwrap_or_else(|| Problem::malformed("it lists no tiles"))
    })
}

/// An iServer keeps the tiles of `…/config` under `…/data/path/`.
fn tile_folder(layer: &Layer, entry: &Resource, scp: &Scp) -> Result<Resource> {
    let (beside, served) = (entry.join("./"), entry.join("data/path/"));
    let likeliest_first = match entry.name().rsplit('/').next() {
        Some("config") if entry.is_remote() => [&served, &beside],
        Some("config" | "config.json") => [&beside, &served],
        _ => return Ok(beside),
    };
    for folder in likeliest_first {
        for root in scp.roots.iter().take(3) {
            // Reading tells an absent file from an absent server, and the file is kept for later.
            match layer.file(&folder.join(&tile_path(&root.url)), &mut Load::default()) {
                Err(problem) if problem.is_interruption() => return Err(problem),
                Err(problem) if matches!(problem.code, Code::Missing | Code::Unreadable) => {}
                _ => return Ok(folder.clone()),
            }
        }
    }
    Ok(beside)
}

/// Hints are known to miss their content by about their own size.
fn generous(hint: &Volume) -> Volume {
    let mut obb = hint.obb();
    obb.half_size += DVec3::splat(1.5 * hint.radius());
    Volume::Box(obb)
}

/// Halving bounds the depth of the recursion.
pub fn group(mut tiles: Vec<Tile>) -> Option<Tile> {
    if tiles.len() == 1 {
        return tiles.pop();
    }
    if tiles.len() > GROUP {
        let centers = Aabb::of(tiles.iter().map(|tile| tile.volume.center()));
        let axis = (centers.max - centers.min).max_position();
        tiles.sort_by(|a, b| a.volume.center()[axis].total_cmp(&b.volume.center()[axis]));
        let upper = tiles.split_off(tiles.len() / 2);
        tiles = [tiles, upper].into_iter().filter_map(group).collect();
    }
    Tile::group(tiles)
}

/// A root tile, or an index tree that names it.
struct Tree {
    layer: Arc<Layer>,
    resource: Resource,
    hint: Option<Volume>,
}

impl ChildSource for Tree {
    fn name(&self) -> String {
        self.resource.name()
    }

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>> {
        let branch = |file| Branch::root(&self.layer, file, self.hint.clone());
        if !self.name().to_lowercase().ends_with(".json") {
            return branch(self.resource.clone()).children(load);
        }
        let mut tiles = Vec::new();
        for path in top_files(&json::parse(&self.resource.read()?)?)? {
            let file = self.resource.join(&tile_path(path));
            tiles.extend(branch(file.clone()).children(load).within(&file.name())?);
        }
        Ok(tiles)
    }
}

/// The coarsest files of an index tree. They say all that the rest of it does.
fn top_files(index: &Value) -> Result<Vec<&str>> {
    let (mut pending, mut paths) = (vec![index], Vec::new());
    while let Some(node) = pending.pop() {
        let path = member(node, &["modelPath"]).and_then(Value::as_str);
        match (node, path.filter(|path| !path.is_empty())) {
            (_, Some(path)) => paths.push(path),
            (Value::Array(nodes), _) => pending.extend(nodes.iter().rev()),
            _ => pending.extend(member(node, &["lodTreeExport", "tileInfo", "children"])),
        }
    }
    if paths.is_empty() {
        return Err(Problem::malformed("the index tree names no tile"));
    }
    Ok(paths)
}
