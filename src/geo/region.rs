//! A bounding volume between two meridians, two parallels and two heights.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DMat3, DVec3};

use super::{Geodetic, Obb};

#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    obb: Obb,
    /// Longitudes, latitudes and heights. `east` is unwrapped, so never less than `west`.
    bounds: [f64; 6],
    /// Outward normals of the western and eastern planes; none past half the globe.
    meridian_normals: Option<[DVec3; 2]>,
    /// A point and outward normal for the southern and northern planes.
    parallel_planes: [(DVec3, DVec3); 2],
}

impl Region {
    /// From west, south, east, north (radians), least and greatest height. An `east` less than
    /// `west` crosses the antimeridian.
    pub fn new([west, south, east, north, low, high]: [f64; 6]) -> Self {
        let width = if east < west { (east - west).rem_euclid(TAU) } else { east - west }.min(TAU);
        let east = west + width;
        let [south, north] =
            [south.min(north), south.max(north)].map(|angle| angle.clamp(-FRAC_PI_2, FRAC_PI_2));
        let (low, high) = (low.min(high), low.max(high));
        let middle = west + width / 2.0;
        let at = |longitude, latitude, height| Geodetic { longitude, latitude, height };

        // Along the middle's own axes, the extremes lie at these few places.
        let narrow = width <= PI;
        let quarter = (width / 2.0).min(FRAC_PI_2);
        let longitudes = [west, middle - quarter, middle, middle + quarter, east];
        let center_latitude = if narrow { (south + north) / 2.0 } else { 0.0 };
        let latitudes = [south, north, center_latitude, 0.0]
            .into_iter()
            .chain([center_latitude - FRAC_PI_2, center_latitude + FRAC_PI_2])
            .map(|latitude| latitude.max(south).min(north));
        let extremes = latitudes.flat_map(|latitude| {
            longitudes.into_iter().flat_map(move |longitude| {
                [low, high].map(|height| at(longitude, latitude, height).to_ecef())
            })
        });
        let obb = Obb::around(at(middle, center_latitude, 0.0).enu_axes(), extremes)
            .unwrap_or(Obb { center: DVec3::NAN, axes: DMat3::IDENTITY, half_size: DVec3::NAN });

        // A parallel curves towards its pole, so the plane touches it where it lies furthest out.
        let parallel_plane = |latitude: f64, outward: f64| {
            let touching = if latitude * outward > 0.0 { east } else { middle };
            let normal = at(middle, latitude, 0.0).enu_axes().y_axis * outward;
            let [a, b] = [low, high].map(|height| at(touching, latitude, height).to_ecef());
            (if a.dot(normal) > b.dot(normal) { a } else { b }, normal)
        };
        let eastward = |longitude: f64| DVec3::new(-longitude.sin(), longitude.cos(), 0.0);
        Self {
            obb,
            bounds: [west, south, east, north, low, high],
            meridian_normals: narrow.then(|| [-eastward(west), eastward(east)]),
            parallel_planes: [parallel_plane(south, -1.0), parallel_plane(north, 1.0)],
        }
    }

    pub fn obb(&self) -> &Obb {
        &self.obb
    }

    /// West, south, east, north, least and greatest height; east may pass π.
    pub fn bounds(&self) -> [f64; 6] {
        self.bounds
    }

    /// The distance to the place that is nearest in longitude, latitude and height. Slower than
    /// [`Self::distance`], but right for a region of any size.
    pub fn distance_to_place(&self, place: Geodetic) -> f64 {
        let [west, south, east, north, low, high] = self.bounds;
        let middle = west.midpoint(east);
        let longitude = middle + (place.longitude - middle + PI).rem_euclid(TAU) - PI;
        let nearest = Geodetic {
            longitude: longitude.max(west).min(east),
            latitude: place.latitude.max(south).min(north),
            height: place.height.max(low).min(high),
        };
        let place = Geodetic { longitude, ..place };
        if nearest == place { 0.0 } else { nearest.to_ecef().distance(place.to_ecef()) }
    }

    /// The greater of two estimates: by side planes and heights, and by the fitted box.
    pub fn distance(&self, point: DVec3) -> f64 {
        let [.., low, high] = self.bounds;
        let height = approximate_height(point);
        let vertical = (height - high).max(low - height).max(0.0);
        let sideways = self.meridian_normals.map_or(0.0, |[west, east]| {
            let across = point.dot(west).max(point.dot(east)).max(0.0);
            let [south, north] = self.parallel_planes.map(|(on, normal)| (point - on).dot(normal));
            across * across + south.max(north).max(0.0).powi(2)
        });
        (sideways + vertical * vertical).sqrt().max(self.obb.distance(point))
    }
}

/// Height along the radius: within six parts in a million, and free of trigonometry.
fn approximate_height(point: DVec3) -> f64 {
    use super::{SEMI_MAJOR_AXIS as A, SEMI_MINOR_AXIS as B};
    let scaled = (point / DVec3::new(A, A, B)).length();
    if scaled > 0.0 { point.length() * (1.0 - 1.0 / scaled) } else { -B }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_in_a_region_is_at_distance_zero() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let size = random.f64().powi(3);
            let west = random.f64() * TAU - PI;
            let width = size * TAU;
            let south = (random.f64() - 0.5) * PI;
            let north = (south + size * PI * random.f64()).min(FRAC_PI_2);
            let east = (west + width + PI).rem_euclid(TAU) - PI;
            let region = Region::new([west, south, east, north, -50.0, 300.0]);
            for _ in 0..30 {
                let place = Geodetic {
                    longitude: west + width * random.f64(),
                    latitude: south + (north - south) * random.f64(),
                    height: random.f64() * 349.0 - 49.5,
                };
                let distance = region.distance(place.to_ecef());
                assert!(distance < 1e-3, "{distance} m from {place:?} to {:?}", region.bounds());
            }
        }
    }

    #[test]
    fn distance_above_and_beside() {
        let region = Region::new([0.0, 0.0, 1e-4, 1e-4, 0.0, 20.0]);
        let above = Geodetic { longitude: 5e-5, latitude: 5e-5, height: 120.0 };
        assert!((region.distance(above.to_ecef()) - 100.0).abs() < 0.01);
        let beside = Geodetic { longitude: 2e-4, latitude: 5e-5, height: 10.0 };
        assert!((region.distance(beside.to_ecef()) - 637.8).abs() < 0.1);
    }
}
