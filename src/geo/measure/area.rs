//! What an outline encloses.

use glam::DVec3;

use super::Leg;
use crate::geo::{Frame, Geodetic, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS};

/// Up to this many metres across, a plane is true to the Earth to about one part in a million.
const FLAT_METRES: f64 = 10e3;

/// In square metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Area {
    Flat {
        /// As seen from straight above, at its own height.
        level: f64,
        /// In the plane where it is largest: that of a roof or a wall.
        own: f64,
        /// Of that plane, in radians.
        slope: f64,
    },
    OnEllipsoid(f64),
    /// The outline crosses itself, so it has no one inside.
    Crossed,
}

impl Area {
    /// `None` for fewer than three corners.
    pub fn of(frame: Frame, corners: &[DVec3]) -> Option<Self> {
        let &[first, _, _, ..] = corners else { return None };
        let offsets: Vec<_> = corners.iter().map(|corner| corner - first).collect();
        let fan = offsets.array_windows().map(|[a, b]| a.cross(*b) / 2.0);
        let facing: DVec3 = fan.clone().sum();
        let up = frame.up(first + offsets.iter().sum::<DVec3>() / offsets.len() as f64);
        // The halves of a bow tie cancel, so the sum alone may face anywhere.
        let widest = fan.chain([facing]).max_by(|a, b| a.length().total_cmp(&b.length()))?;
        Some(if crosses_itself(&offsets, widest) {
            Self::Crossed
        } else if frame == Frame::Ecef && offsets.iter().any(|it| it.length() > FLAT_METRES) {
            Self::OnEllipsoid(on_ellipsoid(corners))
        } else {
            let level = facing.dot(up).abs();
            Self::Flat {
                level,
                own: facing.length(),
                slope: facing.cross(up).length().atan2(level),
            }
        })
    }
}

fn edges(corners: &[DVec3]) -> impl Iterator<Item = [DVec3; 2]> + Clone {
    corners.iter().zip(corners.iter().cycle().skip(1)).map(|(from, to)| [*from, *to])
}

/// As seen along `normal`.
fn crosses_itself(corners: &[DVec3], normal: DVec3) -> bool {
    let parts = |[from, to]: [DVec3; 2], ends: [DVec3; 2]| {
        let [a, b] = ends.map(|end| (to - from).cross(end - from).dot(normal));
        a * b < 0.0
    };
    edges(corners).any(|one| edges(corners).any(|other| parts(one, other) && parts(other, one)))
}

/// Maps the outline to the sphere of the same surface, keeping areas, and sums triangles there.
fn on_ellipsoid(corners: &[DVec3]) -> f64 {
    let eccentricity = (1.0 - (SEMI_MINOR_AXIS / SEMI_MAJOR_AXIS).powi(2)).sqrt();
    // The area between the equator and a parallel, for each radian of longitude.
    let zone = |sine: f64| {
        let scaled = eccentricity * sine;
        (sine / (1.0 - scaled * scaled) + scaled.atanh() / eccentricity) * SEMI_MINOR_AXIS.powi(2)
            / 2.0
    };
    let on_sphere = |point| {
        let place = Geodetic::from_ecef(point);
        let sine = zone(place.latitude.sin()) / zone(1.0);
        Geodetic { latitude: sine.clamp(-1.0, 1.0).asin(), ..place }.up()
    };
    let outline = edges(corners).flat_map(|[from, to]| Leg { frame: Frame::Ecef, from, to }.path());
    let outline: Vec<_> = outline.map(on_sphere).collect();
    let a = outline[0];
    let excess = |&[b, c]: &[DVec3; 2]| {
        2.0 * a.dot((b - a).cross(c - a)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    let enclosed = outline.array_windows().map(excess).sum::<f64>().abs();
    enclosed.min(4.0 * std::f64::consts::PI - enclosed) * zone(1.0)
}
