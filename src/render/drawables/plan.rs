//! Collects what the parts of a content need, and its cost, before any GPU memory is taken.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::render::gpu::Capabilities;
use crate::render::memory::{GpuMesh, GpuTexture, Levels, Memory, Packing, address};
use crate::scene::{Coverage, Mesh, Result, Texture, limits};

/// A mesh or a texture: uploaded already by another content, or made ready to be.
pub(super) enum Needed<Source, Prepared, Uploaded> {
    Uploaded(Arc<Uploaded>),
    New(Arc<Source>, Prepared),
}

pub struct Plan<'a> {
    pub(super) memory: &'a Memory,
    pub capabilities: &'a Capabilities,
    /// By the address of their source.
    pub(super) meshes: FxHashMap<usize, Needed<Mesh, Packing, GpuMesh>>,
    pub(super) textures: FxHashMap<usize, Needed<Texture, Levels<'a>, GpuTexture>>,
    /// The bytes in all, by the size of one record.
    pub(super) records: FxHashMap<u64, u64>,
    /// By the address of the texture.
    coverages: FxHashMap<usize, Coverage>,
    bytes: u64,
}

impl<'a> Plan<'a> {
    pub fn new(memory: &'a Memory, capabilities: &'a Capabilities) -> Self {
        let (meshes, textures, records, coverages) = Default::default();
        Self { memory, capabilities, meshes, textures, records, coverages, bytes: 0 }
    }

    /// The GPU memory that it will take.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// A mesh in the usual interleaved form.
    pub fn mesh(&mut self, mesh: &Arc<Mesh>) -> Result<Packing> {
        let needed = self.meshes.entry(address(mesh)).or_insert_with(|| {
            self.memory.shared_meshes.find(mesh).map(Needed::Uploaded).unwrap_or_else(|| {
                let packing = Packing::of(mesh);
                self.bytes += packing.bytes();
                Needed::New(Arc::clone(mesh), packing)
            })
        });
        let packing = match needed {
            Needed::Uploaded(mesh) => mesh.packing,
            Needed::New(_, packing) => *packing,
        };
        self.check_buffer("bytes in a mesh", packing.bytes()).map(|()| packing)
    }

    /// Room in a vertex buffer for records of the drawable's own type, such as instances.
    pub fn records<T>(&mut self, count: usize) -> Result<()> {
        let (stride, bytes) = (size_of::<T>() as u64, (count * size_of::<T>()) as u64);
        self.bytes += bytes;
        let total = *self.records.entry(stride).and_modify(|it| *it += bytes).or_insert(bytes);
        self.check_buffer("bytes of instances", total)
    }

    pub fn color_texture(&mut self, texture: &'a Arc<Texture>) {
        let textures = &self.memory.textures;
        self.texture(texture, |texture| textures.color_levels(texture));
    }

    /// Looks through a texture once, however many parts use it.
    pub fn coverage(&mut self, texture: &Arc<Texture>) -> Coverage {
        *self.coverages.entry(address(texture)).or_insert_with(|| Coverage::of(texture))
    }

    pub fn feature_texture(&mut self, texture: &'a Arc<Texture>) -> Result<()> {
        let (side, most) = (texture.width.max(texture.height), self.capabilities.largest_side);
        limits::check("texels along a texture", side as usize, most as usize)?;
        self.texture(texture, Levels::features);
        Ok(())
    }

    fn texture(
        &mut self,
        texture: &'a Arc<Texture>,
        prepare: impl FnOnce(&'a Texture) -> Levels<'a>,
    ) {
        if let Entry::Vacant(entry) = self.textures.entry(address(texture)) {
            let uploaded = self.memory.shared_textures.find(texture);
            entry.insert(uploaded.map(Needed::Uploaded).unwrap_or_else(|| {
                let levels = prepare(texture);
                self.bytes += levels.bytes();
                Needed::New(Arc::clone(texture), levels)
            }));
        }
    }

    fn check_buffer(&self, what: &str, bytes: u64) -> Result<()> {
        limits::check(what, bytes as usize, self.capabilities.largest_buffer as usize).map(drop)
    }
}
