//! One tile of the tree, in two halves: what every frame reads of it, and the rest.

use std::num::NonZeroU32;
use std::sync::Arc;

use crate::geo::{Sphere, Volume};
use crate::scene::{ChildSource, ContentSource, Detail, Refine};

/// Slots are reused, so an id also holds which use of its slot it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    pub(super) slot: u32,
    pub(super) generation: NonZeroU32,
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

#[repr(align(64))]
pub struct Node {
    /// Around its volume. For most tiles this settles whether they are in view, and fine enough.
    pub(super) ball: Sphere,
    pub(super) has_content_volume: bool,
    pub(super) has_request_volume: bool,
    pub detail: Detail,
    pub refine: Refine,
    pub content: State,
    pub child_list: State,
    pub children: Vec<NodeId>,
    pub parent: Option<NodeId>,
    pub depth: u16,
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

const _: () = assert!(size_of::<Option<Node>>() <= 128, "a frame reads thousands");

/// What a frame seldom needs of a tile.
pub struct Particulars {
    pub volume: Volume,
    pub content_volume: Option<Box<Volume>>,
    pub request_volume: Option<Box<Volume>>,
    pub content_source: Option<Arc<dyn ContentSource>>,
    /// Set where the children can be read again, and so may be dropped.
    pub child_source: Option<Arc<dyn ChildSource>>,
    /// Some children came with the content, and `child_source` would not bring them back.
    pub keeps_children: bool,
    pub sublayer: Option<u16>,
}
