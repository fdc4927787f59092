//! The facts about one tile, and why it is drawn or not.

use super::Viewer;
use crate::scene::{Detail, Refine, Totals};
use crate::select::{NodeId, Reason, State};

pub struct TileReport {
    pub layer: usize,
    /// From the root down to the tile itself.
    pub lineage: Vec<TileSummary>,
    pub children: Vec<TileSummary>,
    /// It has children that have not been read.
    pub has_unread_children: bool,
    pub rule: Detail,
    pub refine: Refine,
    /// From the eye to its volume, in metres.
    pub distance: f64,
    /// Its memory and what it holds, while it is loaded.
    pub loaded: Option<(u64, Totals)>,
    /// `None` if it is not drawn.
    pub reason: Option<Reason>,
    /// The error that is allowed now, in pixels.
    pub max_error: f64,
}

pub struct TileSummary {
    pub id: NodeId,
    /// `None` if it has no content.
    pub resource: Option<String>,
    /// In pixels; infinite for a tile that only groups others.
    pub error: f64,
}

impl Viewer {
    /// `None` once the tile has left the tree.
    pub fn report_on(&self, id: NodeId) -> Option<TileReport> {
        let tree = self.streamer.tree();
        let node = tree.get(id)?;
        let layer = self.layer_of(id)?;
        let (view, max_error) = (self.view_of(&self.layers[layer]), self.allowed_error());
        let summary = |id: NodeId| {
            let node = &tree[id];
            let urgency = view.urgency(node.detail, node.volume.distance(view.eye));
            let resource = node.content_source.as_ref().map(|source| source.name());
            TileSummary { id, resource, error: urgency * max_error }
        };
        let mut lineage: Vec<_> = tree.lineage(id).map(summary).collect();
        lineage.reverse();
        let draws = &self.streamer.selection().draws;
        Some(TileReport {
            layer,
            lineage,
            children: node.children.iter().copied().map(summary).collect(),
            has_unread_children: node.child_list == State::Unloaded,
            rule: node.detail,
            refine: node.refine,
            distance: node.volume.distance(view.eye),
            loaded: self.streamer.resident(id).map(|it| (node.bytes, it.content.totals)),
            reason: draws.iter().find(|draw| draw.node == id).map(|draw| draw.reason),
            max_error,
        })
    }

    /// The levels of the tiles on screen, in order.
    pub fn drawn_depths(&self) -> Vec<u16> {
        let depths = self.streamer.drawn().map(|(draw, _)| self.streamer.tree()[draw.node].depth);
        depths.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }
}
