//! A content on the GPU.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::constants::{Finish, Placement};
use super::pages::Slot;
use super::pipelines::Family;
use super::vertices::Packing;
use crate::geo::Obb;
use crate::scene::{Reservation, Topology, Totals};

pub struct GpuContent {
    /// Tells this content from every other in a [`Hit`](super::Hit).
    pub id: u32,
    /// Metres between neighbouring points; infinite if there are none.
    pub point_spacing: f32,
    pub parts: Parts,
    /// The ids that make coarser parts give way.
    pub provides: Vec<u64>,
    pub totals: Totals,
    pub feature_count: u32,
    /// Around what is drawn, if anything is.
    pub bounds: Option<Obb>,
    /// What is not in pages: the driver's own share, and room for a paint.
    pub(super) memory: Reservation,
}

#[derive(Clone)]
pub struct Parts(pub(super) Arc<[GpuPart]>);

impl Parts {
    /// Each takes one draw call, however many points or instances it has.
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

/// Holds by value all that a draw call needs, so that pointers are followed only to change state.
pub struct GpuPart {
    pub family: Arc<Family>,
    pub topology: Topology,
    pub blended: bool,
    pub is_outline: bool,
    pub center: DVec3,
    pub yields_to: Vec<u64>,
    pub origin: DVec3,
    pub placement: Placement,
    pub finish: Finish,
    /// One command can draw it together with other parts.
    pub can_join: bool,
    pub textures: Arc<wgpu::BindGroup>,
    pub mesh: Arc<GpuMesh>,
    /// The id of the mesh's page.
    pub page: u32,
    pub index_format: Option<wgpu::IndexFormat>,
    /// Indices, or vertices if there are none, from the start of the page.
    pub elements: Range<u32>,
    /// From the start of the page.
    pub first_vertex: u32,
    pub instances: Option<Box<GpuInstances>>,
    /// Keeps the textures in their pages, and findable by other contents.
    pub _textures: Vec<Arc<GpuTexture>>,
}

pub struct GpuMesh {
    pub slot: Slot<wgpu::Buffer>,
    pub packing: Packing,
}

pub struct GpuInstances {
    pub slot: Slot<wgpu::Buffer>,
    /// From the start of the page.
    pub range: Range<u32>,
}

/// A layer of a texture array.
pub type GpuTexture = Slot<wgpu::TextureView>;
