//! A spot on the WGS 84 ellipsoid, with east, north and up as its local axes.

use glam::{DMat4, DVec3};

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

#[derive(Clone, Copy)]
pub struct Place {
    /// Degrees.
    pub longitude: f64,
    pub latitude: f64,
    /// Metres above the ellipsoid.
    pub height: f64,
}

impl Place {
    /// Every ECEF coordinate is millions of metres here, and no two axes line up.
    pub const SOMEWHERE: Self = Self { longitude: 131.3, latitude: -37.7, height: 120.0 };

    pub fn ecef_from_local(self) -> DMat4 {
        let (sin_lon, cos_lon) = self.longitude.to_radians().sin_cos();
        let (sin_lat, cos_lat) = self.latitude.to_radians().sin_cos();
        let east = DVec3::new(-sin_lon, cos_lon, 0.0);
        let up = DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat);
        let radius = self.prime_vertical_radius();
        let origin = up * (radius + self.height) - DVec3::Z * ECCENTRICITY_SQUARED * radius * up.z;
        let [x, y, z] = [east, up.cross(east), up].map(|axis| axis.extend(0.0));
        DMat4::from_cols(x, y, z, origin.extend(1.0))
    }

    /// A short local offset, in degrees east, degrees north and metres up.
    pub fn geodetic_offset(self, local: DVec3) -> DVec3 {
        let radius = self.prime_vertical_radius();
        let meridian = radius.powi(3) * (1.0 - ECCENTRICITY_SQUARED) / EQUATORIAL_RADIUS.powi(2);
        let east = local.x / ((radius + self.height) * self.latitude.to_radians().cos());
        DVec3::new(east.to_degrees(), (local.y / (meridian + self.height)).to_degrees(), local.z)
    }

    fn prime_vertical_radius(self) -> f64 {
        let sin_lat = self.latitude.to_radians().sin();
        EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt()
    }
}
