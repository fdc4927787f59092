//! Where vertices and texels are kept on the GPU. All of it counts against the memory limit.

mod buffers;
mod pages;
mod shared;
mod textures;
mod vertices;

pub use self::buffers::{BufferSlot, Buffers};
pub use self::pages::{Demand, Page, Pages, Slot};
pub use self::shared::{Shared, address};
pub use self::textures::{GpuTexture, Levels, Textures};
pub use self::vertices::{Attribute, Layout, Packing};
use super::gpu::Gpu;
use crate::scene::{Mesh, Texture};

pub struct GpuMesh {
    pub slot: BufferSlot,
    pub packing: Packing,
}

/// What all the uploads of one viewer share.
pub struct Memory {
    pub buffers: Buffers,
    pub textures: Textures,
    pub shared_meshes: Shared<Mesh, GpuMesh>,
    pub shared_textures: Shared<Texture, GpuTexture>,
}

impl Memory {
    /// With `compact_photos`, large JPEGs are compressed to BC1. See [`Pages::new`] for `page_share`.
    pub fn new(gpu: &Gpu, compact_photos: bool, page_share: f64) -> Self {
        Self {
            buffers: Buffers::new(gpu, page_share),
            textures: Textures::new(gpu, compact_photos, page_share),
            shared_meshes: Shared::default(),
            shared_textures: Shared::default(),
        }
    }
}
