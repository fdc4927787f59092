//! The textures that a frame is drawn into.

use glam::UVec2;
use wgpu::{BindingResource, LoadOp, TextureFormat, TextureUsages, TextureView};

use super::Gpu;
use super::layouts::{self, COLOR_FORMAT, DEPTH_FORMAT, Layouts};

pub struct Targets {
    pub size: UVec2,
    /// Linear light with premultiplied alpha, and no background.
    color: TextureView,
    multisampled: Option<TextureView>,
    pub depth: TextureView,
    pub color_group: wgpu::BindGroup,
    pub depth_group: wgpu::BindGroup,
}

impl Targets {
    pub fn new(gpu: &Gpu, layouts: &Layouts, size: UVec2) -> Self {
        let view = |format, samples| {
            attachment(gpu, size, format, samples, TextureUsages::TEXTURE_BINDING)
                .create_view(&Default::default())
        };
        let (color, depth) = (view(COLOR_FORMAT, 1), view(DEPTH_FORMAT, gpu.samples));
        Self {
            size,
            multisampled: (gpu.samples > 1).then(|| view(COLOR_FORMAT, gpu.samples)),
            color_group: layouts::bind(
                &gpu.device,
                &layouts.scene,
                [BindingResource::TextureView(&color)],
            ),
            depth_group: layouts::bind(
                &gpu.device,
                &layouts.depth,
                [BindingResource::TextureView(&depth)],
            ),
            color,
            depth,
        }
    }

    /// The view to draw into, and the one to resolve it into after the last pass.
    pub fn color(&self) -> (&TextureView, Option<&TextureView>) {
        self.multisampled.as_ref().map_or((&self.color, None), |view| (view, Some(&self.color)))
    }
}

pub fn attachment(
    gpu: &Gpu,
    size: UVec2,
    format: TextureFormat,
    samples: u32,
    also: TextureUsages,
) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: samples,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | also,
        view_formats: &[],
    })
}

pub struct PassTargets<'a> {
    pub color: &'a TextureView,
    pub resolve: Option<&'a TextureView>,
    pub depth: Option<&'a TextureView>,
    pub clear: bool,
}

impl PassTargets<'_> {
    pub fn begin<'e>(&self, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        // Zero is both transparent and, with reversed depth, infinitely far.
        fn ops<V: Default>(clear: bool) -> wgpu::Operations<V> {
            let load = if clear { LoadOp::Clear(V::default()) } else { LoadOp::Load };
            wgpu::Operations { load, store: wgpu::StoreOp::Store }
        }
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.color,
                depth_slice: None,
                resolve_target: self.resolve,
                ops: ops(self.clear),
            })],
            depth_stencil_attachment: self.depth.map(|view| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(ops(self.clear)),
                    stencil_ops: None,
                }
            }),
            ..Default::default()
        })
    }
}
