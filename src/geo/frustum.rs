//! What a camera can see.

use glam::{DVec2, DVec3};

use super::{Camera, DepthRange, Volume};

/// The planes that a volume straddles, one bit each. Its contents need testing against no others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlaneMask(u16);

impl PlaneMask {
    pub const ALL: Self = Self(u16::MAX);
}

/// The space on the inner side of a few planes.
#[derive(Clone, Debug, PartialEq)]
pub struct Frustum {
    eye: DVec3,
    planes: Vec<Plane>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Plane {
    /// Of length 1.
    inward: DVec3,
    /// How far inside it the eye is.
    eye_inside_by: f64,
}

impl Plane {
    /// An offset from the eye is inside if `offset · inward + constant` is positive.
    fn new(inward: DVec3, constant: f64) -> Option<Self> {
        let length = inward.length();
        (length > 1e-9).then(|| Self { inward: inward / length, eye_inside_by: constant / length })
    }

    #[inline]
    fn inside_by(&self, offset: DVec3) -> f64 {
        offset.dot(self.inward) + self.eye_inside_by
    }
}

impl Frustum {
    /// The four sides, and the ends beyond which nothing appears.
    pub fn new(camera: &Camera) -> Self {
        let (half, distance) = (camera.half_extent(), camera.apparent_distance());
        let world_from_view = camera.world_from_view();
        let sides =
            [(DVec2::X, half.x), (-DVec2::X, half.x), (DVec2::Y, half.y), (-DVec2::Y, half.y)];
        let sides = sides.map(|(side, half)| {
            Plane::new(
                world_from_view * side.extend(-half * distance.per_metre),
                half * distance.at_eye,
            )
        });
        let DepthRange { near, far } = camera.depth_limits();
        let backward = world_from_view.z_axis;
        let ends =
            [Plane::new(-backward, -near), Plane::new(backward, far).filter(|_| far.is_finite())];
        let planes = sides.into_iter().chain(ends).flatten();
        Self { eye: camera.eye, planes: planes.collect() }
    }

    /// All that could shade what lies inside, above a floor through `floor`: the frustum cut off
    /// there, and swept without end towards the sun.
    pub fn swept(&self, towards_sun: DVec3, floor: DVec3, up: DVec3) -> Self {
        let floor = Plane::new(up, up.dot(self.eye - floor));
        let all = self.planes.iter().copied().chain(floor);
        let (kept, crossed): (Vec<_>, Vec<_>) =
            all.partition(|it| it.inward.dot(towards_sun) >= 0.0);
        // Where a kept plane meets one that the sweep crosses, their edge sweeps out a new plane.
        let pairs = kept.iter().flat_map(|a| crossed.iter().map(move |b| (a, b)));
        let from_edges = pairs.filter_map(|(a, b)| {
            let (of_a, of_b) = (-b.inward.dot(towards_sun), a.inward.dot(towards_sun));
            Plane::new(
                a.inward * of_a + b.inward * of_b,
                a.eye_inside_by * of_a + b.eye_inside_by * of_b,
            )
        });
        let planes = kept.iter().copied().chain(from_edges).take(u16::BITS as usize);
        Self { eye: self.eye, planes: planes.collect() }
    }

    /// The planes of `planes` that the volume straddles, or `None` if it is out of view.
    #[inline]
    pub fn test(&self, volume: &Volume, planes: PlaneMask) -> Option<PlaneMask> {
        if planes.0 == 0 {
            return Some(planes);
        }
        let offset = volume.center() - self.eye;
        let mut straddled = 0;
        for (bit, plane) in self.planes.iter().enumerate() {
            if planes.0 >> bit & 1 == 1 {
                let (inside_by, reach) = (plane.inside_by(offset), volume.reach(plane.inward));
                if inside_by < -reach {
                    return None;
                }
                straddled |= u16::from(inside_by < reach) << bit;
            }
        }
        Some(PlaneMask(straddled))
    }

    /// Whether the points all lie beyond one and the same plane.
    pub fn misses_all(&self, points: &[DVec3]) -> bool {
        self.planes
            .iter()
            .any(|plane| points.iter().all(|&at| plane.inside_by(at - self.eye) < 0.0))
    }

    /// The part of a straight line that is inside.
    pub fn clip(&self, [from, to]: [DVec3; 2]) -> Option<[DVec3; 2]> {
        let (mut first, mut last) = (0.0f64, 1.0f64);
        for plane in &self.planes {
            let [a, b] = [from, to].map(|end| plane.inside_by(end - self.eye));
            match (a < 0.0, b < 0.0) {
                (true, true) => return None,
                (true, false) => first = first.max(a / (a - b)),
                (false, true) => last = last.min(a / (a - b)),
                (false, false) => {}
            }
        }
        (first < last).then(|| [from.lerp(to, first), from.lerp(to, last)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::{Projection, Sphere};

    fn looking_north() -> Frustum {
        Frustum::new(&Camera {
            eye: DVec3::ZERO,
            target: DVec3::Y,
            up: DVec3::Z,
            projection: Projection::perspective(90.0),
            size: glam::UVec2::splat(100),
        })
    }

    #[test]
    fn a_line_that_passes_behind_the_eye_ends_at_the_edge_of_the_view() {
        let (ahead, behind) = (DVec3::new(0.0, 9.0, -2.0), DVec3::new(0.0, -9.0, -2.0));
        let [from, to] = looking_north().clip([ahead, behind]).unwrap();
        assert!(from == ahead && to.distance(DVec3::new(0.0, 2.0, -2.0)) < 1e-9);
        assert_eq!(looking_north().clip([behind, behind + DVec3::X]), None);
    }

    #[test]
    fn a_swept_frustum_holds_just_what_shades_the_view_above_the_floor() {
        let (towards_sun, floor) = (DVec3::new(1.0, 0.0, 1.0).normalize(), DVec3::Z * -2.0);
        let swept = looking_north().swept(towards_sun, floor, DVec3::Z);
        let holds = |x, y, z| !swept.misses_all(&[DVec3::new(x, y, z)]);
        assert!(holds(0.0, 10.0, 0.0) && holds(100.0, 10.0, 100.0));
        assert!(!holds(-100.0, 10.0, 100.0), "its shadow falls far to the west");
        assert!(!holds(100.0, -10.0, 100.0), "its shadow falls behind the eye");
        assert!(!holds(15.0, 10.0, 0.0), "its shadow enters the view only under the floor");
    }

    #[test]
    fn spheres_inside_across_and_outside() {
        let frustum = looking_north();
        let test = |x, y| {
            let sphere = Sphere { center: DVec3::new(x, y, 0.0), radius: 1.0 };
            frustum.test(&Volume::Sphere(sphere), PlaneMask::ALL)
        };
        assert_eq!(test(0.0, 10.0), Some(PlaneMask(0)));
        assert_eq!(test(11.0, 10.0), Some(PlaneMask(0b10)));
        assert_eq!(test(12.0, 10.0), None);
        assert_eq!(test(0.0, -1.2), None);
    }
}
