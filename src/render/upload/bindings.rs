//! Bind groups, one for all the parts whose textures lie in the same pages.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use wgpu::{AddressMode, BindingResource, FilterMode};

use super::textures;
use crate::render::content::GpuTexture;
use crate::render::{Gpu, layouts};
use crate::scene::{TextureUse, Wrap};

/// How a texture wraps, and whether it is magnified without smoothing.
type Sampling = ([Wrap; 2], bool);
/// The ids of the pages, and how the first two are sampled.
type Key = ([Option<u32>; 3], [Sampling; 2]);

pub struct Bindings {
    gpu: Gpu,
    layout: wgpu::BindGroupLayout,
    /// Bound where a part has no base, overlay or feature texture.
    blanks: [wgpu::TextureView; 3],
    samplers: Mutex<HashMap<Sampling, wgpu::Sampler>>,
    groups: Mutex<HashMap<Key, Weak<wgpu::BindGroup>>>,
}

impl Bindings {
    pub fn new(gpu: &Gpu, layout: &wgpu::BindGroupLayout) -> Self {
        Self {
            gpu: gpu.clone(),
            layout: layout.clone(),
            blanks: textures::blanks(gpu),
            samplers: Mutex::default(),
            groups: Mutex::default(),
        }
    }

    /// For a part's base, overlay and feature textures.
    pub fn group(
        &self,
        uses: [Option<&TextureUse>; 3],
        textures: [Option<&Arc<GpuTexture>>; 3],
    ) -> Arc<wgpu::BindGroup> {
        let sampling =
            [0, 1].map(|slot| uses[slot].map(|used| (used.wrap, used.nearest)).unwrap_or_default());
        let key = (textures.map(|texture| texture.map(|texture| texture.page.id)), sampling);
        let mut groups = self.groups.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(group) = groups.get(&key).and_then(Weak::upgrade) {
            return group;
        }
        let view = |slot: usize| {
            let uploaded = textures[slot].map(|texture| &texture.page.resource);
            BindingResource::TextureView(uploaded.unwrap_or(&self.blanks[slot]))
        };
        let samplers = sampling.map(|sampling| self.sampler(sampling));
        let [base, overlay] = samplers.each_ref().map(BindingResource::Sampler);
        let resources = [view(0), base, view(1), overlay, view(2)];
        let group = Arc::new(layouts::bind(&self.gpu.device, &self.layout, resources));
        if groups.len() == groups.capacity() {
            groups.retain(|_, group| group.strong_count() > 0);
        }
        groups.insert(key, Arc::downgrade(&group));
        group
    }

    fn sampler(&self, (wrap, nearest): Sampling) -> wgpu::Sampler {
        let [address_mode_u, address_mode_v] = wrap.map(|wrap| match wrap {
            Wrap::Repeat => AddressMode::Repeat,
            Wrap::Mirror => AddressMode::MirrorRepeat,
            Wrap::Clamp => AddressMode::ClampToEdge,
        });
        let descriptor = wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            mag_filter: if nearest { FilterMode::Nearest } else { FilterMode::Linear },
            min_filter: FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            anisotropy_clamp: if nearest { 1 } else { self.gpu.anisotropy },
            ..Default::default()
        };
        let mut samplers = self.samplers.lock().unwrap_or_else(PoisonError::into_inner);
        samplers
            .entry((wrap, nearest))
            .or_insert_with(|| self.gpu.device.create_sampler(&descriptor))
            .clone()
    }
}
