//! Draws a picture of any size, in pieces that every adapter can hold, and reads it back.

use glam::UVec2;
use image::{RgbaImage, imageops};
use wgpu::{TextureFormat, TextureUsages};

use super::frame::{Crop, View};
use super::gpu::{GpuError, Readback};
use super::{Renderer, phases};

const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// Four gigabytes of pixels.
const MOST_PIXELS: u64 = 1 << 30;
/// Past this, image viewers and f32 coordinates give out.
const LONGEST_SIDE: u32 = 65_535;
/// With one sample to a pixel. With four, a piece is half as wide and high, for the same memory.
const LARGEST_PIECE: u32 = 4096;
/// Drawn on each side of a piece and thrown away, since effects look at neighbouring pixels.
const MARGIN: u32 = phases::REACH;

pub fn check_picture_size(size: UVec2) -> Result<(), GpuError> {
    let fits =
        size.max_element() <= LONGEST_SIDE && size.as_u64vec2().element_product() <= MOST_PIXELS;
    if fits { Ok(()) } else { Err(GpuError::PictureTooLarge(size.x, size.y, LONGEST_SIDE)) }
}

impl Renderer {
    pub fn offscreen_target(&self, size: UVec2) -> wgpu::Texture {
        self.gpu.texture(
            size,
            PICTURE_FORMAT,
            1,
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        )
    }

    /// As sRGB with straight alpha.
    pub fn picture(&mut self, view: &View) -> Result<RgbaImage, GpuError> {
        let size = view.camera.size;
        check_picture_size(size)?;
        let side = (LARGEST_PIECE / self.gpu.capabilities.samples.isqrt())
            .min(self.gpu.capabilities.largest_side);
        if size.max_element() <= side {
            return self.piece(view, Crop::whole(size));
        }
        let (mut whole, step) = (RgbaImage::new(size.x, size.y), side - 2 * MARGIN);
        for y in (0..size.y).step_by(step as usize) {
            for x in (0..size.x).step_by(step as usize) {
                let start = UVec2::new(x, y);
                let corner = start.saturating_sub(UVec2::splat(MARGIN));
                let crop =
                    Crop { corner, ..Crop::whole((start + step + MARGIN).min(size) - corner) };
                let (piece, target_corner) = (self.piece(view, crop)?, start - corner);
                let kept = imageops::crop_imm(&piece, target_corner.x, target_corner.y, step, step);
                imageops::replace(&mut whole, &*kept, x.into(), y.into());
            }
        }
        Ok(whole)
    }

    fn piece(&mut self, view: &View, crop: Crop) -> Result<RgbaImage, GpuError> {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.canvas.draw(&mut encoder, view, crop, crop.size, phases::SCENE);
        self.read_back(encoder, crop.size)
    }

    /// Submits `encoder`, and gives the scene that was last drawn.
    pub fn read_back(
        &mut self,
        mut encoder: wgpu::CommandEncoder,
        size: UVec2,
    ) -> Result<RgbaImage, GpuError> {
        let target = self.offscreen_target(size);
        self.present(&mut encoder, &target);
        let pixels = Readback::start(&self.gpu, encoder, &target).wait()?;
        RgbaImage::from_raw(size.x, size.y, pixels)
            .ok_or_else(|| GpuError::Failed("the picture came back short".into()))
    }
}
