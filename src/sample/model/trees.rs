//! Trees: a few kinds, each one mesh that is placed many times.

use std::f32::consts::TAU;

use glam::{Affine3A, DVec3, Quat, Vec2, Vec3};

use super::{Mesh, Vertex, atlas};
use crate::sample::plan::{Tree, land, rgb};

/// Of a kind's own mesh, whose radius is 1.
const HEIGHT: f32 = 2.5;
const SPECIES: [(&str, u32); 6] = [
    ("spruce", 0x447951),
    ("oak", 0x4f8748),
    ("plane", 0x679b4b),
    ("lime", 0x86ad52),
    ("birch", 0xc1ae53),
    ("maple", 0xc48f4c),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    /// The first is the one conifer.
    species: usize,
    is_detailed: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Planting {
    /// From the tile mesh's origin.
    pub foot: Vec3,
    /// About the vertical, in radians.
    pub turn: f32,
    pub scale: Vec3,
}

impl Planting {
    pub(super) fn new(mesh: &Mesh, tree: &Tree) -> Self {
        let scale = Vec3::new(tree.radius, tree.radius, tree.height / HEIGHT);
        Self { foot: mesh.position(tree.at, land::height(tree.at)), turn: tree.at.x, scale }
    }

    /// Adds a copy of a kind's mesh to a tile's.
    pub(super) fn bake(&self, kind: &Mesh, mesh: &mut Mesh) {
        let rotation = Quat::from_rotation_z(self.turn);
        let tile_from_kind =
            Affine3A::from_scale_rotation_translation(self.scale, rotation, self.foot);
        let first = mesh.next_index();
        mesh.vertices.extend(kind.vertices.iter().map(|vertex| Vertex {
            position: tile_from_kind.transform_point3(vertex.position),
            normal: (rotation * (vertex.normal / self.scale)).normalize(),
            ..*vertex
        }));
        mesh.triangles
            .extend(kind.triangles.iter().map(|corners| corners.map(|index| first + index)));
    }
}

impl Kind {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..SPECIES.len())
            .flat_map(|species| [false, true].map(|is_detailed| Self { species, is_detailed }))
    }

    pub(super) fn of(tree: &Tree, is_detailed: bool) -> Self {
        let unlikeness =
            |&species: &usize| (rgb(SPECIES[species].1).distance(tree.color) * 1e4) as u32;
        let broadleaf = (1..SPECIES.len()).min_by_key(unlikeness).filter(|_| !tree.is_conifer);
        Self { species: broadleaf.unwrap_or(0), is_detailed }
    }

    pub fn species(self) -> &'static str {
        SPECIES[self.species].0
    }

    pub fn name(self) -> String {
        format!("{}-{}", self.species(), if self.is_detailed { "near" } else { "far" })
    }

    pub fn mesh(self) -> Mesh {
        let is_conifer = self.species == 0;
        // The radius and height of each ring of the crown, as fractions of the tree's.
        let (sides, rings): (u32, &[(f32, f32)]) = match (is_conifer, self.is_detailed) {
            (true, _) => (6, &[(1.0, 0.16)]),
            (false, true) => (6, &[(0.8, 0.34), (1.05, 0.6), (0.68, 0.88)]),
            (false, false) => (4, &[(1.1, 0.42), (0.95, 0.82)]),
        };
        let around = |step: f32| Vec2::from_angle(step * TAU / sides as f32);
        let vertex = |offset: Vec2, up: f32| Vertex {
            position: offset.extend(up * HEIGHT),
            normal: offset.extend(if is_conifer { up + 0.2 } else { 2.2 * up - 1.0 }).normalize(),
            uv: atlas::plain_uv(),
            color: rgb(SPECIES[self.species].1) * (0.72 + 0.36 * up),
        };
        let mut mesh = Mesh::new(DVec3::ZERO);
        for (ring, &(radius, up)) in rings.iter().enumerate() {
            let turn = ring as f32 / 2.0;
            mesh.vertices
                .extend((0..sides).map(|side| vertex(around(side as f32 + turn) * radius, up)));
        }
        let tip = mesh.next_index();
        mesh.vertices.extend([vertex(Vec2::ZERO, 1.0), vertex(Vec2::ZERO, rings[0].1 * 0.6)]);
        for side in 0..sides {
            let next = (side + 1) % sides;
            for ring in (0..tip - sides).step_by(sides as usize) {
                mesh.add_quad([ring + next, ring + sides + next, ring + sides + side, ring + side]);
            }
            mesh.triangles
                .extend([[tip - sides + side, tip - sides + next, tip], [next, side, tip + 1]]);
        }
        if self.is_detailed {
            let (first, color) = (mesh.next_index(), rgb(0x6f5a46));
            let roots = [0.0, 2.0, 4.0].map(|side| vertex(around(side) * 0.14, -0.05));
            let trunk = roots.into_iter().chain([vertex(Vec2::ZERO, 0.7)]);
            mesh.vertices.extend(trunk.map(|vertex| Vertex { color, ..vertex }));
            mesh.triangles
                .extend((0..3).map(|side| [first + side, first + (side + 1) % 3, first + 3]));
        }
        mesh
    }
}
