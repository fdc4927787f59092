//! Bind groups, one for all the parts whose textures lie in the same pages.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use wgpu::{AddressMode, BindingResource, BindingType, FilterMode};

use crate::render::gpu::Gpu;
use crate::render::memory::{GpuTexture, Textures};
use crate::render::pipelines::INTEGER_TEXTURE;
use crate::scene::{TextureUse, Wrap};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Sampling {
    wrap: [Wrap; 2],
    nearest: bool,
    largest_level_only: bool,
}

/// The ids of the three pages, and how the first two are sampled.
type Key = ([Option<u32>; 3], [Sampling; 2]);

pub struct TextureBindings {
    gpu: Gpu,
    pub layout: wgpu::BindGroupLayout,
    /// Bound where a part has no base, overlay or feature texture.
    blanks: [wgpu::TextureView; 3],
    samplers: Mutex<HashMap<Sampling, wgpu::Sampler>>,
    groups: Mutex<HashMap<Key, Weak<wgpu::BindGroup>>>,
}

impl TextureBindings {
    pub fn new(gpu: &Gpu) -> Self {
        let colors = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: Textures::color_dimension(gpu),
            multisampled: false,
        };
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let [blank_colors, blank_features] = Textures::blanks(gpu);
        Self {
            gpu: gpu.clone(),
            layout: gpu.bind_group_layout([colors, sampler, colors, sampler, INTEGER_TEXTURE]),
            blanks: [blank_colors.clone(), blank_colors, blank_features],
            samplers: Mutex::default(),
            groups: Mutex::default(),
        }
    }

    /// For a part's base, overlay and feature textures.
    pub fn group(
        &self,
        uses: [Option<&TextureUse>; 3],
        textures: [Option<&GpuTexture>; 3],
    ) -> Arc<wgpu::BindGroup> {
        let sampling_of = |used: &TextureUse| Sampling {
            wrap: used.wrap,
            nearest: used.nearest,
            largest_level_only: !used.mip_mapped,
        };
        let sampling = [0, 1].map(|index| uses[index].map(sampling_of).unwrap_or_default());
        let key = (textures.map(|texture| texture.map(|texture| texture.page.id)), sampling);
        let mut groups = self.groups.lock();
        if let Some(group) = groups.get(&key).and_then(Weak::upgrade) {
            return group;
        }
        let view = |index: usize| {
            let uploaded = textures[index].map(|texture| &texture.page.resource);
            BindingResource::TextureView(uploaded.unwrap_or(&self.blanks[index]))
        };
        let samplers = sampling.map(|sampling| self.sampler(sampling));
        let [base, overlay] = samplers.each_ref().map(BindingResource::Sampler);
        let resources = [view(0), base, view(1), overlay, view(2)];
        let group = Arc::new(self.gpu.bind_group(&self.layout, resources));
        if groups.len() == groups.capacity() {
            groups.retain(|_, group| group.strong_count() > 0);
        }
        groups.insert(key, Arc::downgrade(&group));
        group
    }

    fn sampler(&self, sampling: Sampling) -> wgpu::Sampler {
        let [address_mode_u, address_mode_v] = sampling.wrap.map(|wrap| match wrap {
            Wrap::Repeat => AddressMode::Repeat,
            Wrap::Mirror => AddressMode::MirrorRepeat,
            Wrap::Clamp => AddressMode::ClampToEdge,
        });
        // With no smaller level to go to, lavapipe's anisotropic filter reads every texel under a pixel.
        let is_isotropic = sampling.nearest || sampling.largest_level_only;
        let descriptor = wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            mag_filter: if sampling.nearest { FilterMode::Nearest } else { FilterMode::Linear },
            min_filter: FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            // Not quite 0, at which the filter for magnifying would be used throughout.
            lod_max_clamp: if sampling.largest_level_only { 0.01 } else { 32.0 },
            anisotropy_clamp: if is_isotropic { 1 } else { self.gpu.capabilities.anisotropy },
            ..Default::default()
        };
        let mut samplers = self.samplers.lock();
        samplers
            .entry(sampling)
            .or_insert_with(|| self.gpu.device.create_sampler(&descriptor))
            .clone()
    }
}
