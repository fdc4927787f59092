//! Cameras to fly to.

use std::f64::consts::{FRAC_PI_2, PI};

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

/// A direction to look from, square to the compass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Straight down, keeping the heading.
    Top,
    /// From the south.
    Front,
    /// From the east.
    Right,
    Back,
    Left,
}

/// On `point` from one side, at the scale that it has now.
pub fn view_from(side: Side, camera: &Camera, frame: Frame, point: DVec3) -> Camera {
    let attitude = match side {
        Side::Top => Attitude::level(heading(camera, frame), FRAC_PI_2),
        Side::Front => Attitude::level(0.0, 0.0),
        Side::Right => Attitude::level(-FRAC_PI_2, 0.0),
        Side::Back => Attitude::level(PI, 0.0),
        Side::Left => Attitude::level(FRAC_PI_2, 0.0),
    };
    attitude.aim(camera, frame.enu_axes(point), point, camera.line_of_sight(point).length())
}

/// Round `point` until it faces north.
pub fn north_up(camera: &Camera, frame: Frame, point: DVec3) -> Camera {
    let world_from_enu = frame.enu_axes(point);
    let north = Attitude::level(0.0, Attitude::of(camera, world_from_enu).pitch);
    north.aim(camera, world_from_enu, point, camera.line_of_sight(point).length())
}

/// In the other projection, with `point` keeping its place and its scale on screen.
pub fn other_projection(camera: &Camera, point: DVec3) -> Camera {
    let projection = camera.projection.with_orthographic(!camera.projection.is_orthographic);
    Camera { projection, ..camera.focused_on(point) }
}

/// Nearer to `point`, with it in the middle of the view.
pub fn approach(camera: &Camera, frame: Frame, point: DVec3) -> Camera {
    let (now, away) = (attitude(camera, frame), -camera.line_of_sight(point) * APPROACH);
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
