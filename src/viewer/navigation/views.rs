//! Cameras to fly to.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use super::attitude::Attitude;
use super::focus;
use crate::geo::{Camera, Frame};

/// The share of the distance that an approach leaves.
const APPROACH: f64 = 0.35;
/// Looking down by more radians than this, the scene is read as a map.
const MAP_PITCH: f64 = 0.45;

/// Radians clockwise from north, which in a local frame is +y.
pub fn heading(camera: &Camera, frame: Frame) -> f64 {
    attitude(camera, frame).heading
}

/// Straight down on `point`, from as far away as now.
pub fn top_view(camera: &Camera, frame: Frame, point: DVec3) -> Camera {
    let down = Attitude::level(heading(camera, frame), FRAC_PI_2);
    down.aim(camera, frame.enu_axes(point), point, camera.eye.distance(point))
}

/// Round `point` until it faces north.
pub fn north_up(camera: &Camera, frame: Frame, point: DVec3) -> Camera {
    let world_from_enu = frame.enu_axes(point);
    let north = Attitude::level(0.0, Attitude::of(camera, world_from_enu).pitch);
    north.aim(camera, world_from_enu, point, camera.eye.distance(point))
}

/// Nearer to `point`, with it in the middle of the view.
pub fn approach(camera: &Camera, frame: Frame, point: DVec3) -> Camera {
    let (now, away) = (attitude(camera, frame), (camera.eye - point) * APPROACH);
    if now.pitch > MAP_PITCH {
        let level = Attitude::level(now.heading, now.pitch);
        return level.aim(camera, frame.enu_axes(point), point, away.length());
    }
    // Among walls, only the line of sight is known to be clear.
    let vertical = frame.up(point);
    let is_plumb = away.normalize_or_zero().dot(vertical).abs() > 0.99;
    let up = if is_plumb { camera.world_from_view().y_axis } else { vertical };
    Camera { eye: point + away, target: point, up, ..*camera }
}

fn attitude(camera: &Camera, frame: Frame) -> Attitude {
    Attitude::of(camera, frame.enu_axes(focus(camera, frame)))
}
