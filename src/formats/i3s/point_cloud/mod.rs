//! Point cloud layers, which have node pages and buffers of their own kind.

mod attribute;
mod color;
mod content;
mod lepcc;
mod packed;
mod range;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;

use serde::Deserialize;

use self::content::{Cloud, NodePoints};
use super::index::bounds::{Bounds, StoredBox};
use super::index::pages::Pages;
use super::index::tree::{self, Index, Node};
use super::layer::Layer;
use super::limits::POINT_NODE_CHILDREN;
use crate::codec::json::Whole;
use crate::scene::{ContentSource, Detail, Load, Problem, Result, Tile, limits, optional};

/// Children take over once each point has more of the screen than this to itself.
const PIXELS_PER_POINT: f64 = 10.0;
const ROOT: usize = 0;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageNode {
    resource_id: Option<Whole>,
    obb: Option<StoredBox>,
    first_child: Option<Whole>,
    child_count: Option<Whole>,
    vertex_count: Option<Whole>,
    /// The older name of `vertex_count`.
    point_count: Option<Whole>,
    /// The area that the points cover.
    lod_threshold: Option<f64>,
    /// The older name of `lod_threshold`.
    effective_area: Option<f64>,
}

impl PageNode {
    fn points(&self) -> Option<usize> {
        self.vertex_count.or(self.point_count).map(|count| count.0)
    }

    /// The path that its files are under, if it has points.
    fn folder(&self, key: usize) -> Option<String> {
        let id = self.resource_id.map_or(key, |id| id.0);
        (id != usize::MAX && self.points() != Some(0)).then(|| format!("nodes/{id}"))
    }

    /// By the spacing of its points. Without an area, they are taken to cover a square.
    fn detail(&self, diameter: f64, metres_per_unit: f64) -> Option<Detail> {
        let stated = self.lod_threshold.or(self.effective_area).filter(|&area| area > 0.0);
        let area = stated.map_or(diameter.powi(2) / 2.0, |area| area * metres_per_unit.powi(2));
        let metres = (area / self.points()? as f64).sqrt();
        metres.is_normal().then_some(Detail::ScreenSize { metres, pixels: PIXELS_PER_POINT.sqrt() })
    }

    fn children(&self) -> Result<Vec<usize>> {
        let [first, count] =
            [self.first_child, self.child_count].map(|it| it.unwrap_or_default().0);
        let count = limits::check("children of one node", count, POINT_NODE_CHILDREN)?;
        Ok((first..first.saturating_add(count)).collect())
    }
}

struct CloudIndex {
    pages: Pages<PageNode>,
    cloud: Arc<Cloud>,
}

pub fn root(layer: &Arc<Layer>, load: &mut Load) -> Result<Tile> {
    let nodes_per_page = match layer.document.section("/store/index/nodesPerPage")? {
        None => layer.document.section("/store/index/nodePerIndexBlock")?,
        stated => stated,
    };
    let pages = Pages::<PageNode>::new(layer, nodes_per_page);
    let root_folder = optional(pages.with_node(ROOT, |node, _| Ok(node.folder(ROOT))))?.flatten();
    tree::root(CloudIndex { pages, cloud: Arc::new(Cloud::new(layer, root_folder)) }, ROOT, load)
}

impl Index for CloudIndex {
    type Key = usize;

    fn node(&self, &key: &usize) -> Result<Node<usize>> {
        self.pages.with_node(key, |node, forgiven| {
            let placement = &self.cloud.layer.placement;
            let Bounds { origin, diameter, volume, margin } = (node.obb.as_ref())
                .and_then(|obb| Bounds::of_box(obb, placement))
                .ok_or_else(|| Problem::malformed(format!("node {key} has no usable obb")))?;
            let content = |folder| -> Arc<dyn ContentSource> {
                Arc::new(NodePoints { cloud: Arc::clone(&self.cloud), folder })
            };
            Ok(Node {
                volume,
                margin,
                detail: node.detail(diameter, placement.world_sphere(origin, 1.0).radius),
                content: node.folder(key).map(content),
                children: node.children()?,
                forgiven: forgiven.to_vec(),
            })
        })
    }

    fn resource(&self, &key: &usize) -> String {
        self.pages.resource(key)
    }

    fn is_remote(&self) -> bool {
        self.cloud.layer.paths.is_remote()
    }

    fn stored_together(&self, &first: &usize, &second: &usize) -> bool {
        self.pages.page_of(first) == self.pages.page_of(second)
    }
}
