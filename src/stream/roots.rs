//! A root's volume is often wrong, and then all would be culled. So it is believed only once it
//! is seen to hold what lies directly under it.

use super::{Streamer, Upload};
use crate::geo::Volume;
use crate::scene::Detail;
use crate::select::{Need, NodeId, Resource, State, Want};

impl<U: Upload> Streamer<U> {
    /// Mends the volumes of the roots whose evidence has arrived.
    pub(super) fn judge_roots(&mut self) {
        let mut roots = std::mem::take(&mut self.unjudged_roots);
        roots.retain(|&root| self.tree.get(root).is_some());
        for root in roots {
            if self.awaited_evidence(root).is_some() {
                self.unjudged_roots.push(root);
            } else {
                self.mend_if_in_doubt(root);
            }
        }
    }

    /// For a tile that has just gained its content or its children. A tree that a content holds can
    /// be one of thousands, so nothing is loaded for the sake of its root: until then, the tile
    /// that refers to it vouches for it.
    pub(super) fn judge_inner_roots(&mut self, id: NodeId) {
        if self.tree[id].parent.and_then(|parent| self.inner_root(parent)).is_some() {
            self.mend_if_in_doubt(id);
        }
        let Some(root) = self.inner_root(id) else { return };
        self.mend_if_in_doubt(root);
        let (outer, inner) = (&self.tree[id].volume, &self.tree[root]);
        if inner.children.is_empty() && inner.bytes == 0 && inner.volume.is_apart_from(outer) {
            (self.tree[root].volume, self.tree[root].content_volume) = (outer.clone(), None);
        }
    }

    /// The one tile that a mere reference leads to.
    fn inner_root(&self, id: NodeId) -> Option<NodeId> {
        let node = &self.tree[id];
        let &[root] = &node.children[..] else { return None };
        (node.detail == Detail::Always && node.content == State::Absent).then_some(root)
    }

    fn mend_if_in_doubt(&mut self, root: NodeId) {
        if !self.is_in_doubt(root) {
            return;
        }
        let content = self.resident(root).and_then(U::bounds).map(Volume::Box);
        let held = self.child_volumes(root).chain(&content);
        if let Some(mended) = self.tree[root].volume.mended_to_hold(held) {
            let node = &mut self.tree[root];
            (node.volume, node.content_volume) = (mended, None);
        }
    }

    /// Asks for what would show a root's volume to be wrong, even if the view has no use for it.
    pub(super) fn want_evidence(&mut self, root: NodeId, is_in_view: bool) {
        let is_unjudged = self.unjudged_roots.contains(&root);
        let resource = match is_unjudged.then(|| self.awaited_evidence(root)).flatten() {
            Some(Resource::Children) if !is_in_view => Resource::Children,
            Some(Resource::Content) if !self.selection.needed.contains(&root) => {
                self.selection.needed.push(root);
                Resource::Content
            }
            _ => return,
        };
        if !is_in_view {
            self.selection.visited.push(root);
        }
        let want = Want { node: root, resource, need: Need::Picture, prominence: 0.0 };
        self.selection.wants.push(want);
    }

    fn awaited_evidence(&self, root: NodeId) -> Option<Resource> {
        let node = &self.tree[root];
        if node.child_list == State::Unloaded {
            return Some(Resource::Children);
        }
        (node.content == State::Unloaded && self.is_in_doubt(root)).then_some(Resource::Content)
    }

    fn is_in_doubt(&self, root: NodeId) -> bool {
        let node = &self.tree[root];
        node.children.is_empty() || self.child_volumes(root).any(|it| node.volume.misses(it))
    }

    fn child_volumes(&self, root: NodeId) -> impl Iterator<Item = &Volume> {
        self.tree[root].children.iter().map(|&child| &self.tree[child].volume)
    }
}
