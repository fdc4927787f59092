//! Joins the text of a shader, and makes its pipeline.

use wgpu::{ColorWrites, PolygonMode, RenderPipeline};

use super::branches::without_dead_branches;
use super::{Geometry, Output, Pipelines, Switches, Usage, VIEW_BINDINGS};
use crate::render::gpu::Capabilities;

impl Pipelines {
    pub(super) fn compile(
        &self,
        geometry: &Geometry,
        output: &Output,
        usage: Usage,
    ) -> RenderPipeline {
        let (device, capabilities) = (&self.gpu.device, &self.gpu.capabilities);
        let label = format!("{} as {}", geometry.shader.name, output.shader.name);
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(&label),
            source: wgpu::ShaderSource::Wgsl(source(geometry, output, usage, capabilities).into()),
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[
                Some(&self.view_layout(usage.reads)),
                geometry.bindings.as_ref(),
                usage.switches.contains(Switches::PAINTED).then_some(&self.style_layout),
            ],
            immediate_size: Capabilities::IMMEDIATE_BYTES,
        });
        let buffers = geometry.buffers.iter().map(|buffer| {
            Some(wgpu::VertexBufferLayout {
                array_stride: buffer.stride,
                step_mode: buffer.step_mode,
                attributes: &buffer.attributes,
            })
        });
        let colors = usage.writes.iter().filter(|target| !target.is_depth()).enumerate();
        let colors = colors.map(|(index, target)| {
            Some(wgpu::ColorTargetState {
                format: target.format.or(usage.screen_format)?,
                blend: output.blends.get(index).copied(),
                write_mask: if output.writes_color {
                    ColorWrites::ALL
                } else {
                    ColorWrites::empty()
                },
            })
        });
        let depth = usage.writes.iter().find(|target| target.is_depth()).and_then(|target| {
            Some(wgpu::DepthStencilState {
                format: target.format?,
                depth_write_enabled: Some(output.writes_depth),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            })
        });
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&label),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &Vec::from_iter(buffers),
            },
            primitive: wgpu::PrimitiveState {
                topology: geometry.topology,
                // What is cut open is seen from within.
                cull_mode: geometry
                    .cull
                    .filter(|_| !usage.switches.contains(Switches::CUT) && !output.is_two_sided),
                polygon_mode: if output.is_wireframe {
                    PolygonMode::Line
                } else {
                    PolygonMode::Fill
                },
                ..Default::default()
            },
            depth_stencil: depth,
            multisample: wgpu::MultisampleState {
                count: usage.writes[0].sample_count(capabilities),
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &Vec::from_iter(colors),
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

fn source(
    geometry: &Geometry,
    output: &Output,
    usage: Usage,
    capabilities: &Capabilities,
) -> String {
    let switches =
        Switches::all().iter_names().map(|(name, it)| (name, usage.switches.contains(it)));
    let of_output = [
        ("WIREFRAME", output.is_wireframe),
        ("SCREEN_IS_SRGB", usage.screen_format.is_some_and(|format| format.is_srgb())),
    ];
    let constants = geometry.constants.iter().copied().chain(switches).chain(of_output);
    let constants = Vec::from_iter(constants);
    let mut text: String =
        constants.iter().map(|(name, on)| format!("const {name} = {on};\n")).collect();
    text += &format!("const SAMPLES = {};\n", usage.writes[0].sample_count(capabilities));
    for (index, target) in usage.reads.iter().enumerate() {
        let name = output.inputs.get(index).unwrap_or(&target.name);
        text += &target.declaration(name, (VIEW_BINDINGS.len() + index) as u32, capabilities);
    }
    text += include_str!("../../../shaders/view.wgsl");
    text += if capabilities.texture_arrays {
        include_str!("../../../shaders/texture_arrays.wgsl")
    } else {
        include_str!("../../../shaders/single_textures.wgsl")
    };
    text += if usage.switches.contains(Switches::PAINTED) {
        include_str!("../../../shaders/paint.wgsl")
    } else {
        include_str!("../../../shaders/no_paint.wgsl")
    };
    if output.is_lit {
        text += if usage.switches.contains(Switches::SUNLIT) {
            include_str!("../../../shaders/lighting/sunlight.wgsl")
        } else {
            include_str!("../../../shaders/lighting/daylight.wgsl")
        };
        text += include_str!("../../../shaders/lighting/shaded.wgsl");
    }
    text.extend(geometry.shader.pieces.iter().chain(output.shader.pieces).copied());
    without_dead_branches(&text, &constants)
}
