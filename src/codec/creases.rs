//! The lines that outline a surface: where it ends, and where it folds.

use std::hash::{BuildHasher, RandomState};

use glam::Vec3;

use crate::scene::{FeatureIds, Mesh, NO_FEATURE, Topology};

/// The cosine of 35°. Gentler folds are taken for the facets of a curved surface.
const LEAST_SMOOTH_COSINE: f32 = 0.819;
const VACANT: u32 = u32::MAX;

/// One triangle's share in an edge.
struct Side {
    /// The welded vertices, the lesser in the high half.
    ends: u64,
    /// The triangle's normal if it is wound from the lesser vertex to the greater, and else the
    /// reverse. So those of a flat surface oppose each other, however its triangles are wound.
    facing: Vec3,
}

/// The creases and boundaries of a validated triangle mesh. Each feature is outlined by itself, so
/// that it stays whole when its neighbours are hidden.
pub fn outline(mesh: &Mesh) -> Mesh {
    let mut sides = sides(mesh, &weld(mesh));
    sides.sort_unstable_by_key(|side| side.ends);
    let edges = sides.chunk_by(|a, b| a.ends == b.ends).filter(|edge| !is_smooth(edge));
    let ends = edges.flat_map(|edge| [edge[0].ends >> 32, edge[0].ends & u64::from(u32::MAX)]);
    let ends: Vec<usize> = ends.map(|vertex| vertex as usize).collect();
    Mesh {
        topology: Topology::Lines,
        positions: ends.iter().map(|&vertex| mesh.positions[vertex]).collect(),
        features: match &mesh.features {
            FeatureIds::PerVertex(ids) if !ids.is_empty() => {
                FeatureIds::PerVertex(ends.iter().map(|&vertex| ids[vertex]).collect())
            }
            _ => FeatureIds::None,
        },
        ..Mesh::default()
    }
}

/// For each vertex, the first that has the same position and feature.
fn weld(mesh: &Mesh) -> Vec<u32> {
    let features = match &mesh.features {
        FeatureIds::PerVertex(ids) => ids.as_slice(),
        FeatureIds::None | FeatureIds::VertexIndex => &[],
    };
    let key = |vertex: usize| {
        // Adding zero makes a negative zero positive.
        let [x, y, z] = (mesh.positions[vertex] + 0.0).to_array().map(f32::to_bits);
        [x, y, z, features.get(vertex).copied().unwrap_or(NO_FEATURE)]
    };
    // Much quicker than the standard map. The seed keeps a file from choosing its collisions.
    let seed = RandomState::new().hash_one(0);
    let mix = |hash: u64, word: u32| {
        let product = u128::from(hash ^ u64::from(word)) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    let mut slots = vec![VACANT; (2 * mesh.positions.len()).next_power_of_two()];
    let mask = slots.len() - 1;
    let first_alike = |vertex: usize| {
        let wanted = key(vertex);
        let mut slot = wanted.into_iter().fold(seed, mix) as usize & mask;
        while slots[slot] != VACANT && key(slots[slot] as usize) != wanted {
            slot = (slot + 1) & mask;
        }
        slots[slot] = slots[slot].min(vertex as u32);
        slots[slot]
    };
    (0..mesh.positions.len()).map(first_alike).collect()
}

fn sides(mesh: &Mesh, welded: &[u32]) -> Vec<Side> {
    let mut sides = Vec::with_capacity(3 * mesh.primitive_count());
    for triangle in 0..mesh.primitive_count() {
        let corners = [0, 1, 2].map(|corner| {
            let at = 3 * triangle + corner;
            welded[mesh.indices.as_ref().map_or(at, |indices| indices[at] as usize)]
        });
        let [a, b, c] = corners.map(|vertex| mesh.positions[vertex as usize]);
        let Some(normal) = (b - a).cross(c - a).try_normalize() else { continue };
        sides.extend([(0, 1), (1, 2), (2, 0)].map(|(from, to)| {
            let (from, to) = (u64::from(corners[from]), u64::from(corners[to]));
            let facing = if from < to { normal } else { -normal };
            Side { ends: from.min(to) << 32 | from.max(to), facing }
        }));
    }
    sides
}

/// The surface goes on past the edge, and nothing branches from it. Faces may be doubled.
fn is_smooth(edge: &[Side]) -> bool {
    let cosines = || edge[1..].iter().map(|side| side.facing.dot(edge[0].facing));
    cosines().any(|cosine| cosine < 0.0) && cosines().all(|it| it.abs() > LEAST_SMOOTH_COSINE)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two triangles hinged on the y axis, the second raised by an angle.
    fn hinge(degrees: f32) -> Mesh {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let tip = Vec3::new(cosine, 0.0, sine);
        let positions = vec![Vec3::NEG_X, Vec3::ZERO, Vec3::Y, Vec3::Y, -Vec3::ZERO, tip];
        Mesh { positions, ..Mesh::default() }
    }

    fn lines(mesh: &Mesh) -> usize {
        outline(mesh).primitive_count()
    }

    #[test]
    fn only_sharp_folds_are_drawn() {
        let angles = [0.0, 30.0, 40.0, -90.0, 175.0];
        assert_eq!(angles.map(|degrees| lines(&hinge(degrees))), [4, 4, 5, 5, 5]);
    }

    #[test]
    fn winding_doubled_faces_and_degenerate_ones_make_no_difference() {
        let lists: [&[u32]; 3] = [
            &[0, 1, 2, 5, 4, 3],
            &[0, 1, 2, 2, 1, 0, 3, 4, 5, 5, 4, 3],
            &[0, 1, 2, 3, 4, 5, 1, 2, 3, 0, 1, 5],
        ];
        for indices in lists {
            assert_eq!(lines(&Mesh { indices: Some(indices.into()), ..hinge(0.0) }), 4);
        }
        assert_eq!(lines(&Mesh::default()), 0);
    }

    #[test]
    fn each_feature_has_its_own_boundary() {
        let ids = |count| FeatureIds::PerVertex([vec![4; count], vec![7; count]].concat());
        assert_eq!(outline(&Mesh { features: ids(3), ..hinge(0.0) }).features, ids(6));
    }
}
