//! Finds what is drawn at a pixel, by drawing that one pixel again with ids for colours.

use glam::{DVec3, UVec2};
use wgpu::TextureUsages;

use super::calls::Calls;
use super::layouts::{DEPTH_FORMAT, ID_FORMAT};
use super::picture::Crop;
use super::pipelines::Pass;
use super::readback::Readback;
use super::recording::{Recorder, Spares};
use super::targets::{PassTargets, attachment};
use super::{GpuError, Renderer, Shot, readback};
use crate::geo::{Camera, Sphere};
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

/// From the eye through a pixel.
pub struct Sightline {
    eye: DVec3,
    direction: DVec3,
    focal_length: f64,
}

impl Sightline {
    pub fn new(camera: &Camera, pixel: UVec2) -> Self {
        let direction = camera.ray(pixel.as_dvec2() + 0.5).normalize();
        Self { eye: camera.eye, direction, focal_length: camera.focal_length() }
    }

    /// Whether what lies in a ball, once that is shifted, may cover the pixel.
    #[inline]
    pub fn may_meet(&self, ball: Sphere, shift: DVec3, has_points: bool) -> bool {
        let offset = ball.center + shift - self.eye;
        let pixels = if has_points { WIDEST_POINT } else { 2.0 };
        let margin = pixels * (offset.length() + ball.radius) / self.focal_length;
        offset.cross(self.direction).length() <= ball.radius + margin
    }
}

/// A pixel that the GPU is drawing.
pub struct Probe {
    pixel: Readback,
    eye: DVec3,
    /// From the eye through the pixel, as far as the near plane.
    ray: DVec3,
}

impl Probe {
    pub fn is_done(&self) -> bool {
        self.pixel.is_done()
    }

    pub fn wait(self) -> Result<Option<Hit>, GpuError> {
        let bytes = self.pixel.wait()?;
        let [content, feature, depth, _]: [u32; 4] = bytemuck::pod_read_unaligned(&bytes);
        Ok((content != 0).then(|| Hit {
            content,
            feature: (feature != NO_FEATURE).then_some(feature),
            position: self.eye + self.ray / f64::from(f32::from_bits(depth)),
        }))
    }
}

impl Renderer {
    /// `None` for a pixel outside the picture.
    pub fn probe(&self, shot: &Shot, pixel: UVec2) -> Result<Option<Probe>, GpuError> {
        let camera = &shot.camera;
        if pixel.cmpge(camera.size).any() {
            return Ok(None);
        }
        let ray = camera.ray(pixel.as_dvec2() + 0.5);
        self.gpu.check_size(camera.size)?;
        self.write_frame(shot, Crop::whole(camera.size));
        let ids = attachment(&self.gpu, UVec2::ONE, ID_FORMAT, 1, TextureUsages::COPY_SRC);
        let depth = attachment(&self.gpu, UVec2::ONE, DEPTH_FORMAT, 1, TextureUsages::empty());
        let [color, depth] = [&ids, &depth].map(|texture| texture.create_view(&Default::default()));
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let targets =
            PassTargets { color: &color, resolve: None, depth: Some(&depth), clear: true };
        let mut pass = targets.begin(&mut encoder);
        // The picture's own viewport, moved, so that edges fall exactly as they do there.
        let (corner, size) = (-pixel.as_vec2(), camera.size.as_vec2());
        pass.set_viewport(corner.x, corner.y, size.x, size.y, 0.0, 1.0);
        let sightline = Sightline::new(camera, pixel);
        let near = shot.drawn.iter().filter(|drawn| {
            let has_points = drawn.content.totals.points > 0;
            drawn
                .content
                .bounds
                .is_some_and(|it| sightline.may_meet(it.ball(), drawn.shift, has_points))
        });
        let mut calls = Calls::new(false);
        // A manner for each content, since a run has the id of only one.
        for (manner, drawn) in (0..).zip(near) {
            drawn.parts().for_each(|(index, part)| calls.add(drawn, manner, index, part));
        }
        let runs = calls.into_runs();
        // Not the renderer's own spares, which a frame that is yet to be submitted may be using.
        let mut recorder = Recorder::new(self, shot, Spares::default(), runs.call_count());
        recorder.record(&mut pass, Pass::Identify, runs.iter());
        recorder.finish();
        drop(pass);
        let pixel = readback::start(&self.gpu, encoder, &ids);
        Ok(Some(Probe { pixel, eye: camera.eye, ray: ray * self.near_plane(shot) }))
    }
}
