//! The draw calls of a content. They are made once, by a loader, and read in every frame.

use std::sync::Arc;

use bitflags::bitflags;

use super::Batch;

bitflags! {
    /// What a call is for. Drawables give roles, and each phase takes the calls with certain ones.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Roles: u16 {
        /// Some of its fragments may hide what is behind them.
        const OPAQUE = 1;
        /// Some may let it show through.
        const TRANSLUCENT = 1 << 1;
        /// Its layer is faded. This replaces the two above.
        const FADED = 1 << 2;
        /// It has no surface to light, and gets its relief from eye-dome lighting.
        const EYE_DOME = 1 << 3;
        /// It has edges to show in a wireframe.
        const WIRES = 1 << 4;
        /// It is left out once other contents provide the ids that it yields to.
        const YIELDS = 1 << 5;
        const CASTS_SHADOW = 1 << 6;
        /// It is a surface with no texture to show its shape, and gets ambient occlusion and edges.
        const UNTEXTURED = 1 << 7;
    }
}

impl Roles {
    /// Whether it has all of the first, and none of the second.
    #[inline]
    pub fn matches(self, with: Self, without: Self) -> bool {
        self & (with | without) == with
    }
}

/// What a style or a layer does to the roles of a content's calls.
#[derive(Clone, Copy, Default)]
pub struct RoleChange {
    pub added: Roles,
    pub removed: Roles,
}

impl RoleChange {
    #[inline]
    pub fn apply(self, roles: Roles) -> Roles {
        (roles - self.removed) | self.added
    }
}

/// All that most frames read of a content.
#[derive(Clone)]
pub struct Calls {
    pub(in crate::render) list: Arc<[Call]>,
    /// Those that any of the calls has.
    pub(in crate::render) roles: Roles,
    /// The [id](super::GpuContent::id) of the content.
    pub(in crate::render) content: u32,
    /// The number of the content's [slot](super::ContentSlot).
    pub(in crate::render) slot: u32,
}

impl Calls {
    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// Whether any gives way to what other contents provide.
    pub fn may_yield(&self) -> bool {
        self.roles.contains(Roles::YIELDS)
    }
}

pub struct Call {
    pub batch: Arc<Batch>,
    pub command: Command,
    pub roles: Roles,
    /// When calls are reordered, lower ranks still come first. That keeps the order of a content's
    /// parts, which decides between surfaces that coincide.
    pub rank: u16,
}

const _: () = assert!(size_of::<Call>() <= 32, "a frame reads tens of thousands");

/// What to draw, counted from the start of the batch's pages.
#[derive(Clone, Copy)]
pub struct Command {
    /// Indices, or vertices if there are none.
    pub elements: u32,
    pub instances: u32,
    pub first_element: u32,
    /// Added to each index.
    pub first_vertex: u32,
    pub first_instance: u32,
}
