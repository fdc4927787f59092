//! Cuts the scene open.

use glam::{DMat3, DVec3};

use crate::geo::Obb;

/// What is left of the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Section {
    /// What lies behind it: the normal points at what is cut away.
    Plane { point: DVec3, normal: DVec3 },
    /// What lies inside.
    Box(Obb),
}

impl Section {
    /// Six planes, as the factors of an offset from `eye` and a constant. A point is cut away if it
    /// makes any of them positive.
    pub fn planes(&self, eye: DVec3) -> [[f32; 4]; 6] {
        let plane = |point: DVec3, normal: DVec3| {
            normal.extend(normal.dot(eye - point)).as_vec4().to_array()
        };
        match *self {
            Self::Plane { point, normal } => [plane(point, normal); 6],
            Self::Box(Obb { center, axes, half_size }) => std::array::from_fn(|face| {
                let normal = DMat3::col(&axes, face / 2) * [1.0, -1.0][face % 2];
                plane(center + normal * half_size[face / 2], normal)
            }),
        }
    }

    /// Whether it certainly leaves nothing of a box.
    pub fn removes(&self, bounds: &Obb) -> bool {
        self.planes(bounds.center).into_iter().any(|[x, y, z, beyond]| {
            f64::from(beyond) > bounds.reach(glam::Vec3::new(x, y, z).as_dvec3())
        })
    }
}
