//! Puts decoded content on the GPU. Runs on the loader threads.

mod batches;
mod bindings;
mod buffers;
mod parts;
mod plan;
mod textures;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use self::batches::Batches;
use self::bindings::Bindings;
use self::buffers::Buffers;
use self::plan::{Piece, Plan, PlannedPart};
use self::textures::Textures;
use super::content::{GpuContent, GpuMesh, GpuTexture, Holdings, PartNotes};
use super::pipelines::Pipelines;
use super::seats::Seats;
use super::shared::Shared;
use super::{Gpu, paint};
use crate::scene::{Content, Mesh, Reservation, Result, Texture};

pub struct Uploader {
    gpu: Gpu,
    pipelines: Arc<Pipelines>,
    buffers: Buffers,
    textures: Textures,
    bindings: Bindings,
    batches: Batches,
    seats: Arc<Seats>,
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
            batches: Batches::default(),
            seats: Arc::default(),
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

        let seat = self.seats.take();
        let instances = self.upload_instances(&plan, &pieces, seat.number, &mut memory);
        let parts = self.parts(&plan, &pieces, instances.as_ref(), seat.number);
        let note = |it: &PlannedPart| PartNotes {
            center: it.bounds.center,
            yields_to: it.part.yields_to.clone(),
        };
        // Whoever submits next frees the staging memory, and that should be a loader thread.
        self.gpu.queue.flush();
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
            parts,
            notes: plan.parts.iter().map(note).collect(),
            memory,
            _holdings: Holdings {
                _meshes: pieces.meshes.into_values().collect(),
                _textures: pieces.textures.into_values().collect(),
                _instances: instances,
                _seat: seat,
            },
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
}
