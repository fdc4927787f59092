//! The node pages. Nodes are numbered level by level, so the first view needs few pages, and
//! siblings are neighbours.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_4;
use std::io;

use glam::DQuat;
use serde_json::{Value, json};

use super::archive::{Archive, Entry};
use super::{Summary, degrees};
use crate::geo::Aabb;
use crate::sample::City;
use crate::sample::plan::land;
use crate::sample::quadtree::Tile;

pub const NODES_PER_PAGE: usize = 64;
/// The screen-space error, in pixels, at which viewers of 3D Tiles refine by default.
const MAX_ERROR: f64 = 16.0;

/// `summaries` are in the order of the tiles' numbers.
pub fn write(city: &City, summaries: &[Summary], archive: &mut Archive) -> io::Result<()> {
    let (tree, bounds) = (city.tree, city.bounds(city.tree.root()));
    // Esri's software expects a root with no mesh, so node 0 stands above the quadtree.
    let next_index = (0..=tree.root().level).map(|level| 1 + tree.count_above(level)).collect();
    let mut pages = Pages { city, summaries, archive, next_index, unfinished: BTreeMap::new() };
    let child = pages.add_subtree(tree.root(), 0)?;
    pages.add(0, json!({"index": 0, "lodThreshold": 0, "obb": obb(bounds), "children": [child]}))
}

struct Pages<'a> {
    city: &'a City,
    summaries: &'a [Summary],
    archive: &'a mut Archive,
    /// For each level.
    next_index: Vec<usize>,
    /// The nodes, by index, of the pages that still lack some.
    unfinished: BTreeMap<usize, BTreeMap<usize, Value>>,
}

impl Pages<'_> {
    /// Returns the index of the tile's node.
    fn add_subtree(&mut self, tile: Tile, parent: usize) -> io::Result<usize> {
        let index = self.next_index[tile.level as usize];
        self.next_index[tile.level as usize] += 1;
        let (tree, bounds) = (self.city.tree, self.city.bounds(tile));
        let children = tree.children(tile).map(|child| self.add_subtree(child, index));
        let children = children.collect::<io::Result<Vec<_>>>()?;
        let resource = tree.number(tile);
        let Summary { vertices, features, texels } = self.summaries[resource];
        let node = json!({
            "index": index,
            "parentIndex": parent,
            "lodThreshold": threshold(tile, bounds),
            "obb": obb(bounds),
            "children": children,
            "mesh": {
                "material": {"definition": 0, "resource": resource, "texelCountHint": texels},
                "geometry": {"definition": 0, "resource": resource, "vertexCount": vertices,
                             "featureCount": features},
                "attribute": {"resource": resource},
            },
        });
        self.add(index, node)?;
        Ok(index)
    }

    fn add(&mut self, index: usize, node: Value) -> io::Result<()> {
        let page = index / NODES_PER_PAGE;
        let nodes = self.unfinished.entry(page).or_default();
        nodes.insert(index, node);
        if nodes.len() < NODES_PER_PAGE.min(self.summaries.len() + 1 - page * NODES_PER_PAGE) {
            return Ok(());
        }
        let nodes: Value =
            self.unfinished.remove(&page).into_iter().flatten().map(|(_, node)| node).collect();
        let json = format!(r#"{{"nodes":{nodes}}}"#);
        self.archive.add(&Entry::gzipped(&format!("nodepages/{page}.json"), json.as_bytes())?)
    }
}

/// The area of the node's sphere on screen when its geometric error covers [`MAX_ERROR`] pixels.
/// A leaf has no error, and takes the next value in the series.
fn threshold(tile: Tile, bounds: Aabb) -> f64 {
    let error = tile.geometric_error().max(Tile { level: 1, ..tile }.geometric_error() / 2.0);
    FRAC_PI_4 * (MAX_ERROR * bounds.max.distance(bounds.min) / error).powi(2)
}

fn obb(bounds: Aabb) -> Value {
    json!({
        "center": degrees(bounds.center()).to_array(),
        "halfSize": bounds.to_obb().half_size.to_array(),
        "quaternion": DQuat::from_mat4(&land::ecef_from_city()).to_array(),
    })
}
