//! The tiles known so far, of every layer, in one arena.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use crate::geo::Volume;
use crate::scene::{ChildSource, Children, ContentSource, Detail, Refine, Tile, prefetch};

/// Slots are reused, so an id also holds which use of its slot it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    slot: u32,
    generation: u32,
}

impl NodeId {
    pub fn slot(self) -> usize {
        self.slot as usize
    }
}

/// How far a tile's content, or its list of children, has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// There is none.
    Absent,
    Unloaded,
    Loaded,
    Failed,
}

pub struct Node {
    pub volume: Volume,
    pub content_volume: Option<Box<Volume>>,
    pub request_volume: Option<Box<Volume>>,
    pub detail: Detail,
    pub refine: Refine,
    pub content: State,
    pub content_source: Option<Arc<dyn ContentSource>>,
    pub child_list: State,
    /// Set where the children can be read again, and so may be dropped.
    pub child_source: Option<Arc<dyn ChildSource>>,
    /// Some children came with the content, and `child_source` would not bring them back.
    pub keeps_children: bool,
    pub children: Vec<NodeId>,
    pub parent: Option<NodeId>,
    pub depth: u16,
    pub sublayer: Option<u16>,
    /// Left out, with all below it.
    pub hidden: bool,
    /// The memory that the content took when it was last loaded; 0 if it never was.
    pub bytes: u64,
    /// The last frame that relied on the tile.
    pub visited_at: u64,
    /// The last frame that drew the tile.
    pub drawn_at: u64,
    /// The last frame that drew any tile below it.
    pub finer_drawn_at: u64,
}

pub struct Tree {
    /// Counts from 2, so that the 0 in a new node is never the frame before.
    pub frame: u64,
    nodes: Vec<Option<Node>>,
    generations: Vec<u32>,
    free: Vec<u32>,
}

impl Default for Tree {
    fn default() -> Self {
        Self { frame: 2, nodes: Vec::new(), generations: Vec::new(), free: Vec::new() }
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
            volume: tile.volume,
            content_volume: tile.content_volume,
            request_volume: tile.request_volume,
            detail: tile.detail,
            refine: tile.refine,
            content: if tile.content.is_some() { State::Unloaded } else { State::Absent },
            content_source: tile.content,
            child_list,
            child_source,
            keeps_children: false,
            children: Vec::with_capacity(listed.len()),
            parent,
            depth: parent.map_or(0, |parent| self[parent].depth.saturating_add(1)),
            sublayer: tile.sublayer,
            hidden: false,
            bytes: 0,
            visited_at: 0,
            drawn_at: 0,
            finer_drawn_at: 0,
        };
        let slot = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(None);
            self.generations.push(0);
            self.nodes.len() as u32 - 1
        });
        self.nodes[slot as usize] = Some(node);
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
            self.generations[id.slot()] = id.generation.wrapping_add(1);
            self.free.push(id.slot);
            removed(id);
        }
    }

    /// Brings nodes into the cache. A walk meets its misses one after another, but here they overlap.
    pub fn preload(&self, ids: &[NodeId]) {
        let slots = || ids.iter().filter_map(|id| self.nodes.get(id.slot()));
        slots().for_each(prefetch);
        for node in slots().flatten() {
            node.children.first().into_iter().for_each(prefetch);
            if let Volume::Region(region) = &node.volume {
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
        self.nodes[id.slot()].as_ref().expect("the id of a removed node was kept")
    }
}

impl IndexMut<NodeId> for Tree {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        self.nodes[id.slot()].as_mut().expect("the id of a removed node was kept")
    }
}
