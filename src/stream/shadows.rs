//! A second choice of tiles, for the sun's view: those that cast shadows on the picture.

use rustc_hash::FxHashSet;

use super::{Streamer, Upload};
use crate::scene::Refine;
use crate::select::{Eagerness, Need, NodeId, Selection, Sun, View, select};

impl<U: Upload> Streamer<U> {
    /// Adds them to the selection, once that holds the picture's own tiles. Any layer may shade any other.
    /// `floor` is the height of their lowest point from the eye.
    pub(super) fn select_shadow_casters(&mut self, views: &[(NodeId, View)], sun: Sun, floor: f64) {
        let (tree, selection) = (&self.tree, &mut self.selection);
        let mut casters = Selection::default();
        for (root, view) in views {
            select(
                tree,
                *root,
                &view.of_shadow_casters(sun, floor),
                Eagerness::default(),
                &mut casters,
            );
        }
        let needed = FxHashSet::from_iter(selection.needed.iter().copied());
        selection.needed.extend(casters.needed.iter().filter(|id| !needed.contains(id)));
        // The picture's walk may want ahead of time what a shadow needs now.
        let wanted = FxHashSet::from_iter(casters.wants.iter().map(|it| (it.node, it.resource)));
        selection
            .wants
            .retain(|it| it.need != Need::Ahead || !wanted.contains(&(it.node, it.resource)));
        let wanted = FxHashSet::from_iter(selection.wants.iter().map(|it| (it.node, it.resource)));
        selection
            .wants
            .extend(casters.wants.iter().filter(|it| !wanted.contains(&(it.node, it.resource))));
        selection.visited.append(&mut casters.visited);
        selection.shadow_casters = casters.draws;
    }

    /// Leaves out those that the picture draws, or replaces: a coarse surface would shade the fine
    /// one in its place. The picture's tiles must have been marked as drawn.
    pub(super) fn settle_shadow_casters(&mut self) {
        let (tree, last) = (&self.tree, &self.last_shadow_casters);
        self.selection.shadow_casters.retain_mut(|draw| {
            let node = &tree[draw.node];
            draw.is_new = !last.contains(&draw.node);
            let is_replaced = node.refine == Refine::Replace && node.finer_drawn_at == tree.frame;
            node.drawn_at != tree.frame && !is_replaced
        });
        self.last_shadow_casters = self.selection.shadow_casters.iter().map(|it| it.node).collect();
    }
}
