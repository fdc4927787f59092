//! Moves the camera as a map does. Each move is about a point in the scene, which keeps its place
//! on screen, so the same gestures suit a bolt and a planet.

use glam::{DQuat, DVec2, DVec3};

use crate::geo::{Camera, Frame, Geodetic, SEMI_MAJOR_AXIS};

/// Zooming stops this many metres short of the point.
const NEAREST: f64 = 0.01;
const FURTHEST: f64 = 1e9;
/// Above this height, a drag spins the globe rather than sliding over it.
const GLOBE_HEIGHT: f64 = 200e3;

/// The point to move about when the cursor is over no data: level with the target, else as far.
pub fn fallback_pivot(camera: &Camera, frame: Frame, pixel: DVec2) -> DVec3 {
    let (ray, reach) = (camera.ray(pixel), camera.eye.distance(camera.target));
    let level = if is_over_globe(camera, frame) {
        meet_sphere(camera.eye, ray, SEMI_MAJOR_AXIS)
    } else {
        meet_plane(camera.eye, ray, camera.target, frame.up(camera.target))
    };
    level
        .filter(|point| point.distance(camera.eye) < 4.0 * reach)
        .unwrap_or(camera.eye + ray * reach)
}

/// Turns about the vertical through `pivot`, and tilts, by these angles in radians.
pub fn orbit(camera: &mut Camera, frame: Frame, pivot: DVec3, turn: f64, tilt: f64) {
    let vertical = frame.up(pivot);
    let axes = camera.world_from_view();
    // 0 is level, and a quarter turn looks straight down. Past that the picture would stand on its head.
    let pitch = axes.z_axis.dot(vertical).atan2(axes.y_axis.dot(vertical));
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
        && let Some(under) = meet_sphere(camera.eye, ray, held.length())
        && let (Some(from), Some(to)) = (under.try_normalize(), held.try_normalize())
    {
        return rotate(camera, DVec3::ZERO, DQuat::from_rotation_arc(from, to));
    }
    // Hold the ground, unless it is seen so nearly edge on that a pixel would be miles.
    let vertical = frame.up(held);
    let is_steep = |direction: DVec3| direction.normalize_or_zero().dot(vertical).abs() > 0.1;
    let on_ground =
        meet_plane(camera.eye, ray, held, vertical).filter(|_| is_steep(held - camera.eye));
    let under = match on_ground {
        Some(_) if !is_steep(ray) => return,
        None if is_steep(held - camera.eye) => return,
        Some(under) => under,
        None => camera.eye + ray * (held - camera.eye).dot(camera.forward()),
    };
    camera.eye += held - under;
    camera.target += held - under;
    level(camera, frame);
}

/// Multiplies the distance to `pivot` by `factor`.
pub fn zoom(camera: &mut Camera, pivot: DVec3, factor: f64) {
    let (forward, away) = (camera.forward(), camera.eye - pivot);
    let Some(direction) = away.try_normalize() else { return };
    let distance = (away.length() * factor).clamp(NEAREST, FURTHEST);
    camera.eye = pivot + direction * distance;
    camera.target = camera.eye + forward * (-direction.dot(forward) * distance).max(NEAREST);
}

/// Takes out the roll that travelling over a round Earth adds.
fn level(camera: &mut Camera, frame: Frame) {
    let axes = camera.world_from_view();
    let vertical = frame.up(camera.target);
    let right = axes.z_axis.cross(vertical);
    // Looking nearly straight down, any heading is level.
    if right.length() > 0.1 {
        camera.up = vertical;
    }
}

fn rotate(camera: &mut Camera, pivot: DVec3, rotation: DQuat) {
    camera.up = rotation * camera.world_from_view().y_axis;
    camera.eye = pivot + rotation * (camera.eye - pivot);
    camera.target = pivot + rotation * (camera.target - pivot);
}

fn is_over_globe(camera: &Camera, frame: Frame) -> bool {
    frame == Frame::Ecef && Geodetic::from_ecef(camera.eye).height > GLOBE_HEIGHT
}

fn meet_plane(eye: DVec3, ray: DVec3, on_plane: DVec3, normal: DVec3) -> Option<DVec3> {
    let along = (on_plane - eye).dot(normal) / ray.dot(normal);
    (along.is_finite() && along > 0.0).then(|| eye + ray * along)
}

fn meet_sphere(eye: DVec3, ray: DVec3, radius: f64) -> Option<DVec3> {
    let ray = ray.normalize();
    let nearest = -eye.dot(ray);
    let along = nearest - (radius * radius - (eye + ray * nearest).length_squared()).sqrt();
    (along > 0.0).then(|| eye + ray * along)
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;

    const PIXEL: DVec2 = DVec2::new(500.0, 380.0);

    /// A camera this far above the ground, and the ground under `PIXEL`.
    fn looking_down_from(height: f64) -> (Camera, DVec3) {
        let place = Geodetic::from_degrees(8.0, 47.0, 0.0);
        let eye = place.ecef_from_enu().transform_point3(DVec3::new(0.0, -height / 2.0, height));
        let size = UVec2::new(800, 600);
        let camera = Camera { eye, target: place.to_ecef(), up: place.up(), fov_y: 0.8, size };
        (camera, fallback_pivot(&camera, Frame::Ecef, PIXEL))
    }

    #[test]
    fn orbit_and_zoom_keep_the_pivot_under_the_cursor() {
        for height in [1.0, 500.0, 8e6] {
            let (mut camera, pivot) = looking_down_from(height);
            let distance = camera.eye.distance(pivot);
            orbit(&mut camera, Frame::Ecef, pivot, 1.0, -0.3);
            zoom(&mut camera, pivot, 0.5);
            assert!(camera.project(pivot).unwrap().distance(PIXEL) < 0.01);
            assert!((camera.eye.distance(pivot) / distance - 0.5).abs() < 1e-6);
        }
    }

    #[test]
    fn pan_brings_the_held_point_under_the_cursor() {
        for height in [1.0, 500.0, 8e6] {
            let (mut camera, held) = looking_down_from(height);
            let dragged_to = DVec2::new(300.0, 250.0);
            pan(&mut camera, Frame::Ecef, held, dragged_to);
            assert!(camera.project(held).unwrap().distance(dragged_to) < 0.1, "from {height} m");
        }
    }

    #[test]
    fn tilt_stops_at_straight_down_and_passes_under_the_model() {
        let (mut camera, _) = looking_down_from(10.0);
        let (pivot, vertical) = (camera.target, Frame::Ecef.up(camera.target));
        orbit(&mut camera, Frame::Ecef, pivot, 0.0, 3.0);
        assert!((camera.forward().dot(vertical) + 1.0).abs() < 1e-9);
        orbit(&mut camera, Frame::Ecef, pivot, 0.0, -2.0);
        assert!((camera.eye - pivot).dot(vertical) < 0.0);
        assert!(camera.up.dot(vertical) > 0.0);
    }
}
