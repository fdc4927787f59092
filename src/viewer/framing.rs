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
    Camera { eye: center + backward, target: center, up, ..*camera }.fitted(points, FILL)
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::geo::{Geodetic, Obb};

    #[test]
    fn a_box_of_any_size_just_fills_the_view() {
        let size = UVec2::new(800, 400);
        let camera = Camera {
            eye: DVec3::X,
            target: DVec3::ZERO,
            up: DVec3::Z,
            projection: Default::default(),
            size,
        };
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
