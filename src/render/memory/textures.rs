//! Textures, as layers of arrays that hold others of the same size and format.

use std::borrow::Cow;

use wgpu::{TextureFormat, TextureView};

use super::{Demand, Pages, Slot};
use crate::render::gpu::Gpu;
use crate::render::texels;
use crate::scene::{Reservation, Texels, Texture};

const FEATURE_FORMAT: TextureFormat = TextureFormat::Rgba8Uint;

/// A layer of a texture array.
pub type GpuTexture = Slot<TextureView>;

/// A texture as the GPU will hold it.
pub struct Levels<'a> {
    size: wgpu::Extent3d,
    format: TextureFormat,
    data: Vec<Cow<'a, [u8]>>,
}

impl<'a> Levels<'a> {
    fn colors(texture: &'a Texture, gpu: &Gpu, compact: bool) -> Self {
        let (blocks, side) = (gpu.capabilities.block_compression, gpu.capabilities.largest_side);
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
        Self::new(texture.width, texture.height, FEATURE_FORMAT, largest.collect())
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
    compact_photos: bool,
    pages: Pages<(wgpu::Extent3d, TextureFormat), TextureView>,
}

impl Textures {
    pub fn new(gpu: &Gpu, compact_photos: bool, page_share: f64) -> Self {
        Self { gpu: gpu.clone(), compact_photos, pages: Pages::new(page_share) }
    }

    /// Makes the mip levels of a colour texture, and compresses it or not as the adapter allows.
    pub fn color_levels<'a>(&self, texture: &'a Texture) -> Levels<'a> {
        Levels::colors(texture, &self.gpu, self.compact_photos)
    }

    pub fn upload(&self, levels: &Levels, memory: Reservation) -> GpuTexture {
        let gpu = &self.gpu;
        let is_layered = gpu.capabilities.texture_arrays && levels.format != FEATURE_FORMAT;
        let page_units = if is_layered { gpu.capabilities.most_layers } else { 1 };
        let demand = Demand { units: 1, alignment: 1, unit_bytes: levels.bytes(), page_units };
        let slot = self.pages.place((levels.size, levels.format), demand, memory, |layers, _| {
            let view = create(gpu, levels, layers);
            if layers > 1 {
                // Left to itself, wgpu would zero the unwritten layers on the frame thread.
                gpu.run(|encoder| encoder.clear_texture(view.texture(), &Default::default()));
            }
            view
        });
        write(gpu, levels, slot.page.resource.texture(), slot.range.start);
        slot
    }

    /// Stand-ins for a colour texture and a feature texture. No shader reads them.
    pub fn blanks(gpu: &Gpu) -> [TextureView; 2] {
        [TextureFormat::Rgba8UnormSrgb, FEATURE_FORMAT]
            .map(|format| create(gpu, &Levels::new(1, 1, format, vec![Cow::default()]), 1))
    }

    /// How the shaders see colour textures.
    pub fn color_dimension(gpu: &Gpu) -> wgpu::TextureViewDimension {
        if gpu.capabilities.texture_arrays {
            wgpu::TextureViewDimension::D2Array
        } else {
            wgpu::TextureViewDimension::D2
        }
    }
}

fn create(gpu: &Gpu, levels: &Levels, layers: u32) -> TextureView {
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { depth_or_array_layers: layers, ..levels.size },
        mip_level_count: levels.data.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: levels.format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    let dimension = (levels.format != FEATURE_FORMAT).then(|| Textures::color_dimension(gpu));
    texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
}

fn write(gpu: &Gpu, levels: &Levels, texture: &wgpu::Texture, layer: u32) {
    let Levels { size, format, data } = levels;
    let origin = wgpu::Origin3d { z: layer, ..wgpu::Origin3d::ZERO };
    for (mip_level, bytes) in (0..).zip(data) {
        let extent =
            size.mip_level_size(mip_level, wgpu::TextureDimension::D2).physical_size(*format);
        let rows = extent.height / format.block_dimensions().1;
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, origin, ..texture.as_image_copy() },
            extent,
            bytes,
            bytes.len() as u32 / rows,
        );
    }
}
