//! The WGS 84 ellipsoid, and which way is up.

use glam::{DMat3, DMat4, DVec3};

pub const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
pub const SEMI_MINOR_AXIS: f64 = 6_356_752.314_245_179;
const ECCENTRICITY_SQUARED: f64 =
    1.0 - (SEMI_MINOR_AXIS * SEMI_MINOR_AXIS) / (SEMI_MAJOR_AXIS * SEMI_MAJOR_AXIS);

/// A place: angles in radians, height in metres above the ellipsoid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geodetic {
    pub longitude: f64,
    pub latitude: f64,
    pub height: f64,
}

impl Geodetic {
    pub fn from_degrees(longitude: f64, latitude: f64, height: f64) -> Self {
        Self { longitude: longitude.to_radians(), latitude: latitude.to_radians(), height }
    }

    /// Bowring's iteration; three rounds are exact to a micrometre from the mantle to orbit.
    pub fn from_ecef(ecef: DVec3) -> Self {
        let (a, b) = (SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS);
        let from_axis = ecef.x.hypot(ecef.y);
        let mut reduced = (a * ecef.z).atan2(b * from_axis);
        let mut latitude = reduced;
        for _ in 0..3 {
            let (sin, cos) = reduced.sin_cos();
            let rise = ecef.z + (a * a - b * b) / b * sin.powi(3);
            let run = from_axis - ECCENTRICITY_SQUARED * a * cos.powi(3);
            latitude = rise.atan2(run.max(0.0));
            reduced = (b * latitude.sin()).atan2(a * latitude.cos());
        }
        let (sin, cos) = latitude.sin_cos();
        let height =
            from_axis * cos + ecef.z * sin - a * (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
        Self { longitude: ecef.y.atan2(ecef.x), latitude, height }
    }

    pub fn to_ecef(self) -> DVec3 {
        let up = self.up();
        let normal_radius = SEMI_MAJOR_AXIS / (1.0 - ECCENTRICITY_SQUARED * up.z * up.z).sqrt();
        let across = normal_radius + self.height;
        up * DVec3::new(across, across, normal_radius * (1.0 - ECCENTRICITY_SQUARED) + self.height)
    }

    pub fn up(self) -> DVec3 {
        let (sin_lon, cos_lon) = self.longitude.sin_cos();
        let (sin_lat, cos_lat) = self.latitude.sin_cos();
        DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    }

    /// East, north and up, as columns.
    pub fn enu_axes(self) -> DMat3 {
        let up = self.up();
        let east = DVec3::new(-self.longitude.sin(), self.longitude.cos(), 0.0);
        DMat3::from_cols(east, up.cross(east), up)
    }

    pub fn ecef_from_enu(self) -> DMat4 {
        DMat4::from_translation(self.to_ecef()) * DMat4::from_mat3(self.enu_axes())
    }
}

/// What world coordinates mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// Earth-centred WGS 84 metres.
    Ecef,
    /// Metres with z up and no place on Earth.
    Local,
}

impl Frame {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ecef => "ecef",
            Self::Local => "local",
        }
    }

    /// East, north and up at a point, as columns.
    pub fn enu_axes(self, point: DVec3) -> DMat3 {
        match self {
            Self::Ecef => Geodetic::from_ecef(point).enu_axes(),
            Self::Local => DMat3::IDENTITY,
        }
    }

    pub fn up(self, point: DVec3) -> DVec3 {
        self.enu_axes(point).z_axis
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_of_the_ellipsoid() {
        let on_equator = Geodetic::from_degrees(90.0, 0.0, 10.0).to_ecef();
        assert!(on_equator.distance(DVec3::Y * 6_378_147.0) < 1e-6);
        let pole = Geodetic::from_degrees(0.0, 90.0, 0.0).to_ecef();
        assert!(pole.distance(DVec3::Z * 6_356_752.314_245) < 1e-6);
    }

    #[test]
    fn places_survive_a_round_trip() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let place = Geodetic::from_degrees(
                random.f64() * 360.0 - 180.0,
                random.f64() * 180.0 - 90.0,
                random.f64().powi(6) * 4e7 - 1e5,
            );
            let back = Geodetic::from_ecef(place.to_ecef());
            assert!((back.height - place.height).abs() < 1e-6, "{place:?} became {back:?}");
            assert!(back.to_ecef().distance(place.to_ecef()) < 1e-6);
        }
    }
}
