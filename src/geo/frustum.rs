//! What a camera can see.

use glam::DVec3;

use super::{Camera, Volume};

/// The planes that a volume straddles, one bit each. Its contents need testing against no others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlaneMask(u8);

impl PlaneMask {
    pub const ALL: Self = Self(0b1_1111);
}

/// The four sides and the front, all through the eye.
#[derive(Clone, Debug)]
pub struct Frustum {
    eye: DVec3,
    inward_normals: [DVec3; 5],
}

impl Frustum {
    pub fn new(camera: &Camera) -> Self {
        let half = camera.half_extent();
        let world_from_view = camera.world_from_view();
        let in_view = [
            DVec3::new(1.0, 0.0, -half.x),
            DVec3::new(-1.0, 0.0, -half.x),
            DVec3::new(0.0, 1.0, -half.y),
            DVec3::new(0.0, -1.0, -half.y),
            DVec3::NEG_Z,
        ];
        Self { eye: camera.eye, inward_normals: in_view.map(|n| world_from_view * n.normalize()) }
    }

    /// The planes of `planes` that the volume straddles, or `None` if it is out of view.
    #[inline]
    pub fn test(&self, volume: &Volume, planes: PlaneMask) -> Option<PlaneMask> {
        let offset = volume.center() - self.eye;
        let mut straddled = 0;
        for (bit, &normal) in self.inward_normals.iter().enumerate() {
            if planes.0 >> bit & 1 == 1 {
                let (inside_by, reach) = (offset.dot(normal), volume.reach(normal));
                if inside_by < -reach {
                    return None;
                }
                straddled |= u8::from(inside_by < reach) << bit;
            }
        }
        Some(PlaneMask(straddled))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::Sphere;

    #[test]
    fn spheres_inside_across_and_outside() {
        let frustum = Frustum::new(&Camera {
            eye: DVec3::ZERO,
            target: DVec3::Y,
            up: DVec3::Z,
            fov_y: 90f64.to_radians(),
            size: glam::UVec2::splat(100),
        });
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
