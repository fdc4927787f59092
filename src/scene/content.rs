//! What a tile draws.

use std::collections::HashSet;
use std::sync::Arc;

use glam::{Affine3A, DMat4};

use super::{Load, Material, Mesh, Problem, Result, Tile, Topology, allowance, limits};
use crate::geo::Aabb;

#[derive(Clone, Default)]
pub struct Content {
    pub parts: Vec<Part>,
    /// Feature indices run from 0 up to this.
    pub feature_count: u32,
    /// The roots of further trees, when the resource turned out to hold tiles. They become
    /// children of the tile, and are always entered.
    pub tiles: Vec<Tile>,
    /// The layer-wide ids that coarser parts may be [waiting for](Part::yields_to).
    pub provides: Vec<u64>,
}

impl Content {
    /// Adds another content, whose features then follow this one's.
    pub fn append(&mut self, other: Self) {
        let before = self.feature_count;
        self.parts.extend(
            other.parts.into_iter().map(|part| Part {
                first_feature: part.first_feature.saturating_add(before),
                ..part
            }),
        );
        self.feature_count = before.saturating_add(other.feature_count);
        self.tiles.extend(other.tiles);
        self.provides.extend(other.provides);
    }

    /// Readers call this last. Meshes and their copies are each within a limit, but they multiply.
    /// Parts with no finite place are left out.
    pub fn validated(mut self, load: &mut Load) -> Result<Self> {
        allowance::check()?;
        limits::check("placed meshes", self.parts.len(), limits::CONTENT_PARTS)?;
        limits::check("features", self.feature_count as usize, limits::CONTENT_ITEMS)?;
        let count = self.parts.len();
        self.parts.retain(|part| part.world_from_part.is_finite());
        if self.parts.len() < count {
            load.report(Problem::malformed("a mesh has a transform that is not finite"));
        }
        let mut placed = 0usize;
        for Part { mesh, instances, .. } in &self.parts {
            let each = mesh.positions.len().max(mesh.indices.as_ref().map_or(0, Vec::len));
            let elements = each.saturating_mul(instances.as_ref().map_or(1, Vec::len));
            placed = placed.saturating_add(elements);
            // Each copy of a point is written out for drawing.
            let is_repeated = instances.is_some() || Arc::strong_count(mesh) > 1;
            if mesh.topology == Topology::Points && is_repeated {
                Mesh::afford(elements, 0)?;
            }
        }
        limits::check("placed vertices", placed, limits::PLACED_ELEMENTS)?;
        let mut seen = HashSet::new();
        let mut meshes =
            self.parts.iter().map(|part| &part.mesh).filter(|it| seen.insert(Arc::as_ptr(it)));
        if meshes.any(|mesh| !mesh.positions.iter().all(|position| position.is_finite())) {
            let message = "a mesh has positions that are not finite, which are not drawn";
            load.report(Problem::malformed(message).forgiven());
        }
        Ok(self)
    }

    pub fn totals(&self) -> Totals {
        let mut totals = Totals::default();
        for part in &self.parts {
            let copies = part.instances.as_ref().map_or(1, Vec::len) as u64;
            let primitives = part.mesh.primitive_count() as u64 * copies;
            match part.mesh.topology {
                Topology::Triangles => totals.triangles += primitives,
                Topology::Points => totals.points += primitives,
                Topology::Lines => totals.lines += primitives,
            }
        }
        totals
    }

    /// The world box around every placed vertex.
    pub fn bounds(&self) -> Aabb {
        let mut bounds = Aabb::EMPTY;
        for part in &self.parts {
            for world_from_mesh in part.placements() {
                for position in &part.mesh.positions {
                    bounds.add(world_from_mesh.transform_point3(position.as_dvec3()));
                }
            }
        }
        bounds
    }
}

/// A mesh with its material and its place. Meshes and textures behind the same `Arc` are
/// uploaded once, however many parts and tiles use them.
#[derive(Clone)]
pub struct Part {
    pub mesh: Arc<Mesh>,
    pub material: Material,
    /// Without instances, the part's frame is the mesh's. It may scale or mirror.
    pub world_from_part: DMat4,
    pub instances: Option<Vec<Instance>>,
    /// Added to the feature indices of the mesh, the instances and the feature texture.
    pub first_feature: u32,
    /// Unless this is empty, the part is left out once drawn contents provide all of these ids.
    pub yields_to: Vec<u64>,
}

impl Part {
    pub fn new(mesh: impl Into<Arc<Mesh>>, material: Material, world_from_part: DMat4) -> Self {
        Self {
            mesh: mesh.into(),
            material,
            world_from_part,
            instances: None,
            first_feature: 0,
            yields_to: Vec::new(),
        }
    }

    /// `world_from_mesh` for each copy that is drawn.
    pub fn placements(&self) -> impl Iterator<Item = DMat4> + '_ {
        let alone = self.instances.is_none().then_some(self.world_from_part);
        let copies = self.instances.iter().flatten();
        alone.into_iter().chain(copies.map(|instance| {
            self.world_from_part * DMat4::from(instance.part_from_mesh.as_daffine3())
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instance {
    /// Single precision: keep the part's origin among its instances.
    pub part_from_mesh: Affine3A,
    /// sRGB and alpha, multiplying the material.
    pub color: [u8; 4],
    /// Wins over the mesh's own, unless it is [`NO_FEATURE`](super::NO_FEATURE).
    pub feature: u32,
}

/// Primitives, counting each placed copy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    pub triangles: u64,
    pub points: u64,
    pub lines: u64,
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.triangles += other.triangles;
        self.points += other.points;
        self.lines += other.lines;
    }
}
