//! Merges small meshes that look alike, since a building model has thousands in one patch.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec3, Mat3};

use crate::scene::{FeatureIds, Material, Mesh, Part, TextureUse, Topology};

/// A batch keeps to what 16-bit indices reach.
const VERTICES: usize = u16::MAX as usize;

#[derive(Default)]
pub struct Batches {
    batches: Vec<Batch>,
    /// The batches that still have room.
    open: HashMap<Key, Vec<usize>>,
}

/// Meshes with the same key differ at most in a few flags of their materials.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    topology: Topology,
    attributes: [bool; 6],
    color: [u32; 4],
    textures: [Option<usize>; 2],
}

struct Batch {
    mesh: Mesh,
    material: Material,
    origin: DVec3,
}

impl Batches {
    pub fn add(&mut self, mesh: &Mesh, material: &Material, dataset_from_mesh: &DMat4) {
        let open = self.open.entry(Key::of(mesh, material)).or_default();
        open.retain(|&at| self.batches[at].mesh.positions.len() + mesh.positions.len() <= VERTICES);
        let alike = open.iter().copied().find(|&at| self.batches[at].material == *material);
        let at = alike.unwrap_or_else(|| {
            let mut placed =
                mesh.positions.iter().map(|it| dataset_from_mesh.transform_point3(it.as_dvec3()));
            self.batches.push(Batch {
                mesh: Mesh { topology: mesh.topology, ..Mesh::default() },
                material: material.clone(),
                origin: placed.find(|point| point.is_finite()).unwrap_or_default(),
            });
            open.push(self.batches.len() - 1);
            self.batches.len() - 1
        });
        self.batches[at].append(mesh, dataset_from_mesh);
    }

    pub fn finish(self) -> impl Iterator<Item = Part> {
        let part = |it: Batch| Part::new(it.mesh, it.material, DMat4::from_translation(it.origin));
        self.batches.into_iter().map(part)
    }
}

impl Key {
    fn of(mesh: &Mesh, material: &Material) -> Self {
        let address = |used: &TextureUse| Arc::as_ptr(&used.texture).addr();
        Self {
            topology: mesh.topology,
            attributes: [
                mesh.normals.is_empty(),
                mesh.colors.is_empty(),
                mesh.uvs.is_empty(),
                mesh.uv_regions.is_empty(),
                mesh.overlay_uvs.is_empty(),
                mesh.features == FeatureIds::None,
            ],
            color: material.base_color.to_array().map(f32::to_bits),
            textures: [
                material.texture.as_ref().map(address),
                material.overlay.as_ref().map(|(_, used)| address(used)),
            ],
        }
    }
}

impl Batch {
    fn append(&mut self, mesh: &Mesh, dataset_from_mesh: &DMat4) {
        let all = &mut self.mesh;
        let first = all.positions.len() as u32;
        let placed =
            mesh.positions.iter().map(|it| dataset_from_mesh.transform_point3(it.as_dvec3()));
        all.positions.extend(placed.map(|point| (point - self.origin).as_vec3()));
        let axes = DMat3::from_mat4(*dataset_from_mesh).as_mat3();
        let for_normals = axes.inverse().transpose();
        all.normals.extend(mesh.normals.iter().map(|&it| (for_normals * it).normalize_or_zero()));
        all.colors.extend(&mesh.colors);
        all.uvs.extend(&mesh.uvs);
        all.uv_regions.extend(&mesh.uv_regions);
        all.overlay_uvs.extend(&mesh.overlay_uvs);
        match (&mut all.features, &mesh.features) {
            (FeatureIds::PerVertex(all), FeatureIds::PerVertex(ids)) => all.extend(ids),
            (none, ids) => *none = ids.clone(),
        }
        if mesh.topology == Topology::Points {
            return;
        }
        let indices = all.indices.get_or_insert_default();
        let start = indices.len();
        match &mesh.indices {
            Some(own) => indices.extend(own.iter().map(|index| first + index)),
            None => {
                indices.extend((first..).take(mesh.primitive_count() * mesh.topology.corners()))
            }
        }
        if mesh.topology == Topology::Triangles && axes.determinant() < 0.0 {
            reverse(&mut indices[start..]);
        }
    }
}

/// Brings the normals and the winding in line with positions that went through `axes`.
pub fn turn(mesh: &mut Mesh, axes: Mat3) {
    let for_normals = axes.inverse().transpose();
    mesh.normals.iter_mut().for_each(|it| *it = (for_normals * *it).normalize_or_zero());
    if mesh.topology == Topology::Triangles && axes.determinant() < 0.0 {
        let count = mesh.positions.len() as u32;
        reverse(mesh.indices.get_or_insert_with(|| (0..count).collect()));
    }
}

fn reverse(triangles: &mut [u32]) {
    triangles.as_chunks_mut::<3>().0.iter_mut().for_each(|triangle| triangle.swap(1, 2));
}
