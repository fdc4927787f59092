//! Turns the geodes of a patch into content, whichever container they came from.

mod batches;
mod materials;
mod pieces;
mod pipes;
mod textures;

use std::collections::HashMap;

use glam::{DAffine3, DMat4, DVec3};

use self::batches::Batches;
pub use self::batches::turn;
use self::materials::Materials;
pub use self::textures::Image;
use super::model::{Copies, Geode, Skeleton, TileFile};
use super::tree::Branch;
use crate::geo::Aabb;
use crate::scene::{Content, Instance, Load, Mesh, NO_FEATURE, Part, Result, allowance, limits};

/// A mesh that is drawn once is merged with its like up to this many vertices.
const SMALL: usize = 8192;
/// One that is drawn several times, up to this many in all its copies.
const SMALL_IN_ALL: usize = 1024;

pub fn content(
    branch: &Branch,
    file: &dyn TileFile,
    geodes: &[&Geode],
    load: &mut Load,
) -> Result<Content> {
    let ids = feature_ids(file, geodes, load)?;
    let mut assembly = Assembly {
        materials: Materials::new(branch, file),
        batches: Batches::default(),
        parts: Vec::new(),
        copies: 0,
    };
    for (name, places) in uses(geodes.iter().copied()) {
        let skeletons = file.skeleton(name, load);
        for mut skeleton in load.salvage(skeletons).into_iter().flatten() {
            renumber(&mut skeleton, &ids);
            let added = assembly.add(skeleton, &places, load);
            load.salvage(added);
        }
    }
    let mut parts = assembly.parts;
    parts.extend(assembly.batches.finish());

    if parts.is_empty()
        && let Some(cause) = load.problems.iter().position(|problem| problem.is_error())
    {
        // Failing keeps the coarser patch on screen.
        return Err(load.problems.remove(cause));
    }
    parts.iter_mut().for_each(|part| branch.layer().placement.place(part));
    Content { parts, feature_count: ids.len() as u32, ..Content::default() }.validated(load)
}

/// Sorted and distinct: a feature's index in the content is its place here.
pub fn feature_ids(file: &dyn TileFile, geodes: &[&Geode], load: &mut Load) -> Result<Vec<u32>> {
    let mut ids = Vec::new();
    for (name, _) in uses(geodes.iter().copied()) {
        let own = file.feature_ids(name, load);
        let mut own = load.salvage(own).unwrap_or_default();
        own.dedup();
        ids.extend(own.into_iter().filter(|&id| id != NO_FEATURE));
    }
    ids.sort_unstable();
    ids.dedup();
    limits::check("features", ids.len(), limits::CONTENT_ITEMS)?;
    Ok(ids)
}

/// A box around the geometry, in the dataset's frame. Faults wait until the content is read.
pub fn measure(file: &dyn TileFile, geodes: &[Geode], load: &Load) -> Aabb {
    let mut quiet = Load { block_compression: load.block_compression, problems: Vec::new() };
    let mut bounds = Aabb::EMPTY;
    for (name, places) in uses(geodes) {
        for skeleton in file.skeleton(name, &mut quiet).into_iter().flatten() {
            let own = extent(&skeleton);
            for dataset_from_geode in places.iter().filter(|_| !own.is_empty()) {
                let corners = own.to_obb().corners();
                bounds = bounds
                    .union(Aabb::of(corners.map(|it| dataset_from_geode.transform_point3(it))));
            }
        }
    }
    bounds
}

/// In the geode's frame.
fn extent(skeleton: &Skeleton) -> Aabb {
    let own = Aabb::of(skeleton.positions.iter().map(|position| position.as_dvec3()));
    let corners = own.to_obb().corners();
    let placed = |by: glam::Affine3A, x_scale: f32| {
        let scale = DVec3::new(x_scale.into(), 1.0, 1.0);
        corners.map(|corner| by.as_daffine3().transform_point3(corner * scale))
    };
    match &skeleton.copies {
        Copies::One => own,
        Copies::Instances(copies) => {
            Aabb::of(copies.iter().flat_map(|it| placed(it.part_from_mesh, 1.0)))
        }
        Copies::Pipes(pipes) => Aabb::of(
            pipes
                .iter()
                .flat_map(|it| it.geode_from_ends.map(|end| placed(end, it.x_scale)))
                .flatten(),
        ),
    }
}

