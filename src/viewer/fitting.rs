//! Places a camera so that given points fill its view.

use glam::DVec3;

use crate::geo::{Aabb, Camera, Frame, SEMI_MINOR_AXIS};

/// Degrees from the south towards the east, and above level. The first is the usual direction.
const DIRECTIONS: [(f64, f64); 8] = [
    (20.0, 33.0),
    (20.0, 45.0),
    (-20.0, 33.0),
    (-20.0, 45.0),
    (60.0, 33.0),
    (60.0, 45.0),
    (-60.0, 33.0),
    (-60.0, 45.0),
];
/// How many times as much of the view a turn must fill to be taken, and so must a tilt.
const WORTH_TURNING: f64 = 1.15;
/// The share of the view's width or height that the data may fill.
const FILL: f64 = 0.94;

/// Looks at the points from above and aside, as near as shows them all.
pub fn framed(camera: &Camera, frame: Frame, points: &[DVec3]) -> Camera {
    aimed(camera, frame, &Aabb::of(points.iter().copied()), DIRECTIONS[0])
        .map_or(*camera, |it| it.fitted(points, FILL))
}

/// The same for the points of a surface, from whichever side they cover most of the view. A long
/// street then runs across it.
pub fn best_filled(camera: &Camera, frame: Frame, points: &[DVec3]) -> Camera {
    const ENOUGH: usize = 2000;
    let bounds = Aabb::of(points.iter().copied());
    let few = Vec::from_iter(points.iter().copied().step_by(points.len().div_ceil(ENOUGH).max(1)));
    let scored = DIRECTIONS.iter().filter_map(|&direction| {
        let camera = aimed(camera, frame, &bounds, direction)?.fitted(&few, FILL);
        let changes =
            i32::from(direction.0 != DIRECTIONS[0].0) + i32::from(direction.1 != DIRECTIONS[0].1);
        Some((
            covered(&camera, &few) * evenness(&camera, &few) / WORTH_TURNING.powi(changes),
            camera,
        ))
    });
    let best = scored.reduce(|best, other| if other.0 > best.0 { other } else { best });
    best.map_or(*camera, |(_, camera)| camera.fitted(points, FILL))
}

/// At the middle of the bounds, from 1 m away. `None` if they are empty.
fn aimed(
    camera: &Camera,
    frame: Frame,
    bounds: &Aabb,
    (turn, pitch): (f64, f64),
) -> Option<Camera> {
    let center = Some(bounds.center()).filter(|_| !bounds.is_empty())?;
    // Data that wraps round the planet has no one "up"; show it as a globe.
    let is_global = frame == Frame::Ecef && center.length() < 0.8 * SEMI_MINOR_AXIS;
    let (backward, up) = if is_global {
        (center.with_z(center.z / 2.0).try_normalize().unwrap_or(DVec3::X), DVec3::Z)
    } else {
        let ((east, south), (above, level)) =
            (turn.to_radians().sin_cos(), pitch.to_radians().sin_cos());
        let world_from_enu = frame.enu_axes(center);
        (world_from_enu * DVec3::new(east * level, -south * level, above), world_from_enu.z_axis)
    };
    Some(Camera { eye: center + backward, target: center, up, ..*camera })
}

/// 1 if all the points have the same scale on screen. Looking along a street fills the view too, but
/// shows little of its far end.
fn evenness(camera: &Camera, points: &[DVec3]) -> f64 {
    let (apparent, forward) = (camera.apparent_distance(), camera.forward());
    let distances = || points.iter().map(|&point| apparent.at((point - camera.eye).dot(forward)));
    (distances().fold(f64::INFINITY, f64::min) / distances().fold(0.0, f64::max)).sqrt()
}

/// The area within the outline of the points, as the sum of their widths in bands across the view.
fn covered(camera: &Camera, points: &[DVec3]) -> f64 {
    const BANDS: usize = 24;
    let mut spans = [(f64::INFINITY, f64::NEG_INFINITY); BANDS];
    for at in points.iter().filter_map(|&point| camera.project(point)) {
        let (left, right) =
            &mut spans[((at.y / f64::from(camera.size.y) * BANDS as f64) as usize).min(BANDS - 1)];
        (*left, *right) = (left.min(at.x), right.max(at.x));
    }
    spans.iter().map(|(left, right)| (right - left).max(0.0)).sum()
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
