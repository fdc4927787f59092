//! A tile's content once it is on the GPU: its draw calls, and the paint that styles them.

mod batches;
mod calls;
mod paint;
mod slots;

use std::sync::Arc;

pub use self::batches::{Batch, Batches};
pub use self::calls::{Call, Calls, Command, RoleChange, Roles};
pub use self::paint::{Mixing, Paint, StyleTable, StyleTables};
pub use self::slots::{ContentSlot, ContentSlots};
use super::memory::{BufferSlot, GpuMesh, GpuTexture};
use super::pipelines::Family;
use crate::geo::Obb;
use crate::scene::{Reservation, Totals};

pub struct GpuContent {
    /// Tells this content from every other that the viewer has ever loaded. Never 0.
    pub id: u32,
    pub totals: Totals,
    pub feature_count: u32,
    /// Around what is drawn, if anything is.
    pub bounds: Option<Obb>,
    /// Metres between neighbouring points; infinite if there are none.
    pub point_spacing: f32,
    /// The ids that make coarser parts give way.
    pub provides: Vec<u64>,
    pub calls: Calls,
    pub(super) has_outlines: bool,
    /// For each call, see [`Part::yields_to`](crate::scene::Part::yields_to).
    pub(super) yields_to: Vec<Vec<u64>>,
    /// Each pairing that its calls have, once.
    pub(super) families: Vec<(Arc<Family>, Roles)>,
    /// What is not in pages: the driver's own share, and room for a style table.
    pub(super) memory: Reservation,
    pub(super) _resources: Resources,
}

/// Keeps a content's data in its pages, and findable by other contents.
pub struct Resources {
    pub _meshes: Vec<Arc<GpuMesh>>,
    pub _textures: Vec<Arc<GpuTexture>>,
    pub _records: Vec<BufferSlot>,
    pub _slot: ContentSlot,
}
