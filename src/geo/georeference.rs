//! From coordinates in any system, with their own kind of height, to Earth-centred metres.

use glam::{DMat3, DMat4, DVec3, Vec3};

use super::neighbourhood::Neighbourhood;
use super::{Crs, Geodetic, Obb, geoid_height};

#[derive(Clone, Debug)]
pub struct Georeference {
    pub crs: Crs,
    pub metres_per_height_unit: f64,
    /// Heights are above sea level, and are raised to the ellipsoid.
    pub geoid: bool,
}

impl Georeference {
    /// Not finite where the projection is not defined.
    pub fn geodetic(&self, stored: DVec3) -> Geodetic {
        let [longitude, latitude] =
            self.crs.to_wgs84(stored.truncate()).map_or([f64::NAN; 2], Into::into);
        let height = stored.z * self.metres_per_height_unit + self.sea_level(longitude, latitude);
        Geodetic { longitude, latitude, height }
    }

    #[inline]
    fn sea_level(&self, longitude: f64, latitude: f64) -> f64 {
        if self.geoid { geoid_height(longitude, latitude) } else { 0.0 }
    }

    pub fn to_ecef(&self, stored: DVec3) -> DVec3 {
        self.geodetic(stored).to_ecef()
    }

    /// Where one unit along each axis of a projected system leads from a point.
    pub fn ecef_from_steps(&self, stored: DVec3) -> DMat3 {
        let [x, y, z] = DVec3::AXES
            .map(|step| (self.to_ecef(stored + step) - self.to_ecef(stored - step)) / 2.0);
        DMat3::from_cols(x, y, z)
    }

    /// The box around a box of a projected system, which the Earth's curve bends.
    pub fn obb(&self, stored: &Obb) -> Obb {
        let ecef_from_steps = self.ecef_from_steps(stored.center);
        let straight = Obb::from_half_axes(
            self.to_ecef(stored.center),
            stored.half_axes().map(|axis| ecef_from_steps * axis),
        );
        let lattice =
            (0..27).map(|n| DVec3::new((n % 3).into(), (n / 3 % 3).into(), (n / 9).into()) - 1.0);
        let points =
            lattice.map(|at| self.to_ecef(stored.center + stored.axes * (at * stored.half_size)));
        Obb::around(straight.axes, points).unwrap_or(straight)
    }

    /// Turns offsets from `origin`, each times `scale`, into Earth-centred offsets in metres, and
    /// returns `ecef_from_mesh`.
    pub fn place(&self, origin: DVec3, scale: DVec3, positions: &mut [Vec3]) -> DMat4 {
        let start = self.geodetic(origin);
        let near = Neighbourhood::new(start);
        if self.crs.is_wgs84() {
            let degree = 1f64.to_radians();
            let scale = scale * DVec3::new(degree, degree, self.metres_per_height_unit);
            let own_level = self.sea_level(start.longitude, start.latitude);
            for position in positions {
                let DVec3 { x, y, z } = position.as_dvec3() * scale;
                let rise = self.sea_level(start.longitude + x, start.latitude + y) - own_level;
                *position = near.ecef_offset([x, y, z + rise]).into();
            }
        } else {
            for position in positions {
                let place = self.geodetic(origin + position.as_dvec3() * scale);
                let step = [
                    place.longitude - start.longitude,
                    place.latitude - start.latitude,
                    place.height - start.height,
                ];
                *position = near.ecef_offset(step).into();
            }
        }
        DMat4::from_translation(start.to_ecef())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn feet_above_sea_level_in_a_state_plane() {
        let foot = 1200.0 / 3937.0;
        let reference = Georeference {
            crs: Crs::from_code(2263).unwrap(),
            metres_per_height_unit: foot,
            geoid: true,
        };
        // The system's own origin is 74° W, 40°10′ N.
        let origin = DVec3::new(984_250.0, 0.0, 100.0);
        let mut expected = Geodetic::from_degrees(-74.0, 40.0 + 1.0 / 6.0, 100.0 * foot);
        expected.height += geoid_height(expected.longitude, expected.latitude);
        assert!(reference.to_ecef(origin).distance(expected.to_ecef()) < 2.0);
        assert!((reference.geodetic(origin).height - expected.height).abs() < 0.001);

        let stored =
            Obb { center: origin, axes: DMat3::IDENTITY, half_size: DVec3::new(3e5, 3e5, 10.0) };
        let inside = reference.to_ecef(origin + DVec3::new(2e5, -1e5, 5.0));
        assert_eq!(reference.obb(&stored).distance(inside), 0.0);
    }

    #[test]
    fn offsets_land_where_whole_coordinates_do() {
        for (code, origin, scale) in
            [(4326, DVec3::new(8.0, 47.0, 400.0), 1e-5), (25832, DVec3::new(5e5, 52e5, 400.0), 1.0)]
        {
            let reference = Georeference {
                crs: Crs::from_code(code).unwrap(),
                metres_per_height_unit: 1.0,
                geoid: true,
            };
            let (offset, scale) = (Vec3::new(2000.0, -3000.0, 50.0), DVec3::new(scale, scale, 1.0));
            let mut positions = [offset];
            let placed = reference
                .place(origin, scale, &mut positions)
                .transform_point3(positions[0].as_dvec3());
            assert!(placed.distance(reference.to_ecef(origin + offset.as_dvec3() * scale)) < 0.001);
        }
    }
}
