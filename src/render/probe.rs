//! Finds what is drawn at a pixel, by drawing it again with ids for colours.

use glam::{DVec3, UVec2};
use rustc_hash::FxHashMap;

use super::frame::{Crop, View};
use super::gpu::{GpuError, Readback};
use super::{Renderer, phases};
use crate::geo::{Camera, Linear, Ray, Sphere};
use crate::scene::NO_FEATURE;

/// No point is drawn wider than this many pixels.
const WIDEST_POINT: f64 = 256.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    /// The [`id`](super::GpuContent::id) of the content.
    pub content: u32,
    pub feature: Option<u32>,
    pub position: DVec3,
}

/// The line of sight through a pixel. It tells which tiles a probe can do without.
pub struct Sightline {
    ray: Ray,
    apparent_distance: Linear,
    focal_length: f64,
}

impl Sightline {
    pub fn new(camera: &Camera, pixel: UVec2) -> Self {
        let ray = camera.ray(pixel.as_dvec2() + 0.5);
        let ray = Ray { direction: ray.direction.normalize(), ..ray };
        Self {
            ray,
            apparent_distance: camera.apparent_distance(),
            focal_length: camera.focal_length(),
        }
    }

    /// Whether what lies in a ball, once that is shifted, may cover the pixel.
    #[inline]
    pub fn may_meet(&self, ball: Sphere, shift: DVec3, has_points: bool) -> bool {
        let offset = ball.center + shift - self.ray.origin;
        let pixels = if has_points { WIDEST_POINT } else { 2.0 };
        let furthest = self.apparent_distance.at(offset.length() + ball.radius);
        offset.cross(self.ray.direction).length()
            <= ball.radius + pixels * furthest / self.focal_length
    }
}

/// Pixels that the GPU is drawing.
pub struct Probe {
    pixels: Readback,
    camera: Camera,
    /// Of the pixels, in the camera's picture.
    corner: UVec2,
    width: u32,
    /// The id of each content that it may hit, by its slot.
    contents: FxHashMap<u32, u32>,
}

impl Probe {
    pub fn is_done(&self) -> bool {
        self.pixels.is_done()
    }

    /// What is at each pixel that shows anything, row by row.
    pub fn wait(self) -> Result<Vec<Hit>, GpuError> {
        let bytes = self.pixels.wait()?;
        let hits = (0..).zip(bytes.chunks_exact(16)).filter_map(|(index, pixel)| {
            let [slot_plus_one, feature, depth, _]: [u32; 4] = bytemuck::pod_read_unaligned(pixel);
            let content = *self.contents.get(&slot_plus_one.checked_sub(1)?)?;
            let pixel = self.corner + UVec2::new(index % self.width, index / self.width);

            let position = self.camera.ray(pixel.as_dvec2() + 0.5).at(f32::from_bits(depth).into());
            Some(Hit { content, feature: (feature != NO_FEATURE).then_some(feature), position })
        });
        Ok(hits.collect())
    }
}

impl Renderer {
    /// Of the pixels in a rectangle. `None` if nothing can be there. For one pixel, the view need
    /// hold only the tiles near its [`Sightline`].
    pub fn probe(
        &self,
        view: &View,
        corner: UVec2,
        size: UVec2,
    ) -> Result<Option<Probe>, GpuError> {
        let camera = view.camera;
        if corner.cmpge(camera.size).any() {
            return Ok(None);
        }
        self.gpu.check_size(camera.size)?;
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut canvas = self.probe_canvas.lock();
        // The whole picture, moved. A crop would round differently, and so move edges.
        let crop = Crop { target_corner: corner, ..Crop::whole(camera.size) };
        canvas.draw(&mut encoder, view, crop, size, phases::PROBE);
        Ok(canvas.result(&phases::IDS).map(|ids| Probe {
            pixels: Readback::start(&self.gpu, encoder, ids),
            camera,
            corner,
            width: size.x,
            contents: view.tiles.iter().map(|tile| (tile.calls.slot, tile.calls.content)).collect(),
        }))
    }
}
