//! Cuts a skeleton into one plain list of triangles, lines or points for each of its materials.

use std::collections::HashMap;
use std::mem::take;

use crate::codec::strips::{lines_from_strip, triangles_from_fan, triangles_from_strip};
use crate::formats::s3m::model::{Primitive, Skeleton};
use crate::scene::{FeatureIds, Load, Mesh, Problem, Result, Topology, limits};

/// Its attributes are whole and its indices in range. Points have no indices.
pub struct Piece {
    /// `uvs` and `overlay_uvs` are the two sets as stored.
    pub mesh: Mesh,
    pub atlas_codes: Vec<f32>,
    pub material: Option<String>,
}

/// Leaves out the arrays that do not match the positions.
pub fn drop_misfits(skeleton: &mut Skeleton, load: &mut Load) {
    fn fit<T>(values: &mut Vec<T>, count: usize) -> bool {
        let fits = values.is_empty() || values.len() >= count;
        values.truncate(if fits { count } else { 0 });
        fits
    }
    let count = skeleton.positions.len();
    let [first_uvs, second_uvs] = &mut skeleton.uvs;
    let fitted = [
        ("normals", fit(&mut skeleton.normals, count)),
        ("colours", fit(&mut skeleton.colors, count)),
        ("texture coordinates", fit(first_uvs, count) & fit(second_uvs, count)),
        ("atlas codes", fit(&mut skeleton.atlas_codes, count)),
        ("feature ids", fit(&mut skeleton.feature_ids, count)),
    ];
    for (name, _) in fitted.iter().filter(|(_, fits)| !fits) {
        load.report(
            Problem::malformed(format!("a skeleton has fewer {name} than vertices")).forgiven(),
        );
    }
}

pub fn split(skeleton: Skeleton, load: &mut Load) -> Vec<Piece> {
    let Skeleton { positions, normals, colors, uvs: [uvs, overlay_uvs], feature_ids, .. } =
        skeleton;
    let mut lists = lists(skeleton.primitives, positions.len(), load);
    let features =
        if feature_ids.is_empty() { FeatureIds::None } else { FeatureIds::PerVertex(feature_ids) };
    let mesh = Mesh { positions, normals, colors, uvs, overlay_uvs, features, ..Mesh::default() };
    let mut whole = Piece { mesh, atlas_codes: skeleton.atlas_codes, material: None };
    if let [only] = lists.as_mut_slice() {
        let in_order = || only.indices.iter().copied().eq(0..whole.mesh.positions.len() as u32);
        if only.topology != Topology::Points || in_order() {
            whole.mesh.topology = only.topology;
            whole.mesh.indices =
                (only.topology != Topology::Points).then(|| take(&mut only.indices));
            whole.material = only.material.take();
            return vec![whole];
        }
    }
    let mut slots = Vec::new();
    let pieces = lists.into_iter().map(|list| Piece {
        material: list.material,
        ..whole.subset(list.topology, &list.indices, &mut slots)
    });
    pieces.collect()
}

struct List {
    topology: Topology,
    material: Option<String>,
    indices: Vec<u32>,
}

fn lists(primitives: Vec<Primitive>, vertices: usize, load: &mut Load) -> Vec<List> {
    let mut lists: Vec<List> = Vec::new();
    let mut by_look = HashMap::new();
    let mut total = 0;
    for Primitive { kind, indices, material } in primitives {
        // An index may come to need a vertex of its own, when the piece is cut out.
        let corners = indices.as_ref().map_or(vertices, Vec::len);
        if load.salvage(Mesh::afford(corners.min(vertices), corners)).is_none() {
            break;
        }
        let unrolled =
            unroll(kind, indices.unwrap_or_else(|| (0..vertices as u32).collect()), vertices);
        let Some((topology, indices)) = load.salvage(unrolled).filter(|it| !it.1.is_empty()) else {
            continue;
        };
        total += indices.len();
        if load.salvage(limits::check("indices", total, limits::MESH_ELEMENTS)).is_none() {
            break;
        }
        let at = *by_look.entry((topology, material.clone())).or_insert(lists.len());
        match lists.get_mut(at) {
            Some(list) => list.indices.extend(indices),
            None => lists.push(List { topology, material, indices }),
        }
    }
    lists
}

