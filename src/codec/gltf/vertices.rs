//! The vertices of a primitive, and how they connect.

use glam::Vec3;

use super::Gltf;
use super::accessor::Elements;
use super::limits::WEIGHTED_TARGETS;
use super::schema::Primitive;
use crate::codec::{draco, strips};
use crate::scene::{Load, Mesh, Problem, Result, Topology, allowance, limits};

const TRIANGLES: usize = 4;

/// The attributes of one primitive by name, whether or not they are compressed.
pub struct Vertices<'a> {
    gltf: &'a Gltf<'a>,
    primitive: &'a Primitive,
    /// One for each morph target.
    weights: &'a [f32],
    draco: Option<draco::Decoded>,
    /// How many are stored.
    count: usize,
    /// Those to keep, when the primitive uses few of the vertices that it shares with others.
    used: Option<Vec<u32>>,
}

impl<'a> Vertices<'a> {
    pub fn new(gltf: &'a Gltf<'a>, primitive: &'a Primitive, weights: &'a [f32]) -> Result<Self> {
        let compressed = primitive.extensions.draco.as_ref();
        let draco = compressed.map(|source| draco::decode(gltf.view(source.buffer_view.0)?));
        Ok(Self { gltf, primitive, weights, draco: draco.transpose()?, count: 0, used: None })
    }

    pub fn has(&self, name: &str) -> bool {
        self.accessor_index(name).is_some() || self.compressed(name).is_some()
    }

    /// The index in the file of each vertex that is kept.
    pub fn stored_indices(&self) -> Vec<u32> {
        self.used.clone().unwrap_or_else(|| (0..self.count as u32).collect())
    }

    /// The index in the mesh of a vertex in the file, if it is kept.
    pub fn kept_index(&self, stored: u32) -> Option<usize> {
        match &self.used {
            Some(used) => used.binary_search(&stored).ok(),
            None => Some(stored as usize).filter(|index| *index < self.count),
        }
    }

    /// An attribute that the mesh can do without. One that is broken is reported.
    pub fn optional(&self, name: &str, load: &mut Load) -> Option<Elements<'_>> {
        let elements = load.salvage(self.morphed(name)?)?;
        if elements.count() < self.count {
            let (have, need) = (elements.count(), self.count);
            load.report(Problem::malformed(format!("{name} covers {have} of {need} vertices")));
            return None;
        }
        Some(match &self.used {
            Some(used) => elements.gathered(used),
            None if elements.count() > self.count => {
                elements.gathered(&Vec::from_iter(0..self.count as u32))
            }
            None => elements,
        })
    }

    /// The positions and how they connect. This settles which vertices are kept.
    pub fn shape(&mut self) -> Result<Mesh> {
        let compressed_indices =
            self.draco.as_mut().map(|draco| std::mem::take(&mut draco.indices));
        let positions = self
            .morphed("POSITION")
            .ok_or_else(|| Problem::malformed("a primitive has no POSITION").forgiven())??;
        let count = positions.count();
        let mode = self.primitive.mode.map_or(TRIANGLES, |mode| mode.0);
        let (topology, mut indices) = match (compressed_indices, self.primitive.indices.0) {
            // Draco gives a list of triangles even where the mode says strip.
            (Some(list), _) if !list.is_empty() && mode >= TRIANGLES => {
                (Topology::Triangles, Some(list))
            }
            (None, Some(index)) => {
                let stored = self.gltf.accessor(index)?;
                afford_indices(mode, stored.count())?;
                unrolled(mode, Some(stored.integers()), count)?
            }
            _ => {
                afford_indices(mode, count)?;
                unrolled(mode, None, count)?
            }
        };
        let few = indices.as_mut().filter(|indices| indices.len() < count / 2);
        let used = few.map(|indices| renumber(indices, count)).transpose()?;
        Mesh::afford(used.as_ref().map_or(count, Vec::len), 0)?;
        let positions = match &used {
            Some(used) => positions.gathered(used).vectors::<3, Vec3>(),
            None => positions.vectors::<3, Vec3>(),
        };
        (self.count, self.used) = (count, used);
        Ok(Mesh { topology, positions, indices, ..Mesh::default() })
    }

    fn morphed(&self, name: &str) -> Option<Result<Elements<'_>>> {
        let weighted = self.primitive.targets.iter().zip(self.weights).filter(|it| *it.1 != 0.0);
        let targets = weighted.filter_map(|(target, &weight)| Some((target.get(name)?.0?, weight)));
        Some(self.stored(name)?.and_then(|mut elements| {
            limits::check("weighted morph targets", targets.clone().count(), WEIGHTED_TARGETS)?;
            for (accessor, weight) in targets {
                let target = self.gltf.accessor(accessor)?;
                allowance::spend(
                    "morph targets",
                    elements.count().max(target.count()),
                    size_of::<Vec3>(),
                )?;
                elements = elements.displaced(&target, weight);
            }
            Ok(elements)
        }))
    }

    fn stored(&self, name: &str) -> Option<Result<Elements<'_>>> {
        let index = self.accessor_index(name);
        let Some(attribute) = self.compressed(name) else {
            return index.map(|index| self.gltf.accessor(index));
        };
        let accessor = index.and_then(|index| self.gltf.document.accessors.get(index));
        Some(Ok(Elements::from_draco(attribute, accessor.is_some_and(|it| it.normalized))))
    }

    fn accessor_index(&self, name: &str) -> Option<usize> {
        self.primitive.attributes.get(name)?.0
    }

    fn compressed(&self, name: &str) -> Option<&draco::Attribute> {
        let id = self.primitive.extensions.draco.as_ref()?.attributes.get(name)?;
        self.draco.as_ref()?.by_id(id.0)
    }
}

/// Strips and fans unroll to three indices for each that is stored.
fn afford_indices(mode: usize, count: usize) -> Result<()> {
    Mesh::afford(0, if matches!(mode, 0 | 1 | TRIANGLES) { count } else { 3 * count })
}

fn unrolled(
    mode: usize,
    mut indices: Option<Vec<u32>>,
    vertex_count: usize,
) -> Result<(Topology, Option<Vec<u32>>)> {
    type Unroll = fn(&[u32]) -> Vec<u32>;
    let (topology, unroll): (_, Option<Unroll>) = match mode {
        0 => (Topology::Points, None),
        1 => (Topology::Lines, None),
        2 => (Topology::Lines, Some(strips::lines_from_loop)),
        3 => (Topology::Lines, Some(strips::lines_from_strip)),
        TRIANGLES => (Topology::Triangles, None),
        5 => (Topology::Triangles, Some(strips::triangles_from_strip)),
        6 => (Topology::Triangles, Some(strips::triangles_from_fan)),
        _ => return Err(Problem::malformed(format!("{mode} is no primitive mode"))),
    };
    if let Some(unroll) = unroll {
        indices = Some(unroll(&indices.unwrap_or_else(|| (0..vertex_count as u32).collect())));
    }
    if let Some(list) = &mut indices {
        list.truncate(list.len() - list.len() % topology.corners());
    }
    Ok((topology, indices))
}

/// Returns the vertices that `indices` use, and makes them index that list.
fn renumber(indices: &mut [u32], vertex_count: usize) -> Result<Vec<u32>> {
    let mut used = indices.to_vec();
    used.sort_unstable();
    used.dedup();
    if let Some(index) = used.last().filter(|&&index| index as usize >= vertex_count) {
        let message = format!("a mesh has {vertex_count} vertices but uses index {index}");
        return Err(Problem::malformed(message));
    }
    for index in indices {
        *index = used.partition_point(|other| other < index) as u32;
    }
    Ok(used)
}
