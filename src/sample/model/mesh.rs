//! Indexed triangles, anticlockwise from outside.

use glam::{DVec3, Vec2, Vec3};

use super::Feature;
use crate::sample::plan::{Record, land};

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    /// From the mesh's origin, along the axes of the city's frame.
    pub position: Vec3,
    pub normal: Vec3,
    /// From the top left of the texture.
    pub uv: Vec2,
    /// sRGB, from 0 to 1.
    pub color: Vec3,
}

pub struct Mesh {
    /// In the city's frame.
    pub origin: DVec3,
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    /// The vertices and triangles that belong to finished features.
    finished: (usize, usize),
}

impl Mesh {
    pub(super) fn new(origin: DVec3) -> Self {
        Self { origin, vertices: Vec::new(), triangles: Vec::new(), finished: (0, 0) }
    }

    /// The vertex position of a point of the plan.
    pub(super) fn position(&self, at: Vec2, height: f32) -> Vec3 {
        (land::place(at, height) - self.origin).as_vec3()
    }

    pub(super) fn next_index(&self) -> u32 {
        self.vertices.len() as u32
    }

    pub(super) fn add_quad(&mut self, [a, b, c, d]: [u32; 4]) {
        self.triangles.extend([[a, b, c], [a, c, d]]);
    }

    /// Adds a flat convex face, from the position, uv and colour of each corner.
    pub(super) fn add_face(&mut self, corners: &[(Vec3, Vec2, Vec3)]) {
        let [(a, ..), (b, ..), (c, ..), ..] = *corners else { return };
        let normal = (b - a).cross(c - a).normalize_or(Vec3::Z);
        let first = self.next_index();
        let vertex = |&(position, uv, color)| Vertex { position, normal, uv, color };
        self.vertices.extend(corners.iter().map(vertex));
        let fan = (first + 2..self.next_index()).map(|index| [first, index - 1, index]);
        self.triangles.extend(fan);
    }

    /// Makes a feature of all that has been added since the last one.
    pub(super) fn end_feature(&mut self, record: Record) -> Feature {
        let end = (self.vertices.len(), self.triangles.len());
        let start = std::mem::replace(&mut self.finished, end);
        Feature { record, vertices: start.0..end.0, triangles: start.1..end.1 }
    }
}