fn unroll(kind: u8, stored: Vec<u32>, vertices: usize) -> Result<(Topology, Vec<u32>)> {
    const OUTLINE: u8 = 13;
    let (topology, mut indices) = match kind {
        1 => (Topology::Points, stored),
        2 => (Topology::Lines, stored),
        3 => (Topology::Lines, lines_from_strip(&stored)),
        4 => (Topology::Triangles, stored),
        5 => (Topology::Triangles, triangles_from_strip(&stored)),
        // As in OpenGL, whose types these are, a polygon is convex.
        6 | 10 => (Topology::Triangles, triangles_from_fan(&stored)),
        8 => (Topology::Triangles, triangles_from_strip(&stored[..stored.len() / 2 * 2])),
        9 => {
            let quads = stored.as_chunks().0.iter();
            (Topology::Triangles, quads.flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect())
        }
        OUTLINE => (Topology::Lines, Vec::new()),
        _ => return Err(Problem::unsupported(format!("primitive type {kind} is unknown"))),
    };
    indices.truncate(indices.len() / topology.corners() * topology.corners());
    match indices.iter().max() {
        Some(&index) if index as usize >= vertices => Err(Problem::malformed(format!(
            "a skeleton has {vertices} vertices but uses index {index}"
        ))),
        _ => Ok((topology, indices)),
    }
}

impl Piece {
    /// A piece with only the vertices that `indices` uses. `slots` is scratch space, which spares
    /// a pass over all the vertices for each subset.
    pub fn subset(&self, topology: Topology, indices: &[u32], slots: &mut Vec<u32>) -> Self {
        const UNUSED: u32 = u32::MAX;
        fn pick<T: Copy>(values: &[T], kept: &[u32]) -> Vec<T> {
            kept.iter().map_while(|&index| values.get(index as usize).copied()).collect()
        }
        let from = &self.mesh;
        slots.resize(from.positions.len(), UNUSED);
        let mut kept = Vec::new();
        let renumbered = indices.iter().map(|&index| {
            let slot = &mut slots[index as usize];
            if *slot == UNUSED {
                *slot = kept.len() as u32;
                kept.push(index);
            }
            *slot
        });
        let indices = Some(renumbered.collect()).filter(|_| topology != Topology::Points);
        kept.iter().for_each(|&index| slots[index as usize] = UNUSED);
        let mesh = Mesh {
            topology,
            positions: pick(&from.positions, &kept),
            normals: pick(&from.normals, &kept),
            colors: pick(&from.colors, &kept),
            uvs: pick(&from.uvs, &kept),
            overlay_uvs: pick(&from.overlay_uvs, &kept),
            features: match &from.features {
                FeatureIds::PerVertex(ids) => FeatureIds::PerVertex(pick(ids, &kept)),
                other => other.clone(),
            },
            indices,
            ..Mesh::default()
        };
        Self { mesh, atlas_codes: pick(&self.atlas_codes, &kept), material: self.material.clone() }
    }

    /// Empty for lines and points.
    pub fn triangles(&self) -> &[[u32; 3]] {
        let indices =
            self.mesh.indices.as_deref().filter(|_| self.mesh.topology == Topology::Triangles);
        indices.unwrap_or_default().as_chunks().0
    }

    /// Wide lines are stored as triangles with no area, to be spread on screen. These are the
    /// lines along them, if the piece is of that kind.
    pub fn centre_lines(&self) -> Option<Self> {
        let at = |index: u32| self.mesh.positions[index as usize];
        let mut lines: Vec<[u32; 2]> = Vec::new();
        for &[a, b, c] in self.triangles() {
            let [from, to] = match (at(a) == at(b), at(b) == at(c) || at(a) == at(c)) {
                (true, true) => continue,
                (true, false) => [a, c],
                (false, true) => [a, b],
                (false, false) => return None,
            };
            let repeats = |last: &[u32; 2]| {
                [[from, to], [to, from]].iter().any(|it| it.map(at) == last.map(at))
            };
            if !lines.last().is_some_and(repeats) {
                lines.push([from, to]);
            }
        }
        (!lines.is_empty())
            .then(|| self.subset(Topology::Lines, lines.as_flattened(), &mut Vec::new()))
    }
}
