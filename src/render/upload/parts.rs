//! Makes the instances and the draw calls of a content whose meshes and textures are uploaded.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::buffers::WORD;
use super::plan::{Plan, PlannedPart};
use super::{Pieces, Uploader};
use crate::render::constants::PartConstants;
use crate::render::content::{Batch, Command, GpuPart, GpuTexture, Parts};
use crate::render::instances::PackedInstance;
use crate::render::pages::Slot;
use crate::render::pipelines::{Pass, Shape};
use crate::render::shared::address;
use crate::scene::{Alpha, Material, Reservation, TextureUse, Topology};

impl Pieces {
    fn texture(&self, used: Option<&TextureUse>) -> Option<&Arc<GpuTexture>> {
        used.map(|used| &self.textures[&address(&used.texture)])
    }
}

const INSTANCE_BYTES: u64 = size_of::<PackedInstance>() as u64;

impl Uploader {
    /// Those of all parts, in their order.
    pub(super) fn upload_instances(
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

    pub(super) fn parts(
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
