//! Nodes in numbered pages, as in 1.7 and later.

use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::super::layer::Layer;
use super::super::paths::Kind;
use super::bounds::{Bounds, StoredBox};
use super::tree::{self, Index, Node};
use super::{Profile, detail};
use crate::codec::json::{self, Whole, nullable};
use crate::scene::{Load, Problem, Result, Tile};
use crate::store::Cache;

const CACHE_BYTES: usize = 8 << 20;
const USUAL_NODES_PER_PAGE: usize = 64;

/// The pages of a layer, with nodes of any shape.
pub struct Pages<N> {
    layer: Arc<Layer>,
    nodes_per_page: usize,
    cache: Cache<usize, Page<N>>,
}

#[derive(Deserialize)]
struct Page<N> {
    nodes: Vec<Option<N>>,
    #[serde(skip)]
    forgiven: Vec<Problem>,
}

impl<N: DeserializeOwned> Pages<N> {
    pub fn new(layer: &Arc<Layer>, nodes_per_page: Option<Whole>) -> Self {
        let stated = nodes_per_page.map(|count| count.0).filter(|&count| count > 0);
        let nodes_per_page = stated.unwrap_or(USUAL_NODES_PER_PAGE);
        Self { layer: Arc::clone(layer), nodes_per_page, cache: Cache::new(CACHE_BYTES) }
    }

    pub fn page_of(&self, node: usize) -> usize {
        node / self.nodes_per_page
    }

    pub fn resource(&self, node: usize) -> String {
        self.layer.paths.stored_name(&self.path(node), Kind::Json)
    }

    /// `read` is also told what was mended in the page.
    pub fn with_node<T>(
        &self,
        node: usize,
        read: impl FnOnce(&N, &[Problem]) -> Result<T>,
    ) -> Result<T> {
        let page = self.cache.get(&self.page_of(node), || {
            let parse = |bytes: &[u8]| {
                let mut load = Load::default();
                let page: Page<N> = json::read(bytes, &mut load)?;
                Ok((Page { forgiven: load.problems, ..page }, bytes.len()))
            };
            self.layer.paths.read(&self.path(node), Kind::Json, parse)
        })?;
        let stored = page.nodes.get(node % self.nodes_per_page).and_then(Option::as_ref);
        let stored =
            stored.ok_or_else(|| Problem::malformed(format!("the page lacks node {node}")))?;
        read(stored, &page.forgiven)
    }

    fn path(&self, node: usize) -> String {
        format!("nodepages/{}", self.page_of(node))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Paging {
    nodes_per_page: Option<Whole>,
    root_index: Whole,
    lod_selection_metric_type: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageNode {
    obb: Option<StoredBox>,
    lod_threshold: Option<f64>,
    #[serde(default, deserialize_with = "nullable")]
    children: Vec<Whole>,
    mesh: Option<PageMesh>,
}

#[derive(Deserialize)]
pub struct PageMesh {
    pub geometry: Option<MeshResource>,
    pub material: Option<MeshResource>,
    pub attribute: Option<MeshResource>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MeshResource {
    /// Indexes the layer's geometry or material definitions.
    pub definition: Option<Whole>,
    resource: Option<Whole>,
    pub vertex_count: Option<Whole>,
    pub feature_count: Option<Whole>,
}

impl MeshResource {
    /// The path that its files are under. A negative number stands for none, also if unsigned.
    pub fn folder(&self) -> Option<String> {
        self.resource.filter(|id| id.0 < u32::MAX as usize).map(|id| format!("nodes/{}", id.0))
    }
}

struct PagedIndex {
    pages: Pages<PageNode>,
    metric: String,
    profile: Arc<dyn Profile>,
}

/// Where the layer describes its pages, if it has any. Point layers have a key of their own.
pub fn section(layer: &Layer) -> Option<&'static str> {
    ["/nodePages", "/pointNodePages"].into_iter().find(|key| layer.document.get(key).is_some())
}

pub fn root(layer: &Arc<Layer>, profile: Arc<dyn Profile>, load: &mut Load) -> Result<Tile> {
    let stated = section(layer).map(|key| layer.document.section(key)).transpose()?;
    let paging: Paging = stated.flatten().unwrap_or_default();
    let index = PagedIndex {
        pages: Pages::new(layer, paging.nodes_per_page),
        metric: paging.lod_selection_metric_type.unwrap_or_else(|| detail::SCREEN_AREA.to_owned()),
        profile,
    };
    tree::root(index, paging.root_index.0, load)
}

impl Index for PagedIndex {
    type Key = usize;

    fn node(&self, &key: &usize) -> Result<Node<usize>> {
        self.pages.with_node(key, |node, forgiven| {
            let placement = &self.pages.layer.placement;
            let Bounds { origin, diameter, volume, margin } = (node.obb.as_ref())
                .and_then(|obb| Bounds::of_box(obb, placement))
                .ok_or_else(|| Problem::malformed(format!("node {key} has no usable obb")))?;
            let rule = |threshold| detail::rule(&self.metric, threshold, diameter);
            let content = |mesh| Arc::clone(&self.profile).paged(mesh, origin);
            Ok(Node {
                volume,
                margin,
                detail: node.lod_threshold.and_then(rule),
                content: node.mesh.as_ref().and_then(content),
                children: node.children.iter().map(|child| child.0).collect(),
                forgiven: forgiven.to_vec(),
            })
        })
    }

    fn resource(&self, &key: &usize) -> String {
        self.pages.resource(key)
    }

    fn is_remote(&self) -> bool {
        self.pages.layer.paths.is_remote()
    }

    fn stored_together(&self, &first: &usize, &second: &usize) -> bool {
        self.pages.page_of(first) == self.pages.page_of(second)
    }
}
