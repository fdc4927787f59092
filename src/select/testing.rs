//! A world along the x axis, seen from above, in which the sums are easy.

use std::ops::Range;

use glam::{DVec3, UVec2};

use crate::geo::{Aabb, Camera, Projection, Volume};

pub fn strip(x: &Range<f64>) -> Volume {
    let corners = [DVec3::new(x.start, -0.01, -0.01), DVec3::new(x.end, 0.01, 0.0)];
    Volume::Box(Aabb::of(corners).to_obb())
}

/// Sees from `x - height` to `x + height`. At the default error limit, a tile refines when it is
/// nearer than its geometric error.
pub fn camera_over(x: f64, height: f64) -> Camera {
    Camera {
        eye: DVec3::new(x, 0.0, height),
        target: DVec3::new(x, 0.0, 0.0),
        up: DVec3::Y,
        projection: Projection::perspective(90.0),
        size: UVec2::splat(32),
    }
}
