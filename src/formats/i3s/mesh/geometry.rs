//! A node's vertices, between decoding and their place in the world.

use glam::{DMat4, DVec3, Vec3};

use super::super::placement::Placement;
use crate::scene::Mesh;

/// Which of the optional attributes are worth decoding.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub normals: bool,
    pub uvs: bool,
    pub features: bool,
}

pub struct Geometry {
    /// Validated. Until it is placed, positions are offsets in the layer's coordinates.
    pub mesh: Mesh,
    /// Multiplies the positions.
    pub position_scale: DVec3,
    pub feature_count: u32,
}

impl Geometry {
    /// Converts the mesh to metres about its origin, and returns `world_from_mesh`.
    pub fn place(&mut self, placement: &Placement, origin: DVec3) -> DMat4 {
        let mesh = &mut self.mesh;
        let world_from_mesh =
            placement.place_positions(origin, self.position_scale, &mut mesh.positions);
        placement.place_normals(origin, &mesh.positions, &mut mesh.normals);
        if !normals_follow_faces(mesh) {
            mesh.normals = Vec::new();
        }
        world_from_mesh
    }
}

/// Colours from bytes with or without alpha; none if they would change nothing.
pub fn colors(bytes: &[u8], components: usize) -> Vec<[u8; 4]> {
    let is_white = |run: &[u8]| run == &[u8::MAX; 256][..run.len()];
    if bytes.chunks(256).all(is_white) {
        return Vec::new();
    }
    match components {
        3 => bytes.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, u8::MAX]).collect(),
        4 => bytes.as_chunks().0.to_vec(),
        _ => Vec::new(),
    }
}

/// Exporters write normals that are zero, or in another frame than they declare. Good ones lie
/// near their triangle's own, which a sample of the triangles is enough to tell.
fn normals_follow_faces(mesh: &Mesh) -> bool {
    const SAMPLES: usize = 128;
    const LEAST_COSINE: f32 = 0.8;
    if mesh.normals.is_empty() {
        return false;
    }
    let triangles = mesh.primitive_count();
    let (mut tested, mut agreeing) = (0, 0);
    for triangle in (0..triangles).step_by(triangles.div_ceil(SAMPLES).max(1)) {
        let corners = [0, 1, 2].map(|corner| triangle * 3 + corner);
        let corners = corners.map(|at| mesh.indices.as_ref().map_or(at, |list| list[at] as usize));
        let [a, b, c] = corners.map(|vertex| mesh.positions[vertex]);
        let Some(face) = (b - a).cross(c - a).try_normalize() else { continue };
        let stored: Vec3 = corners.iter().map(|&vertex| mesh.normals[vertex]).sum();
        tested += 1;
        agreeing += usize::from(stored.normalize_or_zero().dot(face) > LEAST_COSINE);
    }
    agreeing * 4 > tested * 3
}
