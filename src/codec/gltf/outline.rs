//! CESIUM_primitive_outline: the edges of a primitive that its author wants drawn.

use glam::Vec4;

use super::Gltf;
use super::vertices::Vertices;
use crate::scene::{Alpha, FeatureIds, Material, Mesh, Part, Problem, Result, Topology};

/// Nearly black, in linear light.
const GREY: f32 = 0.03;

/// Lines between the pairs of vertices that an accessor lists. They belong to the surface's features.
pub fn read(gltf: &Gltf, accessor: usize, vertices: &Vertices, surface: &Part) -> Result<Part> {
    let stored = gltf.accessor(accessor)?;
    Mesh::afford(stored.count(), 0)?;
    let ends: Option<Vec<usize>> =
        stored.integers().into_iter().map(|it| vertices.kept_index(it)).collect();
    let ends =
        ends.ok_or_else(|| Problem::malformed("an outline names a vertex that its mesh lacks"))?;
    let features = match &surface.mesh.features {
        FeatureIds::PerVertex(ids) if !ids.is_empty() => {
            FeatureIds::PerVertex(ends.iter().map(|&end| ids[end]).collect())
        }
        FeatureIds::VertexIndex => {
            FeatureIds::PerVertex(ends.iter().map(|&end| end as u32).collect())
        }
        FeatureIds::PerVertex(_) | FeatureIds::None => FeatureIds::None,
    };
    let positions = ends.iter().map(|&end| surface.mesh.positions[end]).collect();
    let mesh = Mesh { topology: Topology::Lines, positions, features, ..Mesh::default() };
    // The outline of glass is as faint as the glass.
    let alpha = if surface.material.alpha == Alpha::Blend { Alpha::Blend } else { Alpha::Opaque };
    let base_color = Vec4::splat(GREY).with_w(surface.material.base_color.w);
    let material =
        Material { base_color, alpha, unlit: true, is_outline: true, ..Material::default() };
    Ok(Part { mesh: mesh.into(), material, ..surface.clone() })
}
