//! Places the camera so that it sees the data.

use glam::DVec3;

use crate::geo::{Aabb, Camera, Frame, SEMI_MINOR_AXIS};

/// In east, north and up: from the south, a little to the east, and 33° above.
const TOWARDS_EYE: DVec3 = DVec3::new(0.287, -0.788, 0.545);
/// The share of the view that the data may fill.
const FILL: f64 = 0.94;

/// Looks at the points from above and aside, as near as shows them all.
pub fn framed(camera: &Camera, frame: Frame, points: &[DVec3]) -> Camera {
    let bounds = Aabb::of(points.iter().copied());
    if bounds.is_empty() {
        return *camera;
    }
    let center = bounds.center();
    // Data that wraps round the planet has no one "up"; show it as a globe.
    let is_global = frame == Frame::Ecef && center.length() < 0.8 * SEMI_MINOR_AXIS;
    let (backward, up) = if is_global {
        (center.with_z(center.z / 2.0).try_normalize().unwrap_or(DVec3::X), DVec3::Z)
    } else {
        let world_from_enu = frame.enu_axes(center);
        (world_from_enu * TOWARDS_EYE, world_from_enu.z_axis)
    };
    fitted(&Camera { eye: center + backward, target: center, up, ..*camera }, points)
}

/// Keeps the camera's direction, and moves it to where the points just fill the view.
fn fitted(camera: &Camera, points: &[DVec3]) -> Camera {
    let world_from_view = camera.world_from_view();
    let half = camera.half_extent() * FILL;
    let seen: Vec<DVec3> = (points.iter().filter(|point| point.is_finite()))
        .map(|&point| world_from_view.transpose() * (point - camera.target))
        .collect();
    // Push the two side planes of each axis against the points; the eye is where they meet.
    let [(x, back_x), (y, back_y)] = [0, 1].map(|axis| {
        let furthest = |side: f64| {
            seen.iter().map(|p| side * p[axis] + p.z * half[axis]).fold(f64::NEG_INFINITY, f64::max)
        };
        let (high, low) = (furthest(1.0), furthest(-1.0));
        ((high - low) / 2.0, (high + low) / (2.0 * half[axis]))
    });
    let back = back_x.max(back_y);
    // A single point has no size to go by.
    let back = if back > 1e-6 { back } else { 100.0 };
    let target = camera.target + world_from_view * DVec3::new(x, y, 0.0);
    Camera { eye: target + world_from_view.z_axis * back, target, ..*camera }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::geo::{Geodetic, Obb};

    #[test]
    fn a_box_of_any_size_just_fills_the_view() {
        let size = UVec2::new(800, 400);
        let camera = Camera { eye: DVec3::X, target: DVec3::ZERO, up: DVec3::Z, fov_y: 0.8, size };
        let place = Geodetic::from_degrees(10.0, -40.0, 0.0);
        for (center, half) in [(place.to_ecef(), 0.5), (place.to_ecef(), 5e3), (DVec3::ZERO, 6.4e6)]
        {
            let half_size = DVec3::new(half, half, half / 3.0);
            let corners = Obb { center, axes: place.enu_axes(), half_size }.corners();
            let framed = framed(&camera, Frame::Ecef, &corners);
            let from_middle = corners.map(|corner| {
                (framed.project(corner).unwrap() / size.as_dvec2() * 2.0 - 1.0).abs().max_element()
            });
            let furthest = from_middle.into_iter().fold(0.0, f64::max);
            assert!((furthest - FILL).abs() < 1e-6, "{furthest} for {half} m");
        }
    }
}
