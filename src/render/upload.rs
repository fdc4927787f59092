//! Puts decoded content on the GPU. Runs on the loader threads.

mod batches;
mod bindings;
mod buffers;
mod plan;
mod textures;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{DMat4, DVec3};

use self::batches::Batches;
use self::bindings::Bindings;
use self::buffers::{Buffers, WORD};
use self::plan::{Piece, Plan, PlannedPart};
use self::textures::Textures;
use super::constants::PartConstants;
use super::content::{
    Batch, Command, GpuContent, GpuMesh, GpuPart, GpuTexture, Holdings, PartNotes, Parts,
};
use super::instances::PackedInstance;
use super::pages::Slot;
use super::pipelines::{Pass, Pipelines, Shape};
use super::seats::Seats;
use super::shared::{Shared, address};
use super::{Gpu, paint};
use crate::scene::{
    Alpha, Content, Material, Mesh, Reservation, Result, Texture, TextureUse, Topology,
};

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

impl Pieces {
    fn texture(&self, used: Option<&TextureUse>) -> Option<&Arc<GpuTexture>> {
        used.map(|used| &self.textures[&address(&used.texture)])
    }
}

const INSTANCE_BYTES: u64 = size_of::<PackedInstance>() as u64;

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

    /// Those of all parts, in their order.
    fn upload_instances(
        &self,
        plan: &Plan,
        pieces: &Pieces,
        seat: u32,
        memory: &mut Reservation,
    ) -> Option<Slot<wgpu::Buffer>> {
        let mut packed = Vec::with_capacity(plan.instances);
        for PlannedPart { part, packing, .. } in &plan.parts {
            let [base, overlay, _] = texture_uses(&part.material);
            let layers =
                [base, overlay].map(|used| pieces.texture(used).map_or(0, |it| it.range.start));
            if part.mesh.topology != Topology::Points {
                PackedInstance::all_of(part, packing.origin, seat, layers, &mut packed);
            }
        }
        let bytes: &[u8] = bytemuck::cast_slice(&packed);
        (!bytes.is_empty())
            .then(|| self.buffers.upload(bytes, INSTANCE_BYTES, memory.split(bytes.len() as u64)))
    }

    fn parts(
        &self,
        plan: &Plan,
        pieces: &Pieces,
        instances: Option<&Slot<wgpu::Buffer>>,
        seat: u32,
    ) -> Parts {
        let start = instances.map_or(0, |slot| u64::from(slot.range.start) * WORD);
        let mut first_instance = (start / INSTANCE_BYTES) as u32;
        let list = plan.parts.iter().map(|planned| {
            let PlannedPart { part, packing, .. } = planned;
            let mesh = &pieces.meshes[&address(&part.mesh)];
            let start = u64::from(mesh.slot.range.start) * WORD;
            let first_vertex = (start / packing.layout.stride()) as u32;
            let mut batch = self.batch(planned, pieces, first_vertex);
            let command = if part.mesh.topology == Topology::Points {
                let world_from_packed =
                    part.world_from_part * DMat4::from_translation(packing.origin.as_dvec3());
                batch.origin = world_from_packed.w_axis.truncate();
                batch.constants = batch.constants.for_points(
                    part,
                    world_from_packed,
                    seat,
                    planned.point_spacing(),
                );
                // The corners of a square, with each point for an instance.
                Command {
                    elements: 4,
                    instances: packing.elements,
                    first_element: 0,
                    first_vertex: 0,
                    first_instance: first_vertex,
                }
            } else {
                batch.instances = instances.map(|slot| Arc::clone(&slot.page));
                let first_element = packing.index_format.map_or(first_vertex, |format| {
                    ((start + packing.vertex_bytes) / format.byte_size() as u64) as u32
                });
                let instances = part.instances.as_ref().map_or(1, Vec::len) as u32;
                let command = Command {
                    elements: packing.elements,
                    instances,
                    first_element,
                    first_vertex,
                    first_instance,
                };
                first_instance += instances;
                command
            };
            GpuPart {
                batch: self.batches.share(batch),
                command,
                is_instanced: part.instances.is_some(),
                may_yield: !part.yields_to.is_empty(),
            }
        });
        Parts { list: list.collect(), seat }
    }

    /// Not yet placed.
    fn batch(&self, planned: &PlannedPart, pieces: &Pieces, first_vertex: u32) -> Batch {
        let PlannedPart { part, packing, .. } = planned;
        let (shape, uses) = (Shape::of(part), texture_uses(&part.material));
        let family = self.pipelines.family(shape);
        let blended = part.material.alpha == Alpha::Blend;
        self.pipelines.prepare(&family, if blended { Pass::Blended } else { Pass::Opaque }, false);
        Batch {
            family,
            textures: self.bindings.group(uses, uses.map(|used| pieces.texture(used))),
            vertices: Arc::clone(&pieces.meshes[&address(&part.mesh)].slot.page),
            index_format: packing.index_format,
            instances: None,
            constants: PartConstants::new(part, first_vertex),
            origin: DVec3::ZERO,
            topology: part.mesh.topology,
            blended,
            is_outline: part.material.is_outline,
            may_be_indirect: shape.may_be_indirect(),
        }
    }
}

/// The base texture, the overlay and the feature texture.
fn texture_uses(material: &Material) -> [Option<&TextureUse>; 3] {
    let overlay = material.overlay.as_ref().map(|(_, used)| used);
    [material.texture.as_ref(), overlay, material.feature_texture.as_ref()]
}
