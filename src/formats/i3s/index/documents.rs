//! Nodes with a document each, as in 1.6 and earlier.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use super::super::document::Document;
use super::super::layer::{Layer, LayerType};
use super::super::paths::{Kind, resolve};
use super::bounds::{Bounds, StoredBox, StoredSphere};
use super::tree::{self, Index, Node};
use super::{Profile, detail};
use crate::geo::{Sphere, Volume};
use crate::scene::{Load, Problem, Refine, Result, Tile};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct NodeDocument {
    mbs: Option<StoredSphere>,
    obb: Option<StoredBox>,
    lod_selection: Vec<LodSelection>,
    children: Vec<Link>,
    pub features: Vec<NodeFeature>,
    pub shared_resource: Option<Link>,
    pub geometry_data: Vec<Link>,
    pub texture_data: Vec<Link>,
    pub attribute_data: Vec<Link>,
    pub feature_data: Vec<Link>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct LodSelection {
    metric_type: String,
    #[serde(alias = "maxValue")]
    max_error: f64,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Link {
    href: Option<String>,
    id: Value,
}

impl Link {
    /// Where it leads from the node at `holder`. A link to a node may give only an id.
    pub fn path(&self, holder: &str) -> Option<String> {
        match (&self.href, &self.id) {
            (Some(href), _) if !href.is_empty() => Some(resolve(holder, href)),
            (_, Value::String(id)) => Some(resolve("nodes", id)),
            (_, Value::Number(id)) => Some(format!("nodes/{id}")),
            _ => None,
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct NodeFeature {
    pub id: Value,
    pub lod_child_features: Value,
}

struct DocumentIndex {
    layer: Arc<Layer>,
    profile: Arc<dyn Profile>,
}

pub fn root(layer: &Arc<Layer>, profile: Arc<dyn Profile>, load: &mut Load) -> Result<Tile> {
    let path = resolve("", layer.document.text("/store/rootNode").unwrap_or("nodes/root"));
    tree::root(DocumentIndex { layer: Arc::clone(layer), profile }, path, load)
}

/// The sphere of a lone point has no radius, yet the point may be rounded to single precision.
fn with_room_for_points(bounds: Bounds, layer_type: LayerType) -> Bounds {
    const ROUNDING_METRES: f64 = 4.0;
    match (&bounds.volume, layer_type) {
        (&Volume::Sphere(sphere), LayerType::Point) => Bounds {
            volume: Volume::Sphere(Sphere { radius: sphere.radius + ROUNDING_METRES, ..sphere }),
            margin: bounds.margin + ROUNDING_METRES,
            ..bounds
        },
        _ => bounds,
    }
}

impl Index for DocumentIndex {
    type Key = String;

    fn node(&self, path: &String) -> Result<Node<String>> {
        let Layer { paths, placement, .. } = &*self.layer;
        let mut load = Load::default();
        let node: NodeDocument =
            paths.read(path, Kind::Node, |bytes| Document::read(bytes, &mut load)?.whole())?;
        let Bounds { origin, diameter, volume, margin } = (node.mbs.as_ref())
            .and_then(|mbs| Bounds::of_sphere(mbs, placement))
            .or_else(|| Bounds::of_box(node.obb.as_ref()?, placement))
            .map(|bounds| with_room_for_points(bounds, self.layer.layer_type))
            .ok_or_else(|| Problem::malformed("the node has no usable mbs or obb"))?;
        let metrics =
            node.lod_selection.iter().map(|lod| (lod.metric_type.as_str(), lod.max_error));
        Ok(Node {
            volume,
            margin,
            detail: detail::best_rule(metrics, diameter),
            content: Arc::clone(&self.profile).documented(path, &node, origin),
            children: node.children.iter().filter_map(|child| child.path(path)).collect(),
            forgiven: load.problems,
        })
    }

    fn resource(&self, path: &String) -> String {
        self.layer.paths.stored_name(path, Kind::Node)
    }

    fn refine(&self) -> Refine {
        self.profile.refine()
    }

    fn is_remote(&self) -> bool {
        self.layer.paths.is_remote()
    }

    fn stored_together(&self, _: &String, _: &String) -> bool {
        false
    }
}
