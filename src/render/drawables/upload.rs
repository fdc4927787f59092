//! Carries out a plan, and takes the draw calls that drawables make of it.

use std::sync::Arc;

use bytemuck::Pod;
use rustc_hash::FxHashMap;

use super::plan::{Needed, Plan};
use crate::render::content::{Batch, Command, ContentSlot, Resources, Roles};
use crate::render::memory::{BufferSlot, GpuMesh, GpuTexture, Memory, Page, address};
use crate::render::pipelines::Pipelines;
use crate::scene::{Mesh, Reservation, Texture};

/// A content whose meshes and textures are on the GPU.
pub struct Upload<'a> {
    pub pipelines: &'a Pipelines,
    memory: &'a Memory,
    slot: ContentSlot,
    /// By the address of their source.
    meshes: FxHashMap<usize, Arc<GpuMesh>>,
    textures: FxHashMap<usize, Arc<GpuTexture>>,
    /// By the size of one record: their place, and their bytes so far.
    records: FxHashMap<u64, (BufferSlot, Vec<u8>)>,
    /// Those that were added since the caller last took them.
    pub calls: Vec<Uploaded>,
}

/// One draw call, as its drawable describes it.
pub struct Uploaded {
    pub batch: Batch,
    pub command: Command,
    pub roles: Roles,
}

impl<'a> Upload<'a> {
    /// `reserved` must hold the plan's bytes, which are taken from it.
    pub fn start(
        plan: Plan<'a>,
        pipelines: &'a Pipelines,
        slot: ContentSlot,
        reserved: &mut Reservation,
    ) -> Self {
        let Plan { memory, meshes, textures, records, .. } = plan;
        let meshes = meshes.into_iter().map(|(address, needed)| match needed {
            Needed::Uploaded(mesh) => (address, mesh),
            Needed::New(source, packing) => {
                let (bytes, stride) = (packing.bytes(), packing.layout.stride());
                let slot = memory.buffers.allocate(bytes, stride, reserved.split(bytes));
                memory.buffers.write(&slot, &packing.pack(&source));
                (address, memory.shared_meshes.share(&source, GpuMesh { slot, packing }))
            }
        });
        let meshes = meshes.collect();
        let textures = textures.into_iter().map(|(address, needed)| match needed {
            Needed::Uploaded(texture) => (address, texture),
            Needed::New(source, levels) => {
                let texture = memory.textures.upload(&levels, reserved.split(levels.bytes()));
                (address, memory.shared_textures.share(&source, texture))
            }
        });
        let textures = textures.collect();
        let records = records.into_iter().map(|(stride, bytes)| {
            let slot = memory.buffers.allocate(bytes, stride, reserved.split(bytes));
            (stride, (slot, Vec::with_capacity(bytes as usize)))
        });
        let records = records.collect();
        Self { pipelines, memory, slot, meshes, textures, records, calls: Vec::new() }
    }

    /// The number that the shaders know the content by.
    pub fn slot(&self) -> u32 {
        self.slot.number
    }

    pub fn mesh(&self, mesh: &Arc<Mesh>) -> &GpuMesh {
        &self.meshes[&address(mesh)]
    }

    pub fn texture(&self, texture: &Arc<Texture>) -> &GpuTexture {
        &self.textures[&address(texture)]
    }

    /// Fills room that the plan has. Gives the page, and which of its records these are.
    pub fn add_records<T: Pod>(
        &mut self,
        records: impl Iterator<Item = T>,
    ) -> (Arc<Page<wgpu::Buffer>>, std::ops::Range<u32>) {
        let stride = size_of::<T>() as u64;
        let (slot, bytes) = self.records.get_mut(&stride).expect("records are planned first");
        let next = |bytes: &[u8]| ((slot.offset() + bytes.len() as u64) / stride) as u32;
        let first = next(bytes);
        records.for_each(|record| bytes.extend_from_slice(bytemuck::bytes_of(&record)));
        (Arc::clone(&slot.page), first..next(bytes))
    }

    pub fn finish(self) -> Resources {
        let written = self.records.into_values().map(|(slot, bytes)| {
            self.memory.buffers.write(&slot, &bytes);
            slot
        });
        Resources {
            _records: written.collect(),
            _meshes: self.meshes.into_values().collect(),
            _textures: self.textures.into_values().collect(),
            _slot: self.slot,
        }
    }
}
