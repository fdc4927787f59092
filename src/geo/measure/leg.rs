//! The way from one point to another.

use glam::DVec3;

use crate::geo::{Frame, Geodetic, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS};

/// In radians round the Earth. Chords this short fall short of their arcs by one part in 10⁷.
const STEP: f64 = 0.0015;

/// Straight if short. A long one follows the Earth along the great ellipse, which is within two
/// parts in a million of the shortest way up to 10,000 km.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub frame: Frame,
    pub from: DVec3,
    pub to: DVec3,
}

impl Leg {
    pub fn length(&self) -> f64 {
        self.path().array_windows().map(|[from, to]| from.distance(*to)).sum()
    }

    /// Its length in plan, at its own height.
    pub fn level_length(&self) -> f64 {
        let level = |[from, to]: &[DVec3; 2]| {
            (to - from).reject_from_normalized(self.frame.up(from.midpoint(*to))).length()
        };
        self.path().array_windows().map(level).sum()
    }

    /// How much higher it ends: above the ellipsoid, or in z.
    pub fn rise(&self) -> f64 {
        let height = |point: DVec3| match self.frame {
            Frame::Ecef => Geodetic::from_ecef(point).height,
            Frame::Local => point.z,
        };
        height(self.to) - height(self.from)
    }

    /// Plumb over the lower end, and level with the higher.
    pub fn corner(&self) -> DVec3 {
        let lower = if self.rise() < 0.0 { self.to } else { self.from };
        lower + self.frame.up(lower) * self.rise().abs()
    }

    /// Both ends, and as many points between them as the Earth's curve calls for.
    pub fn path(&self) -> Vec<DVec3> {
        if self.frame == Frame::Local {
            return vec![self.from, self.to];
        }
        let places = [self.from, self.to].map(Geodetic::from_ecef);
        let [start, end] = places.map(|it| Geodetic { height: 0.0, ..it }.to_ecef().normalize());
        let angle = start.cross(end).length().atan2(start.dot(end));
        let ahead = start.cross(end).cross(start).normalize_or(start.any_orthonormal_vector());
        let steps = (angle / STEP).ceil() as u32;
        let radii = DVec3::new(SEMI_MAJOR_AXIS, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS);
        let between = (1..steps).map(|step| {
            let share = f64::from(step) / f64::from(steps);
            let direction = start * (angle * share).cos() + ahead * (angle * share).sin();
            let foot = direction / (direction / radii).length();
            let height = places[0].height + (places[1].height - places[0].height) * share;
            foot + self.frame.up(foot) * height
        });
        [self.from].into_iter().chain(between).chain([self.to]).collect()
    }
}
