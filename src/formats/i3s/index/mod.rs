//! A layer's nodes as a tree of tiles, from node pages (1.7 and later) or node documents.

pub mod bounds;
mod detail;
mod documents;
pub mod pages;
pub mod tree;

use std::sync::Arc;

use glam::DVec3;

pub use self::documents::NodeDocument;
pub use self::pages::{MeshResource, PageMesh};
use super::layer::Layer;
use crate::scene::{ContentSource, Load, Refine, Result, Tile, optional};

/// What the nodes of one type of layer draw. `origin` is the point, in the layer's coordinates,
/// that the node's positions are offsets from.
pub trait Profile: Send + Sync {
    fn paged(self: Arc<Self>, mesh: &PageMesh, origin: DVec3) -> Option<Arc<dyn ContentSource>>;

    /// `path` is that of the node, which its `href`s are relative to.
    fn documented(
        self: Arc<Self>,
        path: &str,
        node: &NodeDocument,
        origin: DVec3,
    ) -> Option<Arc<dyn ContentSource>>;

    fn refine(&self) -> Refine {
        Refine::Replace
    }
}

/// Pages come first: the documents that accompany them can be missing or stale.
pub fn root(layer: &Arc<Layer>, profile: Arc<dyn Profile>, load: &mut Load) -> Result<Tile> {
    if pages::section(layer).is_none() {
        return documents::root(layer, profile, load);
    }
    pages::root(layer, Arc::clone(&profile), load).or_else(|problem| {
        if problem.is_interruption() {
            return Err(problem);
        }
        let root =
            optional(documents::root(layer, profile, load))?.ok_or_else(|| problem.clone())?;
        load.report(problem.forgiven());
        Ok(root)
    })
}
