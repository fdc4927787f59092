//! Puts decoded content on the GPU. Runs on the loader threads.

mod bindings;
mod buffers;
mod plan;
mod textures;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use self::bindings::Bindings;
use self::buffers::{Buffers, WORD};
use self::plan::{Piece, Plan, PlannedPart};
use self::textures::Textures;
use super::constants::{Finish, Placement};
use super::content::{GpuContent, GpuInstances, GpuMesh, GpuPart, GpuTexture, Parts};
use super::pipelines::{Pass, Pipelines, Shape};
use super::shared::{Shared, address};
use super::vertices::PackedInstance;
use super::{Gpu, paint};
use crate::scene::{Alpha, Content, Instance, Mesh, Reservation, Result, Texture};

pub struct Uploader {
    gpu: Gpu,
    pipelines: Arc<Pipelines>,
    buffers: Buffers,
    textures: Textures,
    bindings: Bindings,
    shared_meshes: Shared<Mesh, GpuMesh>,
    shared_textures: Shared<Texture, GpuTexture>,
    compact_photos: bool,
    next_id: AtomicU32,
}

/// A content's meshes and textures, by the address of their source.
struct Pieces {
    meshes: HashMap<usize, Arc<GpuMesh>>,
    textures: HashMap<usize, Arc<GpuTexture>>,
}

impl Uploader {
    pub(super) fn new(
        gpu: &Gpu,
        pipelines: Arc<Pipelines>,
        compact_photos: bool,
        page_share: f64,
    ) -> Self {
        Self {
            gpu: gpu.clone(),
            buffers: Buffers::new(gpu, page_share),
            textures: Textures::new(gpu, page_share),
            bindings: Bindings::new(gpu, &pipelines.layouts.part),
            pipelines,
            shared_meshes: Shared::default(),
            shared_textures: Shared::default(),
            compact_photos,
            next_id: AtomicU32::new(1),
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// Asks `reserve` for all the memory first, and gives `None` if it refuses.
    pub fn upload(
        &self,
        content: &Content,
        reserve: &mut dyn FnMut(u64) -> Option<Reservation>,
    ) -> Result<Option<GpuContent>> {
        let parts = plan::drawable(content)?;
        let mut plan = Plan::new(self, &parts)?;
        // Set aside now, so that a style can never take memory past the limit.
        let tables = 1 + u64::from(content.parts.iter().any(|part| part.material.is_outline));
        let paint_bytes = tables * u64::from(content.feature_count) * paint::BYTES_PER_FEATURE;
        let Some(mut memory) = reserve(plan.bytes + paint_bytes) else { return Ok(None) };
        let pieces = self.upload_pieces(&mut plan, &mut memory);

        let gpu_parts = plan.parts.iter().map(|part| self.part(part, &pieces, &mut memory));
        let gpu_parts = gpu_parts.collect();
        // Whoever submits next frees the staging memory, and that should be a loader thread.
        self.gpu.flush();
        Ok(Some(GpuContent {
            id: self.next_id.fetch_add(1, Relaxed),
            totals: content.totals(),
            feature_count: content.feature_count,
            bounds: plan.bounds(),
            point_spacing: plan
                .parts
                .iter()
                .map(PlannedPart::point_spacing)
                .fold(f32::INFINITY, f32::min),
            provides: content.provides.clone(),
            parts: Parts(gpu_parts),
            memory,
        }))
    }

    fn upload_pieces(&self, plan: &mut Plan, memory: &mut Reservation) -> Pieces {
        let meshes = plan.meshes.drain().map(|(address, piece)| match piece {
            Piece::Uploaded(mesh) => (address, mesh),
            Piece::New(source, packing) => {
                let (bytes, memory) = (packing.pack(source), memory.split(packing.bytes()));
                let slot = self.buffers.upload(&bytes, packing.layout.stride(), memory);
                (address, self.shared_meshes.share(source, GpuMesh { slot, packing }))
            }
        });
        let meshes = meshes.collect();
        let textures = plan.textures.drain().map(|(address, piece)| match piece {
            Piece::Uploaded(texture) => (address, texture),
            Piece::New(source, levels) => {
                let texture = self.textures.upload(&levels, memory.split(levels.bytes()));
                (address, self.shared_textures.share(source, texture))
            }
        });
        Pieces { meshes, textures: textures.collect() }
    }

    fn part(&self, planned: &PlannedPart, pieces: &Pieces, memory: &mut Reservation) -> GpuPart {
        let PlannedPart { part, packing, .. } = planned;
        let material = &part.material;
        let overlay = material.overlay.as_ref().map(|(_, used)| used);
        let uses = [material.texture.as_ref(), overlay, material.feature_texture.as_ref()];
        let textures = uses.map(|used| used.map(|used| &pieces.textures[&address(&used.texture)]));
        let layer = |slot: usize| textures[slot].map_or(0, |texture| texture.range.start);

        let mesh = Arc::clone(&pieces.meshes[&address(&part.mesh)]);
        let start = u64::from(mesh.slot.range.start) * WORD;
        let first_vertex = (start / packing.layout.stride()) as u32;
        let first_element = packing.index_format.map_or(first_vertex, |format| {
            ((start + packing.vertex_bytes) / format.byte_size() as u64) as u32
        });

        let world_from_packed = planned.world_from_packed();
        let shape = Shape::of(part);
        let family = self.pipelines.family(shape);
        let blended = material.alpha == Alpha::Blend;
        self.pipelines.prepare(&family, if blended { Pass::Blended } else { Pass::Opaque }, false);
        GpuPart {
            family,
            topology: part.mesh.topology,
            blended,
            is_outline: material.is_outline,
            center: planned.bounds.center,
            yields_to: part.yields_to.clone(),
            origin: world_from_packed.w_axis.truncate(),
            placement: Placement::new(part, world_from_packed, [0, 1].map(layer)),
            finish: Finish::new(part, planned.point_spacing()),
            can_join: shape.can_join(),
            textures: self.bindings.group(uses, textures),
            page: mesh.slot.page.id,
            mesh,
            index_format: packing.index_format,
            elements: first_element..first_element + packing.elements,
            first_vertex,
            instances: (part.instances.as_ref())
                .map(|instances| Box::new(self.instances(instances, packing.origin, memory))),
            _textures: textures.into_iter().flatten().cloned().collect(),
        }
    }

    fn instances(
        &self,
        instances: &[Instance],
        mesh_origin: glam::Vec3,
        memory: &mut Reservation,
    ) -> GpuInstances {
        const STRIDE: u64 = size_of::<PackedInstance>() as u64;
        let packed: Vec<_> =
            instances.iter().map(|instance| PackedInstance::new(instance, mesh_origin)).collect();
        let bytes = bytemuck::cast_slice(&packed);
        let slot = self.buffers.upload(bytes, STRIDE, memory.split(bytes.len() as u64));
        let first = (u64::from(slot.range.start) * WORD / STRIDE) as u32;
        GpuInstances { slot, range: first..first + packed.len() as u32 }
    }
}
