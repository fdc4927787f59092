//! Bind group layouts and shader modules.

use wgpu::{BindGroupLayout, BindingResource, BindingType, Device, TextureSampleType};

use super::Gpu;

pub const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
pub const ID_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Uint;

pub struct Layouts {
    pub frame: BindGroupLayout,
    pub part: BindGroupLayout,
    pub table: BindGroupLayout,
    /// The finished scene, read by the pass that presents it.
    pub scene: BindGroupLayout,
    pub depth: BindGroupLayout,
}

impl Layouts {
    pub fn new(gpu: &Gpu) -> Self {
        let (device, samples) = (&gpu.device, gpu.samples);
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = |sample_type, multisampled| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled,
        };
        let colors = texture(TextureSampleType::Float { filterable: true }, false);
        let layers = BindingType::Texture {
            sample_type: TextureSampleType::Float { filterable: true },
            view_dimension: gpu.color_dimension(),
            multisampled: false,
        };
        let integers = texture(TextureSampleType::Uint, false);
        let depths = texture(TextureSampleType::Float { filterable: false }, samples > 1);
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            frame: layout(device, &[uniform]),
            part: layout(device, &[layers, sampler, layers, sampler, integers]),
            table: layout(device, &[integers]),
            scene: layout(device, &[colors]),
            depth: layout(device, &[depths]),
        }
    }
}

fn layout(device: &Device, types: &[BindingType]) -> BindGroupLayout {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let entry =
        |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}

/// Binds resources in the order of the layout.
pub fn bind<'a>(
    device: &Device,
    layout: &BindGroupLayout,
    resources: impl IntoIterator<Item = BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries: Vec<_> = (0..).zip(resources).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

/// A texture of whole numbers that the painted shaders look things up in.
pub fn table(
    device: &Device,
    layouts: &Layouts,
    size: wgpu::Extent3d,
    format: wgpu::TextureFormat,
) -> (wgpu::Texture, wgpu::BindGroup) {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("table"),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    let view = texture.create_view(&Default::default());
    (texture, bind(device, &layouts.table, [BindingResource::TextureView(&view)]))
}

pub fn pipeline_layout(
    device: &Device,
    groups: &[&BindGroupLayout],
    immediate_size: u32,
) -> wgpu::PipelineLayout {
    let groups: Vec<_> = groups.iter().copied().map(Some).collect();
    device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: None,
        bind_group_layouts: &groups,
        immediate_size,
    })
}

/// Every shader starts with `frame.wgsl`.
pub fn shader(device: &Device, name: &str, source: &str) -> wgpu::ShaderModule {
    let source = [include_str!("../../shaders/frame.wgsl"), source].concat();
    device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some(name),
        source: wgpu::ShaderSource::Wgsl(source.into()),
    })
}

/// Reversed: nearer is greater.
pub fn depth_test(write: bool) -> wgpu::DepthStencilState {
    wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(write),
        depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
        stencil: wgpu::StencilState::default(),
        bias: wgpu::DepthBiasState::default(),
    }
}
