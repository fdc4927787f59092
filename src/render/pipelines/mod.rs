//! Render pipelines. Each is a drawable's [`Geometry`] joined to a phase's [`Output`], and is made
//! when first needed.
//!
//! | Bind group | Holds | Declared in |
//! | --- | --- | --- |
//! | 0 | The view, the layer, the paint index, and the targets that the phase reads | `view.wgsl` |
//! | 1 | Whatever the drawable needs, such as its textures | The drawable |
//! | 2 | A page of style tables | `paint.wgsl` |

mod branches;
mod compile;
mod parts;
mod targets;

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use wgpu::{BindGroupLayout, BindingType, RenderPipeline, TextureFormat};

pub use self::parts::{Geometry, Output, Switches, Usage, VertexBuffer, Wgsl};
pub use self::targets::{COLOR, DEPTH, SCREEN, Samples, Target};
use super::gpu::Gpu;

const UNIFORM: BindingType = BindingType::Buffer {
    ty: wgpu::BufferBindingType::Uniform,
    has_dynamic_offset: true,
    min_binding_size: None,
};
pub const INTEGER_TEXTURE: BindingType = BindingType::Texture {
    sample_type: wgpu::TextureSampleType::Uint,
    view_dimension: wgpu::TextureViewDimension::D2,
    multisampled: false,
};
/// What bind group 0 holds in every phase, before the targets that it reads.
const VIEW_BINDINGS: [BindingType; 3] = [UNIFORM, UNIFORM, INTEGER_TEXTURE];

pub struct Pipelines {
    gpu: Gpu,
    pub style_layout: BindGroupLayout,
    blank_style_page: OnceLock<wgpu::BindGroup>,
    families: Mutex<FxHashMap<Geometry, Arc<Family>>>,
}

/// The pipelines of one geometry.
pub struct Family {
    geometry: Geometry,
    /// The lock is not held while one compiles, so the frame waits for no pipeline but its own.
    pipelines: Mutex<FxHashMap<Variant, Arc<OnceLock<RenderPipeline>>>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Variant {
    phase: &'static str,
    output: Wgsl,
    screen_format: Option<TextureFormat>,
    switches: Switches,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let style_layout = gpu.bind_group_layout([INTEGER_TEXTURE]);
        Self {
            gpu: gpu.clone(),
            style_layout,
            blank_style_page: OnceLock::new(),
            families: Mutex::default(),
        }
    }

    pub fn family(&self, geometry: Geometry) -> Arc<Family> {
        let mut families = self.families.lock();
        let family = families.entry(geometry).or_insert_with_key(|geometry| {
            Arc::new(Family { geometry: geometry.clone(), pipelines: Mutex::default() })
        });
        Arc::clone(family)
    }

    pub fn get(&self, family: &Family, output: &Output, usage: Usage) -> RenderPipeline {
        let Usage { phase, screen_format, switches, .. } = usage;
        let variant = Variant { phase, output: output.shader, screen_format, switches };
        let cell = Arc::clone(family.pipelines.lock().entry(variant).or_default());
        cell.get_or_init(|| self.compile(&family.geometry, output, usage)).clone()
    }

    /// For a content that is tinted, but has no style table.
    pub fn blank_style_page(&self) -> &wgpu::BindGroup {
        self.blank_style_page.get_or_init(|| {
            let usage = wgpu::TextureUsages::TEXTURE_BINDING;
            let texture = self.gpu.texture(glam::UVec2::ONE, TextureFormat::Rg32Uint, 1, usage);
            let view = texture.create_view(&Default::default());
            self.gpu.bind_group(&self.style_layout, [wgpu::BindingResource::TextureView(&view)])
        })
    }

    /// Of bind group 0, in a phase that reads these targets.
    pub fn view_layout(&self, reads: &[&Target]) -> BindGroupLayout {
        let inputs = reads.iter().map(|target| target.binding_type(&self.gpu.capabilities));
        self.gpu.bind_group_layout(VIEW_BINDINGS.into_iter().chain(inputs))
    }
}
