//! The tiles known so far, of every layer, in one arena.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use super::{Node, NodeId, Particulars, Selection, State};
use crate::geo::Volume;
use crate::scene::{Children, Tile, prefetch};

const STALE_ID: &str = "the id of a removed node was kept";

pub struct Tree {
    /// Counts from 2, so that the 0 in a new node is never the frame before.
    pub frame: u64,
    nodes: Vec<Option<Node>>,
    particulars: Vec<Option<Particulars>>,
    generations: Vec<NonZeroU32>,
    free: Vec<u32>,
}

impl Default for Tree {
    fn default() -> Self {
        Self {
            frame: 2,
            nodes: Vec::new(),
            particulars: Vec::new(),
            generations: Vec::new(),
            free: Vec::new(),
        }
    }
}

impl Tree {
    pub fn node_count(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    /// `None` once the node has been removed.
    pub fn get(&self, id: NodeId) -> Option<&Node> {
        (self.generations.get(id.slot()) == Some(&id.generation)).then(|| &self[id])
    }

    #[inline]
    pub fn particulars(&self, id: NodeId) -> &Particulars {
        self.particulars[id.slot()].as_ref().expect(STALE_ID)
    }

    pub fn volume(&self, id: NodeId) -> &Volume {
        &self.particulars(id).volume
    }

    /// Changes a node's particulars, and with them what the node repeats of them.
    pub fn amend(&mut self, id: NodeId, change: impl FnOnce(&mut Particulars)) {
        let particulars = self.particulars[id.slot()].as_mut().expect(STALE_ID);
        change(particulars);
        let node = self.nodes[id.slot()].as_mut().expect(STALE_ID);
        node.ball = particulars.volume.ball();
        node.has_content_volume = particulars.content_volume.is_some();
        node.has_request_volume = particulars.request_volume.is_some();
    }

    pub fn iter(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        (0..).zip(&self.generations).zip(&self.nodes).filter_map(|((slot, &generation), node)| {
            Some((NodeId { slot, generation }, node.as_ref()?))
        })
    }

    /// The node itself, then its parent, and so on to its root.
    pub fn lineage(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    pub fn root_of(&self, id: NodeId) -> NodeId {
        self.lineage(id).last().unwrap_or(id)
    }

    /// Adds a tile with all that it lists.
    pub fn insert(&mut self, tile: Tile, parent: Option<NodeId>) -> NodeId {
        let (top, listed) = self.insert_alone(tile, parent);
        let mut pending = vec![(top, listed)];
        while let Some((parent, tiles)) = pending.pop() {
            pending.extend(tiles.into_iter().map(|tile| self.insert_alone(tile, Some(parent))));
        }
        top
    }

    fn insert_alone(&mut self, tile: Tile, parent: Option<NodeId>) -> (NodeId, Vec<Tile>) {
        let (child_list, child_source, listed) = match tile.children {
            Children::Listed(tiles) if !tiles.is_empty() => (State::Loaded, None, tiles),
            Children::Deferred(source) => (State::Unloaded, Some(source), Vec::new()),
            Children::None | Children::Listed(_) => (State::Absent, None, Vec::new()),
        };
        let node = Node {
            ball: tile.volume.ball(),
            has_content_volume: tile.content_volume.is_some(),
            has_request_volume: tile.request_volume.is_some(),
            detail: tile.detail,
            refine: tile.refine,
            content: if tile.content.is_some() { State::Unloaded } else { State::Absent },
            child_list,
            children: Vec::with_capacity(listed.len()),
            parent,
            depth: parent.map_or(0, |parent| self[parent].depth.saturating_add(1)),
            hidden: false,
            bytes: 0,
            visited_at: 0,
            drawn_at: 0,
            finer_drawn_at: 0,
        };
        let particulars = Particulars {
            volume: tile.volume,
            content_volume: tile.content_volume,
            request_volume: tile.request_volume,
            content_source: tile.content,
            child_source,
            keeps_children: false,
            sublayer: tile.sublayer,
        };
        let slot = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(None);
            self.particulars.push(None);
            self.generations.push(NonZeroU32::MIN);
            self.nodes.len() as u32 - 1
        });
        self.nodes[slot as usize] = Some(node);
        self.particulars[slot as usize] = Some(particulars);
        let id = NodeId { slot, generation: self.generations[slot as usize] };
        if let Some(parent) = parent {
            self[parent].children.push(id);
        }
        (id, listed)
    }

    /// Removes nodes with everything below them, and tells `removed` of each. Their parents must
    /// no longer list them.
    pub fn remove(&mut self, mut pending: Vec<NodeId>, mut removed: impl FnMut(NodeId)) {
        while let Some(id) = pending.pop() {
            pending.extend(self.nodes[id.slot()].take().into_iter().flat_map(|node| node.children));
            self.particulars[id.slot()] = None;
            self.generations[id.slot()] = id.generation.checked_add(1).unwrap_or(NonZeroU32::MIN);
            self.free.push(id.slot);
            removed(id);
        }
    }

    /// Brings into the cache what a walk read, for the next. That would meet its misses one after
    /// another, but here they overlap.
    pub fn preload(&self, last: &Selection) {
        let nodes = || last.visited.iter().filter_map(|id| self.nodes.get(id.slot()));
        let examined = || last.examined.iter().filter_map(|id| self.particulars.get(id.slot()));
        nodes().for_each(prefetch);
        examined().for_each(prefetch);
        nodes().flatten().filter_map(|node| node.children.first()).for_each(prefetch);
        for particulars in examined().flatten() {
            if let Volume::Region(region) = &particulars.volume {
                prefetch(&**region);
            }
        }
    }

    /// The same for one node, whose id need not be valid.
    #[inline]
    pub fn prefetch(&self, id: NodeId) {
        self.nodes.get(id.slot()).into_iter().for_each(prefetch);
    }

    /// Notes that the current frame draws a tile.
    pub fn mark_drawn(&mut self, id: NodeId) {
        let frame = self.frame;
        self[id].drawn_at = frame;
        let mut above = self[id].parent;
        while let Some(id) = above.filter(|&id| self[id].finer_drawn_at != frame) {
            self[id].finer_drawn_at = frame;
            above = self[id].parent;
        }
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        self.nodes[id.slot()].as_ref().expect(STALE_ID)
    }
}

impl IndexMut<NodeId> for Tree {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        self.nodes[id.slot()].as_mut().expect(STALE_ID)
    }
}
