//! Draws egui's output, and keeps what it takes to do so on another device.

use std::collections::HashMap;

use egui::TextureId;
use egui::epaint::ImageDelta;

use crate::render::Gpu;

pub struct InterfacePainter {
    gpu: Gpu,
    renderer: egui_wgpu::Renderer,
    /// Each texture as it was last sent whole, then its patches. egui sends them only once.
    textures: HashMap<TextureId, Vec<ImageDelta>>,
}

impl InterfacePainter {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let renderer = egui_wgpu::Renderer::new(&gpu.device, format, Default::default());
        Self { gpu: gpu.clone(), renderer, textures: HashMap::new() }
    }

    pub fn move_to(&mut self, gpu: &Gpu, format: wgpu::TextureFormat) {
        let old = std::mem::replace(self, Self::new(gpu, format));
        for (id, deltas) in old.textures {
            deltas.into_iter().for_each(|delta| self.set_texture(id, delta));
        }
    }

    fn set_texture(&mut self, id: TextureId, delta: ImageDelta) {
        let Gpu { device, queue, .. } = &self.gpu;
        queue.write_with(|queue| self.renderer.update_texture(device, queue, id, &delta));
        let kept = self.textures.entry(id).or_default();
        if delta.is_whole() {
            kept.clear();
        }
        kept.push(delta);
    }

    /// Draws over `target`. The result has to be submitted before `encoder`.
    pub fn paint(
        &mut self,
        context: &egui::Context,
        mut output: egui::FullOutput,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
    ) -> Vec<wgpu::CommandBuffer> {
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.into_iter().for_each(|delta| self.set_texture(id, delta));
        }
        let unused: Vec<TextureId> = output.textures_delta.free.drain().collect();
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point: output.pixels_per_point,
        };
        let Gpu { device, queue, .. } = &self.gpu;
        let uploads = queue.write_with(|queue| {
            self.renderer.update_buffers(device, queue, encoder, &shapes, &screen)
        });
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.renderer.render(&mut pass.forget_lifetime(), &shapes, &screen);
        for id in unused {
            self.renderer.free_texture(&id);
            self.textures.remove(&id);
        }
        uploads
    }
}
