//! Converts places near an origin by adding small angles to its own, with no trigonometry.

use glam::DVec3;

use super::{Geodetic, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS};

pub struct Neighbourhood {
    longitude: Angle,
    latitude: Angle,
    height: f64,
    origin: DVec3,
}

impl Neighbourhood {
    pub fn new(origin: Geodetic) -> Self {
        Self {
            longitude: Angle::new(origin.longitude),
            latitude: Angle::new(origin.latitude),
            height: origin.height,
            origin: origin.to_ecef(),
        }
    }

    /// From steps in longitude, latitude (both radians) and height to a step in ECEF.
    #[inline]
    pub fn ecef_offset(&self, [east, north, up]: [f64; 3]) -> [f32; 3] {
        const SQUASH: f64 = SEMI_MINOR_AXIS * SEMI_MINOR_AXIS / (SEMI_MAJOR_AXIS * SEMI_MAJOR_AXIS);
        let (longitude, latitude) = (self.longitude.plus(east), self.latitude.plus(north));
        let height = self.height + up;
        let radius = SEMI_MAJOR_AXIS / (1.0 - (1.0 - SQUASH) * latitude.sin * latitude.sin).sqrt();
        let from_axis = (radius + height) * latitude.cos;
        [
            (from_axis * longitude.cos - self.origin.x) as f32,
            (from_axis * longitude.sin - self.origin.y) as f32,
            ((radius * SQUASH + height) * latitude.sin - self.origin.z) as f32,
        ]
    }
}

#[derive(Clone, Copy)]
struct Angle {
    sin: f64,
    cos: f64,
}

impl Angle {
    /// Up to this many radians, about 300 km, the series are within 0.15 mm on the ground.
    const SMALL: f64 = 0.05;

    fn new(radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        Self { sin, cos }
    }

    #[inline]
    fn plus(self, radians: f64) -> Self {
        let square = radians * radians;
        let step = if square < Self::SMALL * Self::SMALL {
            Self {
                sin: radians * (1.0 - square * (1.0 / 6.0 - square * (1.0 / 120.0))),
                cos: 1.0 - square * (0.5 - square * (1.0 / 24.0)),
            }
        } else {
            Self::new(radians)
        };
        Self {
            sin: self.sin * step.cos + self.cos * step.sin,
            cos: self.cos * step.cos - self.sin * step.sin,
        }
    }
}
