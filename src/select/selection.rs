//! The outcome of one walk.

use super::NodeId;

#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub draws: Vec<Draw>,
    /// Tiles out of view that cast shadows into it.
    pub shadow_casters: Vec<Draw>,
    /// In no order.
    pub wants: Vec<Want>,
    /// The tiles that the settled picture is made of, loaded or not.
    pub needed: Vec<NodeId>,
    /// Every tile that the walk relied on.
    pub visited: Vec<NodeId>,
}

impl Selection {
    pub fn clear(&mut self) {
        self.draws.clear();
        self.shadow_casters.clear();
        self.wants.clear();
        self.needed.clear();
        self.visited.clear();
    }

    /// The loads that the picture is waiting for.
    pub fn awaited(&self) -> usize {
        self.wants.iter().filter(|want| want.need != Need::Ahead).count()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draw {
    pub node: NodeId,
    /// From the eye to the tile's volume.
    pub distance: f32,
    pub reason: Reason,
    /// The frame before did not draw it.
    pub is_new: bool,
}

/// Why a tile is drawn rather than its parent or its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    DetailedEnough,
    /// There is nothing finer.
    Leaf,
    /// Its children add to it.
    Added,
    /// None of its children is in view, or the eye is outside the request volume of one.
    ChildrenHidden,
    ChildFailed,
    AwaitingChildren,
    /// It is finer than needed, and stays until a coarser tile has loaded.
    AwaitingAncestor,
}

impl Reason {
    /// Whether the tile will go once loading ends.
    pub fn is_provisional(self) -> bool {
        matches!(self, Self::AwaitingChildren | Self::AwaitingAncestor)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Want {
    pub node: NodeId,
    pub resource: Resource,
    pub need: Need,
    /// Orders wants of equal need, greatest first.
    pub prominence: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Content,
    Children,
}

/// Most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// It is the quickest way to a better picture.
    Cover,
    /// The settled picture holds it.
    Picture,
    /// The camera may soon want it.
    Ahead,
}
