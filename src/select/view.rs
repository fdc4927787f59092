//! What selection is told about the viewer.

use glam::DVec3;

use crate::geo::{Camera, Frustum, Linear, Volume};
use crate::scene::Detail;

#[derive(Clone, Debug)]
pub struct View {
    pub eye: DVec3,
    pub frustum: Frustum,
    forward: DVec3,
    apparent_distance: Linear,
    focal_length: f64,
    max_error: f64,
}

/// The source of shadows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sun {
    /// Towards it.
    pub direction: DVec3,
    /// At the place that is looked at.
    pub up: DVec3,
}

impl View {
    pub fn new(camera: &Camera, max_error: f64) -> Self {
        Self {
            eye: camera.eye,
            frustum: Frustum::new(camera),
            forward: camera.forward(),
            apparent_distance: camera.apparent_distance(),
            focal_length: camera.focal_length(),
            max_error,
        }
    }

    /// How far above the eye the lowest of some volumes reaches down to.
    pub fn lowest_of<'a>(&self, volumes: impl Iterator<Item = &'a Volume>, up: DVec3) -> f64 {
        volumes
            .map(|it| (it.center() - self.eye).dot(up) - it.reach(up))
            .fold(f64::INFINITY, f64::min)
    }

    /// For the tiles that may cast a shadow on what is in view, above a floor at this height from the
    /// eye. They are as detailed as this view would have them, so that a shadow fits what it falls on.
    pub fn of_shadow_casters(&self, sun: Sun, floor: f64) -> Self {
        Self {
            frustum: self.frustum.swept(sun.direction, self.eye + sun.up * floor, sun.up),
            ..*self
        }
    }

    /// Above 1 when a tile with this rule, at this distance, must refine.
    #[inline]
    pub fn urgency(&self, detail: Detail, distance: f64) -> f64 {
        detail.urgency(self.apparent_distance.at(distance), self.focal_length, self.max_error)
    }

    /// How much a volume matters: its apparent size, and more in the middle of the view.
    pub fn prominence(&self, volume: &Volume) -> f32 {
        let offset = volume.center() - self.eye;
        let (distance, radius) = (offset.length().max(1e-9), volume.radius());
        let ahead = 0.5 + 0.5 * offset.dot(self.forward) / distance;
        let centrality = if distance < radius { 1.0 } else { ahead.powi(4) };
        (radius / (distance + radius) * centrality) as f32
    }
}

/// What may be loaded beyond the settled picture's own tiles. It never changes that picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Eagerness {
    /// Load coarse tiles to show meanwhile: always to fill a hole, and for a step in between when
    /// more than this many finer tiles are awaited.
    pub patience: Option<u32>,
    /// Load the ancestors and hidden siblings that a turn or a step back would need.
    pub ahead: bool,
}