/// Each skeleton once, in the order of first use, with every `dataset_from_geode` that places it.
fn uses<'a>(geodes: impl IntoIterator<Item = &'a Geode>) -> Vec<(&'a str, Vec<DMat4>)> {
    let mut uses: Vec<(&str, Vec<DMat4>)> = Vec::new();
    let mut by_name = HashMap::new();
    for geode in geodes {
        for name in &geode.skeletons {
            let at = *by_name.entry(name).or_insert_with(|| {
                uses.push((name, Vec::new()));
                uses.len() - 1
            });
            uses[at].1.push(geode.dataset_from_geode);
        }
    }
    uses
}

/// From layer-wide ids to indices into `ids`.
fn renumber(skeleton: &mut Skeleton, ids: &[u32]) {
    let mut last = (NO_FEATURE, NO_FEATURE);
    let mut renumber = |id: &mut u32| {
        if *id != last.0 {
            last = (*id, ids.binary_search(id).map_or(NO_FEATURE, |index| index as u32));
        }
        *id = last.1;
    };
    if ids.is_empty() {
        skeleton.feature_ids = Vec::new();
    }
    skeleton.feature_ids.iter_mut().for_each(&mut renumber);
    match &mut skeleton.copies {
        Copies::One => {}
        Copies::Instances(copies) => copies.iter_mut().for_each(|it| renumber(&mut it.feature)),
        Copies::Pipes(pipes) => pipes.iter_mut().for_each(|it| renumber(&mut it.feature)),
    }
}

/// Parts are in the dataset's frame until the end.
struct Assembly<'a> {
    materials: Materials<'a>,
    batches: Batches,
    parts: Vec<Part>,
    copies: usize,
}

impl Assembly<'_> {
    fn add(&mut self, mut skeleton: Skeleton, places: &[DMat4], load: &mut Load) -> Result<()> {
        pieces::drop_misfits(&mut skeleton, load);
        let copies = std::mem::take(&mut skeleton.copies);
        let pieces = match &copies {
            Copies::Pipes(pipes) => pipes::expand(skeleton, pipes, load)?,
            _ => pieces::split(skeleton, load),
        };
        let own = match &copies {
            Copies::Instances(own) => Some(own.as_slice()),
            _ => None,
        };
        let has_clear_copies = own.is_some_and(|own| own.iter().any(|it| it.color[3] < 255));
        for piece in pieces {
            for (mesh, material) in self.materials.with_materials(piece, has_clear_copies, load) {
                let small = if places.len() == 1 { SMALL } else { SMALL_IN_ALL / places.len() };
                let part = match (own, places) {
                    (None, _) if mesh.positions.len() <= small => {
                        let indices = mesh.indices.as_ref().map_or(0, Vec::len);
                        Mesh::afford(mesh.positions.len() * places.len(), indices * places.len())?;
                        places.iter().for_each(|place| self.batches.add(&mesh, &material, place));
                        continue;
                    }
                    (None, &[place]) => Part::new(mesh, material, place),
                    _ => {
                        let (anchor, instances) = self.instances(own, places)?;
                        Part { instances: Some(instances), ..Part::new(mesh, material, anchor) }
                    }
                };
                self.parts.push(part);
            }
        }
        Ok(())
    }

    /// A copy for each of the skeleton's own in each place, around the first of them.
    fn instances(
        &mut self,
        own: Option<&[Instance]>,
        places: &[DMat4],
    ) -> Result<(DMat4, Vec<Instance>)> {
        const PLAIN: Instance = Instance {
            part_from_mesh: glam::Affine3A::IDENTITY,
            color: [255; 4],
            feature: NO_FEATURE,
        };
        let own = own.unwrap_or(&[PLAIN]);
        let total = self.copies.saturating_add(own.len().saturating_mul(places.len()));
        self.copies = limits::check("instances", total, limits::CONTENT_ITEMS)?;
        allowance::spend("instances", own.len() * places.len(), size_of::<Instance>())?;
        let mut anchor = None;
        let mut instances = Vec::with_capacity(own.len() * places.len());
        for (place, copy) in places.iter().flat_map(|place| own.iter().map(move |it| (place, it))) {
            let mut placed = DAffine3::from_mat4(*place) * copy.part_from_mesh.as_daffine3();
            if placed.is_finite() {
                placed.translation -= *anchor.get_or_insert(placed.translation);
                instances.push(Instance { part_from_mesh: placed.as_affine3a(), ..*copy });
            }
        }
        Ok((DMat4::from_translation(anchor.unwrap_or_default()), instances))
    }
}
