//! The pipelines that draw no content: guides, eye-dome lighting and the final picture.

use wgpu::{BindGroupLayout, BlendState, RenderPipeline};

use super::Gpu;
use super::layouts::{self, COLOR_FORMAT, Layouts};

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct GuideVertex {
    pub offset: [f32; 3],
    pub color: [u8; 4],
}

struct Recipe<'a> {
    name: &'a str,
    source: &'a str,
    groups: &'a [&'a BindGroupLayout],
    target: wgpu::ColorTargetState,
    samples: u32,
    /// Lines among the scene, rather than one triangle over it.
    lines: bool,
}

pub fn guides(gpu: &Gpu, layouts: &Layouts) -> RenderPipeline {
    let blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    make(
        gpu,
        Recipe {
            name: "guides",
            source: include_str!("../../shaders/lines.wgsl"),
            groups: &[&layouts.frame],
            target: wgpu::ColorTargetState { blend, ..COLOR_FORMAT.into() },
            samples: gpu.samples,
            lines: true,
        },
    )
}

pub fn eye_dome(gpu: &Gpu, layouts: &Layouts) -> RenderPipeline {
    let kind = if gpu.samples > 1 { "texture_multisampled_2d" } else { "texture_2d" };
    let source = format!(
        "@group(1) @binding(0) var depths: {kind}<f32>;
         fn load_depth(pixel: vec2i) -> f32 {{ return textureLoad(depths, pixel, 0).r; }}
         {}",
        include_str!("../../shaders/eye_dome.wgsl")
    );
    let multiply = wgpu::BlendComponent {
        src_factor: wgpu::BlendFactor::Dst,
        dst_factor: wgpu::BlendFactor::Zero,
        operation: wgpu::BlendOperation::Add,
    };
    let blend = Some(BlendState { color: multiply, alpha: multiply });
    make(
        gpu,
        Recipe {
            name: "eye dome",
            source: &source,
            groups: &[&layouts.frame, &layouts.depth],
            target: wgpu::ColorTargetState { blend, ..COLOR_FORMAT.into() },
            samples: gpu.samples,
            lines: false,
        },
    )
}

pub fn present(gpu: &Gpu, layouts: &Layouts, format: wgpu::TextureFormat) -> RenderPipeline {
    make(
        gpu,
        Recipe {
            name: "present",
            source: &format!(
                "const TARGET_IS_SRGB = {};\n{}",
                format.is_srgb(),
                include_str!("../../shaders/present.wgsl")
            ),
            groups: &[&layouts.frame, &layouts.scene],
            target: format.into(),
            samples: 1,
            lines: false,
        },
    )
}

fn make(gpu: &Gpu, recipe: Recipe) -> RenderPipeline {
    let module = layouts::shader(&gpu.device, recipe.name, recipe.source);
    let line_vertices = [Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<GuideVertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Unorm8x4],
    })];
    let topology = if recipe.lines {
        wgpu::PrimitiveTopology::LineList
    } else {
        wgpu::PrimitiveTopology::TriangleList
    };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(recipe.name),
        layout: Some(&layouts::pipeline_layout(&gpu.device, recipe.groups, 0)),
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: if recipe.lines { &line_vertices } else { &[] },
        },
        primitive: wgpu::PrimitiveState { topology, ..Default::default() },
        depth_stencil: recipe.lines.then(|| layouts::depth_test(false)),
        multisample: wgpu::MultisampleState { count: recipe.samples, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(recipe.target)],
        }),
        multiview_mask: None,
        cache: None,
    })
}
