//! Finds what is drawn at a pixel, by drawing that one pixel again with ids for colours.

use glam::{DVec3, UVec2};

use super::frame::{Crop, View};
use super::gpu::{GpuError, Readback};
use super::{Renderer, phases};
use crate::geo::{Camera, DepthRange, Linear, Ray, Sphere};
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

/// A pixel that the GPU is drawing.
pub struct Probe {
    pixel: Readback,
    ray: Ray,
    camera: Camera,
    depths: DepthRange,
    /// The slot and the id of each content that it may hit.
    contents: Vec<(u32, u32)>,
}

impl Probe {
    pub fn is_done(&self) -> bool {
        self.pixel.is_done()
    }

    pub fn wait(self) -> Result<Option<Hit>, GpuError> {
        let [slot_plus_one, feature, depth, _]: [u32; 4] =
            bytemuck::pod_read_unaligned(&self.pixel.wait()?);
        let found = self.contents.iter().find(|(slot, _)| slot + 1 == slot_plus_one);
        Ok(found.map(|&(_, content)| Hit {
            content,
            feature: (feature != NO_FEATURE).then_some(feature),
            position: self
                .ray
                .at(self.camera.depth_from_stored(f32::from_bits(depth).into(), self.depths)),
        }))
    }
}

impl Renderer {
    /// `None` if nothing can be there. The view need hold only the tiles near the [`Sightline`].
    pub fn probe(&self, view: &View, pixel: UVec2) -> Result<Option<Probe>, GpuError> {
        let camera = view.camera;
        if pixel.cmpge(camera.size).any() {
            return Ok(None);
        }
        self.gpu.check_size(camera.size)?;
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let mut canvas = self.probe_canvas.lock();
        // The whole picture, moved. A crop of one pixel would round differently, and so move edges.
        let crop = Crop { skipped: pixel, ..Crop::whole(camera.size) };
        canvas.draw(&mut encoder, view, crop, UVec2::ONE, phases::PROBE);
        Ok(canvas.result(&phases::IDS).map(|ids| Probe {
            pixel: Readback::start(&self.gpu, encoder, ids),
            ray: camera.ray(pixel.as_dvec2() + 0.5),
            camera,
            depths: view.depth_range(&self.gpu.capabilities),
            contents: view.tiles.iter().map(|tile| (tile.calls.slot, tile.calls.content)).collect(),
        }))
    }
}
