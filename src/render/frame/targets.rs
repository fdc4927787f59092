//! The textures behind the targets of one view, and the render passes that draw into them.

use glam::UVec2;
use rustc_hash::FxHashMap;
use wgpu::{LoadOp, Operations, StoreOp, TextureUsages, TextureView};

use super::Phase;
use crate::render::gpu::Gpu;
use crate::render::pipelines::{Samples, Target};

/// Each is made when a phase first writes it, so an effect that is off takes no memory.
#[derive(Default)]
pub struct Targets {
    size: UVec2,
    by_name: FxHashMap<&'static str, Textures>,
}

struct Textures {
    drawn: TextureView,
    /// The mean of its samples, where readers want that.
    resolved: Option<TextureView>,
}

impl Textures {
    fn new(gpu: &Gpu, target: &Target, size: UVec2) -> Option<Self> {
        let (format, samples) = (target.format?, target.sample_count(&gpu.capabilities));
        let view = |samples| {
            let mut usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
            usage.set(TextureUsages::COPY_SRC, samples == 1 && !target.is_depth());
            gpu.texture(size, format, samples, usage).create_view(&Default::default())
        };
        let resolved = (target.samples == Samples::Resolved && samples > 1).then(|| view(1));
        Some(Self { drawn: view(samples), resolved })
    }

    fn readable(&self) -> &TextureView {
        self.resolved.as_ref().unwrap_or(&self.drawn)
    }
}

impl Targets {
    /// Keeps a texture for each of `wanted`, and for no other. Tells whether anything changed.
    pub fn provide(&mut self, gpu: &Gpu, size: UVec2, wanted: &[&'static Target]) -> bool {
        let (count, was_resized) =
            (self.by_name.len(), std::mem::replace(&mut self.size, size) != size);
        self.by_name
            .retain(|name, _| !was_resized && wanted.iter().any(|target| target.name == *name));
        let mut has_changed = self.by_name.len() != count;
        for target in wanted {
            if !self.by_name.contains_key(target.name) {
                let size = target
                    .side
                    .map_or(size, |side| UVec2::splat(side.min(gpu.capabilities.largest_side)));
                self.by_name.extend(Textures::new(gpu, target, size).map(|it| (target.name, it)));
                has_changed = true;
            }
        }
        has_changed
    }

    /// `None` if the last frame did not write it.
    pub fn readable(&self, target: &Target) -> Option<&TextureView> {
        self.by_name.get(target.name).map(Textures::readable)
    }

    /// The same, or else one pixel of zeroes.
    pub fn readable_or_blank(&self, gpu: &Gpu, target: &Target) -> Option<TextureView> {
        let blank = || Some(Textures::new(gpu, target, UVec2::ONE)?.readable().clone());
        self.readable(target).cloned().or_else(blank)
    }

    /// A pass for phases that write `writes`, given the phases before and after them. `screen`
    /// stands for the target that has no format of its own.
    pub fn begin<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        writes: &[&'static Target],
        (earlier, later): (&[&Phase], &[&Phase]),
        screen: Option<&TextureView>,
    ) -> wgpu::RenderPass<'e> {
        let (mut colors, mut depth) = (Vec::new(), None);
        for target in writes {
            let textures = self.by_name.get(target.name);
            let Some(view) = textures.map(|it| &it.drawn).or(screen) else { continue };
            let is_first = !earlier.iter().any(|phase| phase.writes.contains(target));
            let is_last = !later.iter().any(|phase| phase.writes.contains(target));
            let is_read = later.iter().any(|phase| phase.reads.contains(target));
            let resolve_target = textures.and_then(|it| it.resolved.as_ref()).filter(|_| is_last);
            // A GPU that draws in tiles then never writes these to memory.
            let is_spent = resolve_target.is_some() || (target.is_depth() && is_last && !is_read);
            if target.is_depth() {
                let depth_ops = Some(operations(is_first, is_spent));
                depth = Some(wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops,
                    stencil_ops: None,
                });
            } else {
                let ops = operations(is_first, is_spent);
                colors.push(Some(wgpu::RenderPassColorAttachment {
                    view,
                    depth_slice: None,
                    resolve_target,
                    ops,
                }));
            }
        }
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &colors,
            depth_stencil_attachment: depth,
            ..Default::default()
        })
    }
}

fn operations<V: Default>(is_first: bool, is_spent: bool) -> Operations<V> {
    Operations {
        load: if is_first { LoadOp::Clear(V::default()) } else { LoadOp::Load },
        store: if is_spent { StoreOp::Discard } else { StoreOp::Store },
    }
}
