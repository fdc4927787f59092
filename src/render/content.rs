//! A content on the GPU.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;

use super::constants::PartConstants;
use super::pages::{Page, Slot};
use super::pipelines::Family;
use super::seats::Seat;
use super::vertices::Packing;
use crate::geo::Obb;
use crate::scene::{Reservation, Topology, Totals};

pub struct GpuContent {
    /// Tells this content from every other in a [`Hit`](super::Hit).
    pub id: u32,
    pub totals: Totals,
    pub feature_count: u32,
    /// Around what is drawn, if anything is.
    pub bounds: Option<Obb>,
    /// Metres between neighbouring points; infinite if there are none.
    pub point_spacing: f32,
    /// The ids that make coarser parts give way.
    pub provides: Vec<u64>,
    pub parts: Parts,
    /// One for each part.
    pub(super) notes: Vec<PartNotes>,
    /// What is not in pages: the driver's own share, and room for a paint.
    pub(super) memory: Reservation,
    pub(super) _holdings: Holdings,
}

/// Keeps a content's pieces in their pages, and findable by other contents.
pub struct Holdings {
    pub _meshes: Vec<Arc<GpuMesh>>,
    pub _textures: Vec<Arc<GpuTexture>>,
    pub _instances: Option<Slot<wgpu::Buffer>>,
    pub _seat: Seat,
}

/// All that most frames read of a content.
#[derive(Clone)]
pub struct Parts {
    pub(super) list: Arc<[GpuPart]>,
    pub(super) seat: u32,
}

impl Parts {
    /// Each takes one draw call, however many points or instances it has.
    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// Whether any gives way to what other contents provide.
    pub fn may_yield(&self) -> bool {
        self.list.iter().any(|part| part.may_yield)
    }
}

pub struct GpuPart {
    pub batch: Arc<Batch>,
    pub command: Command,
    pub is_instanced: bool,
    /// Its notes name something that it yields to.
    pub may_yield: bool,
}

const _: () = assert!(size_of::<GpuPart>() <= 32, "a frame reads tens of thousands");

/// What few frames need of a part.
pub struct PartNotes {
    pub center: DVec3,
    pub yields_to: Vec<u64>,
}

/// A draw call, laid out for an indexed indirect one. All counts from the start of its pages.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Command {
    /// Indices, or vertices if there are none.
    pub elements: u32,
    pub instances: u32,
    pub first_element: u32,
    pub first_vertex: u32,
    pub first_instance: u32,
}

/// All that is bound for a part. Parts of any content that need the same share one.
pub struct Batch {
    pub family: Arc<Family>,
    pub textures: Arc<wgpu::BindGroup>,
    pub vertices: Arc<Page<wgpu::Buffer>>,
    pub index_format: Option<wgpu::IndexFormat>,
    /// Points have none, being instances of a square themselves.
    pub instances: Option<Arc<Page<wgpu::Buffer>>>,
    pub constants: PartConstants,
    /// That of points. Instances are placed from the world's.
    pub origin: DVec3,
    pub topology: Topology,
    pub blended: bool,
    pub is_outline: bool,
    pub may_be_indirect: bool,
}

pub struct GpuMesh {
    pub slot: Slot<wgpu::Buffer>,
    pub packing: Packing,
}

/// A layer of a texture array.
pub type GpuTexture = Slot<wgpu::TextureView>;
