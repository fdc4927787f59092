//! Writes out the points of an indexed or instanced mesh.

use glam::Affine3A;

use crate::scene::{FeatureIds, Instance, Mesh, NO_FEATURE, Topology};

/// Points are drawn as instances of a square, so they cannot be indexed or instanced themselves.
/// Gives the plain list of points that such a mesh stands for.
pub fn plain_points(mesh: &Mesh, instances: Option<&[Instance]>) -> Mesh {
    let alone =
        [Instance { part_from_mesh: Affine3A::IDENTITY, color: [255; 4], feature: NO_FEATURE }];
    let vertices =
        mesh.indices.clone().unwrap_or_else(|| (0..mesh.positions.len() as u32).collect());
    let mut points = Mesh { topology: Topology::Points, ..Mesh::default() };
    let mut features = Vec::new();
    for instance in instances.unwrap_or(&alone) {
        for &vertex in &vertices {
            let index = vertex as usize;
            points.positions.push(instance.part_from_mesh.transform_point3(mesh.positions[index]));
            points.normals.extend(
                mesh.normals.get(index).map(|&n| instance.part_from_mesh.transform_vector3(n)),
            );
            let color = mesh.colors.get(index).copied().unwrap_or([255; 4]);
            points.colors.push(
                [0, 1, 2, 3]
                    .map(|c| (u16::from(color[c]) * u16::from(instance.color[c]) / 255) as u8),
            );
            features.push(match &mesh.features {
                _ if instance.feature != NO_FEATURE => instance.feature,
                FeatureIds::PerVertex(ids) => ids.get(index).copied().unwrap_or(instance.feature),
                FeatureIds::VertexIndex => vertex,
                FeatureIds::None => instance.feature,
            });
        }
    }
    Mesh { features: FeatureIds::PerVertex(features), ..points }
}
