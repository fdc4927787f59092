//! Moves that follow the hand. Each is about a point in the scene, which keeps its place on screen,
//! so the same gestures suit a bolt and a planet.

use glam::{DQuat, DVec2, DVec3};

use super::attitude::{Attitude, carry, rotate};
use crate::geo::{Camera, Frame, Geodetic, Ray, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS};

/// Zooming stops this many metres short of the point.
const NEAREST: f64 = 0.01;
const FURTHEST: f64 = 1e9;
/// Above this height, a drag spins the globe rather than sliding over it.
const GLOBE_HEIGHT: f64 = 200e3;

/// The point to move about when the cursor is over no data: level with the target, else as far.
pub fn fallback_pivot(camera: &Camera, frame: Frame, pixel: DVec2) -> DVec3 {
    let (ray, reach) = (camera.ray(pixel), camera.target_depth());
    let level = if is_over_globe(camera, frame) {
        let stretch = DVec3::new(1.0, 1.0, SEMI_MAJOR_AXIS / SEMI_MINOR_AXIS);
        meet_sphere(ray.origin * stretch, ray.direction * stretch, SEMI_MAJOR_AXIS)
            .map(|it| it / stretch)
    } else {
        meet_plane(camera, ray, camera.target, frame.up(camera.target))
    };
    // An eye that is level with the target would otherwise pivot on itself.
    let nearest = if is_over_globe(camera, frame) { 0.0 } else { 0.1 * reach };
    level
        .filter(|point| (nearest..4.0 * reach).contains(&point.distance(camera.eye)))
        .unwrap_or(ray.at(reach))
}

/// What the camera looks at. A view of the globe is aimed at its centre, which has no up or north.
pub fn focus(camera: &Camera, frame: Frame) -> DVec3 {
    if is_over_globe(camera, frame) && camera.target.length() < 0.9 * SEMI_MINOR_AXIS {
        fallback_pivot(camera, frame, camera.size.as_dvec2() / 2.0)
    } else {
        camera.target
    }
}

/// Turns about the vertical through `pivot`, and tilts, by these angles in radians.
pub fn orbit(camera: &mut Camera, frame: Frame, pivot: DVec3, turn: f64, tilt: f64) {
    let vertical = frame.up(pivot);
    let axes = camera.world_from_view();
    let pitch = Attitude::of(camera, frame.enu_axes(pivot)).pitch;
    // Past straight down the picture would stand on its head.
    let limit = std::f64::consts::FRAC_PI_2.max(pitch.abs());
    let tilt = (pitch + tilt).clamp(-limit, limit) - pitch;
    let rotation =
        DQuat::from_axis_angle(vertical, turn) * DQuat::from_axis_angle(axes.x_axis, -tilt);
    rotate(camera, pivot, rotation);
}

/// Slides the camera so that `held` comes under `pixel`.
pub fn pan(camera: &mut Camera, frame: Frame, held: DVec3, pixel: DVec2) {
    let ray = camera.ray(pixel);
    if is_over_globe(camera, frame)
        && let Some(under) = meet_sphere(ray.origin, ray.direction, held.length())
        && let (Some(from), Some(to)) = (under.try_normalize(), held.try_normalize())
    {
        return rotate(camera, DVec3::ZERO, DQuat::from_rotation_arc(from, to));
    }
    // Hold the ground, unless it is seen so nearly edge on that a pixel would be miles.
    let vertical = frame.up(held);
    let is_steep = |direction: DVec3| direction.normalize_or_zero().dot(vertical).abs() > 0.1;
    let on_ground =
        meet_plane(camera, ray, held, vertical).filter(|_| is_steep(camera.line_of_sight(held)));
    let under = match on_ground {
        Some(_) if !is_steep(ray.direction) => return,
        None if is_steep(camera.line_of_sight(held)) => return,
        Some(under) => under,
        None => ray.at(camera.depth_of(held)),
    };
    camera.eye += held - under;
    camera.target += held - under;
    level(camera, frame, held, 1.0);
}

/// Multiplies the apparent distance of `pivot` by `factor`.
pub fn zoom(camera: &mut Camera, frame: Frame, pivot: DVec3, factor: f64) {
    *camera = camera.focused_on(pivot);
    let (forward, away) = (camera.forward(), camera.eye - pivot);
    let Some(direction) = away.try_normalize() else { return };
    let distance = (away.length() * factor).clamp(NEAREST, FURTHEST);
    camera.eye = pivot + direction * distance;
    camera.target = camera.eye + forward * (-direction.dot(forward) * distance).max(NEAREST);
    // On the way down to the side of the globe, the horizon comes level.
    level(camera, frame, pivot, (1.0 - factor).max(0.0));
}

/// Moves by `step`, in metres to the right, straight up, and along the line of sight. The target
/// is left `reach` ahead, except in an orthographic view: there it stays, so that going ahead zooms in.
pub fn travel(camera: &mut Camera, frame: Frame, step: DVec3, reach: f64) {
    let (from, forward) = (camera.eye, camera.forward());
    let directions = [camera.world_from_view().x_axis, frame.up(from), forward];
    let to = from + directions[0] * step.x + directions[1] * step.y + directions[2] * step.z;
    let reach = camera.apparent_distance().at(reach + step.z) - step.z;
    camera.eye = to.clamp_length_max(FURTHEST.max(from.length()));
    camera.target = camera.eye + forward * reach.max(NEAREST);
    // Level flight follows the curve of the Earth.
    rotate(camera, camera.eye, carry(frame, from, camera.eye));
}

/// Takes out a share of the roll that travelling over a round Earth adds.
fn level(camera: &mut Camera, frame: Frame, pivot: DVec3, share: f64) {
    let right = camera.world_from_view().x_axis;
    if frame == Frame::Ecef
        && let Some(level) = right.reject_from_normalized(frame.up(pivot)).try_normalize()
    {
        rotate(camera, pivot, DQuat::IDENTITY.slerp(DQuat::from_rotation_arc(right, level), share));
    }
}

fn is_over_globe(camera: &Camera, frame: Frame) -> bool {
    frame == Frame::Ecef && Geodetic::from_ecef(camera.eye).height > GLOBE_HEIGHT
}

fn meet_plane(camera: &Camera, ray: Ray, on_plane: DVec3, normal: DVec3) -> Option<DVec3> {
    let depth = (on_plane - ray.origin).dot(normal) / ray.direction.dot(normal);
    (depth.is_finite() && camera.apparent_distance().at(depth) > 0.0).then(|| ray.at(depth))
}

/// A ray that passes by gives the nearest point of the rim, so a drag can slip off the globe.
fn meet_sphere(eye: DVec3, ray: DVec3, radius: f64) -> Option<DVec3> {
    let ray = ray.normalize();
    let nearest = -eye.dot(ray);
    let inside = radius * radius - (eye + ray * nearest).length_squared();
    let along = nearest - inside.max(0.0).sqrt();
    (along > 0.0).then(|| (eye + ray * along).clamp_length_max(radius))
}
