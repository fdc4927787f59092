//! Turns the primitives of a glTF mesh into parts.

use std::collections::HashMap;
use std::sync::LazyLock;

use glam::{DMat4, Vec3};

use super::accessor::Elements;
use super::schema::{self, Primitive};
use super::textures::Textures;
use super::{Gltf, item, located, material};
use crate::codec::{draco, strips};
use crate::scene::color::srgb_from_linear;
use crate::scene::{
    FeatureIds, Load, Mesh, NO_FEATURE, Part, Problem, Result, Topology, guarded, limits,
};

/// Vertices and indices in a whole model. Primitives can share accessors, so a small file could
/// otherwise ask for any amount of memory.
const MODEL_ELEMENTS: usize = 2 * limits::MESH_ELEMENTS;
const TRIANGLES: usize = 4;

/// Decodes each mesh of a document once, however many nodes use it.
pub struct Primitives<'a> {
    gltf: &'a Gltf<'a>,
    textures: Textures<'a>,
    batch_length: u32,
    elements: usize,
    meshes: HashMap<usize, Vec<Part>>,
}

impl<'a> Primitives<'a> {
    pub fn new(gltf: &'a Gltf<'a>, batch_length: u32) -> Self {
        let textures = Textures::new(gltf);
        Self { gltf, textures, batch_length, elements: 0, meshes: HashMap::new() }
    }

    /// The parts that could be read, in the mesh's own frame.
    pub fn of_mesh(&mut self, index: usize, load: &mut Load) -> &[Part] {
        if !self.meshes.contains_key(&index) {
            let mesh = load.salvage(item(&self.gltf.document.meshes, index, "mesh"));
            let mut parts = Vec::new();
            for primitive in mesh.iter().flat_map(|mesh| &mesh.primitives) {
                let part = guarded(|| self.part(primitive, load))
                    .map_err(|problem| located(problem, format_args!("mesh {index}")));
                parts.extend(load.salvage(part).flatten());
            }
            self.meshes.insert(index, parts);
        }
        &self.meshes[&index]
    }

    /// `None` for a primitive with nothing to draw.
    fn part(&mut self, primitive: &Primitive, load: &mut Load) -> Result<Option<Part>> {
        self.count_elements(0)?;
        let mut vertices = Vertices::new(self.gltf, primitive)?;
        let mut mesh = vertices.shape()?;
        self.count_elements(mesh.positions.len() + mesh.indices.as_ref().map_or(0, Vec::len))?;
        if mesh.primitive_count() == 0 {
            return Ok(None);
        }
        if let Some(colors) = vertices.optional("COLOR_0", load) {
            mesh.colors = srgb_colors(colors);
        }
        mesh.features = self.batch_ids(&vertices, load);

        let plain = schema::Material::default();
        let source = primitive.material.0.and_then(|index| {
            let found = item(&self.gltf.document.materials, index, "material");
            load.salvage(found.map_err(Problem::forgiven))
        });
        let source = source.unwrap_or(&plain);
        let material = material::dress(&mut mesh, source, &vertices, &mut self.textures, load);
        Ok(Some(Part::new(mesh.validated()?, material, DMat4::IDENTITY)))
    }

    fn count_elements(&mut self, more: usize) -> Result<usize> {
        self.elements += more;
        limits::check("vertices and indices", self.elements, MODEL_ELEMENTS)
    }

    fn batch_ids(&self, vertices: &Vertices<'_>, load: &mut Load) -> FeatureIds {
        let name = ["_BATCHID", "BATCHID"].into_iter().find(|name| vertices.has(name));
        let name = name.filter(|_| self.batch_length > 0);
        let Some(ids) = name.and_then(|name| vertices.optional(name, load)) else {
            return FeatureIds::None;
        };
        let mut ids = ids.integers();
        ids.iter_mut().filter(|id| **id >= self.batch_length).for_each(|id| *id = NO_FEATURE);
        FeatureIds::PerVertex(ids)
    }
}

/// The attributes of one primitive by name, whether or not they are compressed.
pub struct Vertices<'a> {
    gltf: &'a Gltf<'a>,
    primitive: &'a Primitive,
    draco: Option<draco::Decoded>,
    /// How many are stored.
    count: usize,
    /// Those to keep, when the primitive uses few of the vertices that it shares with others.
    used: Option<Vec<u32>>,
}

impl<'a> Vertices<'a> {
    fn new(gltf: &'a Gltf<'a>, primitive: &'a Primitive) -> Result<Self> {
        let compressed = primitive.extensions.draco.as_ref();
        let draco = compressed.map(|source| draco::decode(gltf.view(source.buffer_view.0)?));
        Ok(Self { gltf, primitive, draco: draco.transpose()?, count: 0, used: None })
    }

    pub fn has(&self, name: &str) -> bool {
        self.accessor_index(name).is_some() || self.compressed(name).is_some()
    }

    /// An attribute that the mesh can do without. One that is broken is reported.
    pub fn optional(&self, name: &str, load: &mut Load) -> Option<Elements<'_>> {
        let elements = load.salvage(self.stored(name)?)?;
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
    fn shape(&mut self) -> Result<Mesh> {
        let compressed_indices =
            self.draco.as_mut().map(|draco| std::mem::take(&mut draco.indices));
        let positions = self
            .stored("POSITION")
            .ok_or_else(|| Problem::malformed("a primitive has no POSITION").forgiven())??;
        let count = positions.count();
        let mode = self.primitive.mode.map_or(TRIANGLES, |mode| mode.0);
        let (topology, mut indices) = match (compressed_indices, self.primitive.indices.0) {
            // Draco gives a list of triangles even where the mode says strip.
            (Some(list), _) if !list.is_empty() && mode >= TRIANGLES => {
                (Topology::Triangles, Some(list))
            }
            (None, Some(index)) => {
                unrolled(mode, Some(self.gltf.accessor(index)?.integers()), count)?
            }
            _ => unrolled(mode, None, count)?,
        };
        let few = indices.as_mut().filter(|indices| indices.len() < count / 2);
        let used = few.map(|indices| renumber(indices, count)).transpose()?;
        let positions = match &used {
            Some(used) => positions.gathered(used).vectors::<3, Vec3>(),
            None => positions.vectors::<3, Vec3>(),
        };
        (self.count, self.used) = (count, used);
        Ok(Mesh { topology, positions, indices, ..Mesh::default() })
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

fn srgb_colors(linear: Elements<'_>) -> Vec<[u8; 4]> {
    /// A multiple of 255, so that 8-bit colours fall exactly on an entry.
    const STEPS: usize = 255 * 32;
    static SRGB: LazyLock<[u8; STEPS + 1]> = LazyLock::new(|| {
        std::array::from_fn(|step| {
            (srgb_from_linear(step as f32 / STEPS as f32) * 255.0).round() as u8
        })
    });
    let table = &*SRGB;
    let srgb = |linear: f32| table[((linear * STEPS as f32 + 0.5) as usize).min(STEPS)];
    linear.normalized().map_floats(|[red, green, blue, alpha]| {
        [srgb(red), srgb(green), srgb(blue), (alpha * 255.0 + 0.5) as u8]
    })
}
