//! Tells the shaders where each content's paint is. A paint changes, so that can be neither in
//! the content's instances nor among the constants of a run. `paint.wgsl` gives the layout.

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::Tile;
use crate::render::content::Mixing;
use crate::render::gpu::Gpu;
use crate::scene::NO_FEATURE;

/// Slots in a row.
const WIDTH: u32 = 512;

const HAS_TINT: u32 = 1 << 24;
const HAS_TABLE: u32 = 1 << 25;
const REPLACES_POINTS: u32 = 1 << 26;
const REPLACES_SURFACES: u32 = 1 << 27;

type Texel = [u32; 4];

/// A texel for each content slot.
pub struct PaintIndex {
    texels: Vec<Texel>,
    is_changed: bool,
    pub texture: TextureView,
}

impl PaintIndex {
    pub fn new(gpu: &Gpu) -> Self {
        Self { texels: Vec::new(), is_changed: false, texture: texture(gpu, 1) }
    }

    pub fn note(&mut self, gpu: &Gpu, tiles: &[Tile]) {
        let slots = WIDTH * gpu.capabilities.largest_side;
        for tile in tiles.iter().filter(|tile| tile.is_painted() && tile.calls.slot < slots) {
            let (slot, texel) = (tile.calls.slot as usize, texel(tile));
            if slot >= self.texels.len() {
                self.texels.resize((slot + 1).next_multiple_of(WIDTH as usize), Texel::default());
            }
            self.is_changed |= std::mem::replace(&mut self.texels[slot], texel) != texel;
        }
    }

    /// Uploads nothing unless a texel has changed. Tells whether the texture is a new one.
    pub fn upload(&mut self, gpu: &Gpu) -> bool {
        if !std::mem::take(&mut self.is_changed) {
            return false;
        }
        let height = self.texels.len() as u32 / WIDTH;
        let has_grown = self.texture.texture().height() < height;
        if has_grown {
            self.texture = texture(gpu, height);
        }
        let (texture, row_bytes) = (self.texture.texture(), WIDTH * size_of::<Texel>() as u32);
        let texels = bytemuck::cast_slice(&self.texels);
        gpu.queue.write_texture(texture.as_image_copy(), texture.size(), texels, row_bytes);
        has_grown
    }
}

fn texture(gpu: &Gpu, rows: u32) -> TextureView {
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    gpu.texture(UVec2::new(WIDTH, rows), TextureFormat::Rgba32Uint, 1, usage)
        .create_view(&Default::default())
}

#[inline]
fn texel(tile: &Tile) -> Texel {
    let tint = tile
        .tint
        .map_or(0, |[red, green, blue]| u32::from_le_bytes([red, green, blue, 0]) | HAS_TINT);
    let Some(paint) = tile.paint else { return [0, 0, NO_FEATURE, tint] };
    let mixing = match paint.summary.mixing {
        Mixing::None => 0,
        Mixing::Usual => REPLACES_POINTS,
        Mixing::Replace => REPLACES_POINTS | REPLACES_SURFACES,
    };
    [
        paint.summary.first_row,
        paint.summary.last_entry,
        paint.highlighted,
        tint | mixing | HAS_TABLE,
    ]
}
