//! Triangles in a z-up frame, in metres.

use glam::{Vec2, Vec3};

/// Three vertices for each triangle.
#[derive(Clone, Default)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    /// Empty, or one for each vertex.
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
}

impl Mesh {
    /// Reaches `right` and `up` from its centre. Seen from the front, a texture is upright.
    pub fn quad(center: Vec3, right: Vec3, up: Vec3) -> Self {
        let uvs = vec![Vec2::ZERO, Vec2::Y, Vec2::ONE, Vec2::ZERO, Vec2::ONE, Vec2::X];
        let position = |uv: &Vec2| center + right * (2.0 * uv.x - 1.0) + up * (1.0 - 2.0 * uv.y);
        Self { positions: uvs.iter().map(position).collect(), normals: Vec::new(), uvs }
    }

    /// A level square that faces up.
    pub fn square(center: [f32; 3], half_side: f32) -> Self {
        Self::quad(center.into(), Vec3::X * half_side, Vec3::Y * half_side)
    }

    /// A box with normals.
    pub fn cuboid(center: [f32; 3], half_size: [f32; 3]) -> Self {
        let (mut mesh, half) = (Self::default(), Vec3::from(half_size));
        for (right, up) in [(Vec3::X, Vec3::Y), (Vec3::Y, Vec3::Z), (Vec3::Z, Vec3::X)] {
            for right in [right, -right] {
                let normal = right.cross(up);
                let face = Self::quad(Vec3::from(center) + normal * half, right * half, up * half);
                mesh.positions.extend(face.positions);
                mesh.uvs.extend(face.uvs);
                mesh.normals.extend([normal; 6]);
            }
        }
        mesh
    }

    pub fn repeating_texture(mut self, times: f32) -> Self {
        self.uvs.iter_mut().for_each(|uv| *uv *= times);
        self
    }
}

/// The least and the greatest corner.
pub fn bounds(points: &[Vec3]) -> (Vec3, Vec3) {
    points.iter().fold((Vec3::MAX, Vec3::MIN), |(min, max), &it| (min.min(it), max.max(it)))
}
