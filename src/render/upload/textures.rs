//! Textures and samplers.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use wgpu::{AddressMode, FilterMode, TextureFormat};

use crate::render::{Gpu, texels};
use crate::scene::{Texels, Texture, TextureUse, Wrap};

/// A texture as the GPU will hold it.
pub struct Levels<'a> {
    size: wgpu::Extent3d,
    format: TextureFormat,
    data: Vec<Cow<'a, [u8]>>,
}

impl<'a> Levels<'a> {
    pub fn colors(texture: &'a Texture, gpu: &Gpu, compact: bool) -> Self {
        let (blocks, side) = (gpu.block_compression(), gpu.largest_side());
        let compacted = (compact && blocks).then(|| texels::compact(texture, side)).flatten();
        let prepared = compacted.unwrap_or_else(|| texels::prepare(texture, blocks, side));
        let format = match prepared.texels {
            Texels::Rgba8 => TextureFormat::Rgba8UnormSrgb,
            Texels::Bc1 => TextureFormat::Bc1RgbaUnormSrgb,
            Texels::Bc2 => TextureFormat::Bc2RgbaUnormSrgb,
            Texels::Bc3 => TextureFormat::Bc3RgbaUnormSrgb,
            Texels::Bc7 => TextureFormat::Bc7RgbaUnormSrgb,
        };
        Self::new(prepared.width, prepared.height, format, prepared.levels)
    }

    pub fn features(texture: &'a Texture) -> Self {
        let largest = texture.levels.iter().take(1).map(|level| level.as_slice().into());
        Self::new(texture.width, texture.height, TextureFormat::Rgba8Uint, largest.collect())
    }

    fn new(width: u32, height: u32, format: TextureFormat, data: Vec<Cow<'a, [u8]>>) -> Self {
        Self { size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 }, format, data }
    }

    pub fn bytes(&self) -> u64 {
        self.data.iter().map(|level| level.len() as u64).sum()
    }
}

pub struct Textures {
    gpu: Gpu,
    /// Bound where a part has no texture.
    pub blank_colors: wgpu::TextureView,
    pub blank_features: wgpu::TextureView,
    samplers: Mutex<HashMap<([Wrap; 2], bool), wgpu::Sampler>>,
}

impl Textures {
    pub fn new(gpu: &Gpu) -> Self {
        let blank = |format| upload(gpu, &Levels::new(1, 1, format, vec![vec![255; 4].into()]));
        Self {
            gpu: gpu.clone(),
            blank_colors: blank(TextureFormat::Rgba8UnormSrgb),
            blank_features: blank(TextureFormat::Rgba8Uint),
            samplers: Mutex::default(),
        }
    }

    pub fn upload(&self, levels: &Levels) -> wgpu::TextureView {
        upload(&self.gpu, levels)
    }

    pub fn sampler(&self, used: Option<&TextureUse>) -> wgpu::Sampler {
        let (wrap, nearest) = used.map(|used| (used.wrap, used.nearest)).unwrap_or_default();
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

fn upload(gpu: &Gpu, levels: &Levels) -> wgpu::TextureView {
    let Levels { size, format, data } = levels;
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: *size,
        mip_level_count: data.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: *format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    for (mip_level, bytes) in (0..).zip(data) {
        let extent =
            size.mip_level_size(mip_level, wgpu::TextureDimension::D2).physical_size(*format);
        let rows = extent.height / format.block_dimensions().1;
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(bytes.len() as u32 / rows),
            ..Default::default()
        };
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
            bytes,
            layout,
            extent,
        );
    }
    texture.create_view(&Default::default())
}
