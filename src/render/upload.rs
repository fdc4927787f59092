//! Puts decoded content on the GPU. Runs on the loader threads.

mod plan;
mod textures;

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages};

use self::plan::{Piece, Plan, PlannedPart};
use self::textures::Textures;
use super::content::{GpuContent, GpuMesh, GpuPart, GpuTexture};
use super::pipelines::{Pass, Pipelines, Shape};
use super::shared::{Shared, address};
use super::uniforms::PartUniforms;
use super::vertices::PackedInstance;
use super::{Gpu, layouts, paint};
use crate::scene::{Alpha, Content, Mesh, Reservation, Result, Texture, TextureUse};

pub struct Uploader {
    gpu: Gpu,
    pipelines: Arc<Pipelines>,
    textures: Textures,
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
    pub(super) fn new(gpu: &Gpu, pipelines: Arc<Pipelines>, compact_photos: bool) -> Self {
        Self {
            gpu: gpu.clone(),
            pipelines,
            textures: Textures::new(gpu),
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
        let paint_bytes = u64::from(content.feature_count) * paint::BYTES_PER_FEATURE;
        let Some(mut memory) = reserve(plan.bytes + paint_bytes) else { return Ok(None) };
        let pieces = self.upload_pieces(&mut plan, &mut memory);

        let id = self.next_id.fetch_add(1, Relaxed);
        let mut bytes = vec![0; plan.parts.len().max(1) * PartUniforms::STRIDE];
        let mut instance_ranges = Vec::new();
        for (index, planned) in plan.parts.iter().enumerate() {
            let uniforms = PartUniforms::new(
                planned.part,
                planned.world_from_packed(),
                id,
                planned.point_spacing(),
            );
            let slot = &mut bytes[index * PartUniforms::STRIDE..][..size_of::<PartUniforms>()];
            slot.copy_from_slice(bytemuck::bytes_of(&uniforms));
            instance_ranges.push(planned.part.instances.as_ref().map(|instances| {
                let start = bytes.len() as u64;
                for instance in instances {
                    let packed = PackedInstance::new(instance, planned.packing.origin);
                    bytes.extend_from_slice(bytemuck::bytes_of(&packed));
                }
                (start..bytes.len() as u64, instances.len() as u32)
            }));
        }
        let buffer = self.buffer(&bytes, BufferUsages::UNIFORM | BufferUsages::VERTEX);
        let gpu_parts = plan.parts.iter().zip(instance_ranges).enumerate().map(
            |(index, (planned, instances))| GpuPart {
                instances,
                ..self.bind_part(planned, &pieces, &buffer, index)
            },
        );
        Ok(Some(GpuContent {
            id,
            totals: content.totals(),
            feature_count: content.feature_count,
            bounds: plan.bounds(),
            point_spacing: plan
                .parts
                .iter()
                .map(PlannedPart::point_spacing)
                .fold(f32::INFINITY, f32::min),
            provides: content.provides.clone(),
            parts: gpu_parts.collect(),
            buffer,
            _memory: memory,
        }))
    }

    fn upload_pieces(&self, plan: &mut Plan, memory: &mut Reservation) -> Pieces {
        let meshes = plan.meshes.drain().map(|(address, piece)| match piece {
            Piece::Uploaded(mesh) => (address, mesh),
            Piece::New(source, packing) => {
                let buffer =
                    self.buffer(&packing.pack(source), BufferUsages::VERTEX | BufferUsages::INDEX);
                let mesh = GpuMesh { buffer, packing, _memory: memory.split(packing.bytes()) };
                (address, self.shared_meshes.share(source, mesh))
            }
        });
        let meshes = meshes.collect();
        let textures = plan.textures.drain().map(|(address, piece)| match piece {
            Piece::Uploaded(texture) => (address, texture),
            Piece::New(source, levels) => {
                let texture = GpuTexture {
                    view: self.textures.upload(&levels),
                    _memory: memory.split(levels.bytes()),
                };
                (address, self.shared_textures.share(source, texture))
            }
        });
        Pieces { meshes, textures: textures.collect() }
    }

    fn bind_part(
        &self,
        planned: &PlannedPart,
        pieces: &Pieces,
        buffer: &wgpu::Buffer,
        index: usize,
    ) -> GpuPart {
        let material = &planned.part.material;
        let uploaded =
            |used: Option<&TextureUse>| used.map(|used| &pieces.textures[&address(&used.texture)]);
        let (base, overlay) =
            (material.texture.as_ref(), material.overlay.as_ref().map(|(_, used)| used));
        let textures = [base, overlay, material.feature_texture.as_ref()].map(uploaded);
        let view = |slot: usize, blank| {
            BindingResource::TextureView(textures[slot].map_or(blank, |texture| &texture.view))
        };
        let bind_group = layouts::bind(
            &self.gpu.device,
            &self.pipelines.layouts.part,
            [
                BindingResource::Buffer(wgpu::BufferBinding {
                    buffer,
                    offset: (index * PartUniforms::STRIDE) as u64,
                    size: wgpu::BufferSize::new(size_of::<PartUniforms>() as u64),
                }),
                view(0, &self.textures.blank_colors),
                BindingResource::Sampler(&self.textures.sampler(base)),
                view(1, &self.textures.blank_colors),
                BindingResource::Sampler(&self.textures.sampler(overlay)),
                view(2, &self.textures.blank_features),
            ],
        );
        let family = self.pipelines.family(Shape::of(planned.part));
        let blended = material.alpha == Alpha::Blend;
        // Compiling here spares the frame thread.
        self.pipelines.get(&family, if blended { Pass::Blended } else { Pass::Opaque }, false);
        GpuPart {
            family,
            blended,
            center: planned.bounds.center,
            yields_to: planned.part.yields_to.clone(),
            mesh: Arc::clone(&pieces.meshes[&address(&planned.part.mesh)]),
            bind_group,
            instances: None,
            _textures: textures.into_iter().flatten().cloned().collect(),
        }
    }

    fn buffer(&self, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
        self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
    }
}
