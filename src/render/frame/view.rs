//! Everything that one picture depends on.

use std::collections::HashSet;

use glam::{DVec3, UVec2};

use crate::geo::{Aabb, Camera, DepthRange, Frame, Obb};
use crate::render::content::{Calls, GpuContent, Paint, RoleChange, Roles};
use crate::render::gpu::Capabilities;
use crate::render::look::Look;

/// A camera, and the tiles that were chosen for it. The window, a saved picture, a probe and a
/// shadow map each draw one.
pub struct View<'a> {
    pub camera: Camera,
    pub frame: Frame,
    pub look: Look,
    pub layers: Vec<Layer>,
    /// Nearest first, so that the depth test saves shading.
    pub tiles: Vec<Tile<'a>>,
    /// Out of view, but between it and the sun.
    pub shadow_casters: Vec<Tile<'a>>,
    pub order: Order,
    pub guides: Vec<Guide>,
}

/// What the tiles of one layer share.
#[derive(Clone)]
pub struct Layer {
    /// Added to their positions.
    pub shift: DVec3,
    pub opacity: f32,
    /// The ids that its drawn contents [provide](crate::scene::Content::provides).
    pub provided: HashSet<u64>,
}

#[derive(Clone, Copy)]
pub struct Tile<'a> {
    pub content: &'a GpuContent,
    /// The content's own, from a copy that is quicker to reach.
    pub calls: &'a Calls,
    pub paint: Option<&'a Paint>,
    /// Among the view's layers.
    pub layer: u32,
    /// The factor by which the points that finer tiles add have narrowed the gaps between its own.
    pub narrowing: f32,
    /// sRGB, in place of its own colours.
    pub tint: Option<[u8; 3]>,
}

/// The order of draw calls. It shows only where surfaces of two contents coincide exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// As listed, so that the picture never depends on timing.
    Listed,
    /// When there are many, only roughly by distance, and by the pages that they happen to share.
    Quickest,
}

/// A line in the scene that is no part of the data.
pub struct Guide {
    pub ends: [DVec3; 2],
    pub color: [u8; 4],
}

/// The part of the camera's picture that is drawn, in pixels.
#[derive(Clone, Copy, Debug)]
pub struct Crop {
    pub corner: UVec2,
    pub size: UVec2,
    /// Where the target starts within it. Only a probe has a target smaller than its crop.
    pub target_corner: UVec2,
}

impl Crop {
    pub fn whole(size: UVec2) -> Self {
        Self { corner: UVec2::ZERO, size, target_corner: UVec2::ZERO }
    }
}

impl View<'_> {
    /// Around a tile's content, where it is drawn.
    pub fn bounds_of(&self, tile: &Tile) -> Option<Obb> {
        let bounds = tile.content.bounds?;
        Some(Obb { center: bounds.center + self.layers[tile.layer as usize].shift, ..bounds })
    }

    pub(in crate::render) fn depth_range(&self, capabilities: &Capabilities) -> DepthRange {
        let boxes = self.tiles.iter().filter_map(|tile| self.bounds_of(tile));
        let guides = self.guides.iter().map(|guide| Aabb::of(guide.ends).to_obb());
        self.camera.depth_range(boxes.chain(guides), capabilities.precise_depth)
    }
}

impl Tile<'_> {
    pub(in crate::render) fn is_painted(&self) -> bool {
        self.paint.is_some() || self.tint.is_some()
    }

    /// What the paint and the layer make of the roles that drawables gave.
    #[inline]
    pub(in crate::render) fn role_change(&self, layer: &Layer) -> RoleChange {
        if layer.opacity < 1.0 {
            return RoleChange { added: Roles::FADED, removed: Roles::OPAQUE | Roles::TRANSLUCENT };
        }
        self.paint.map(Paint::role_change).unwrap_or_default()
    }

    /// Whether the call at this index, which [yields](Roles::YIELDS), has given way to finer ones.
    pub(in crate::render) fn has_yielded(&self, index: usize, layer: &Layer) -> bool {
        self.content.yields_to[index].iter().all(|id| layer.provided.contains(id))
    }
}
