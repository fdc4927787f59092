//! Turns the primitives of a glTF mesh into parts.

use std::collections::HashMap;
use std::sync::LazyLock;

use glam::DMat4;

use super::accessor::Elements;
use super::feature_ids::Labeller;
use super::features::Numbering;
use super::limits::MODEL_ELEMENTS;
use super::nodes::PlacedMesh;
use super::schema::{self, Primitive};
use super::textures::Textures;
use super::vertices::Vertices;
use super::{Gltf, item, located, material, outline};
use crate::scene::color::srgb_from_linear;
use crate::scene::{Load, Mesh, Part, Problem, Result, allowance, guarded, limits};

/// Decodes each mesh of a document once, however many nodes use it.
pub struct Primitives<'a> {
    gltf: &'a Gltf<'a>,
    textures: Textures<'a>,
    labeller: Labeller<'a>,
    elements: usize,
    /// By mesh, and by node too where that has morph weights of its own.
    meshes: HashMap<(usize, Option<usize>), Vec<Part>>,
}

impl<'a> Primitives<'a> {
    pub fn new(gltf: &'a Gltf<'a>, numbering: &'a Numbering, load: &Load) -> Self {
        let textures = Textures::new(gltf, load.block_compression);
        let labeller = Labeller::new(gltf, numbering);
        Self { gltf, textures, labeller, elements: 0, meshes: HashMap::new() }
    }

    /// The parts that could be read, in the mesh's own frame.
    pub fn of_mesh(&mut self, placed: &PlacedMesh, load: &mut Load) -> &[Part] {
        let (document, index) = (&self.gltf.document, placed.mesh);
        let own_weights = Some(&document.nodes[placed.node].weights).filter(|it| !it.is_empty());
        let key = (index, own_weights.map(|_| placed.node));
        if !self.meshes.contains_key(&key) {
            let mut parts = Vec::new();
            let mesh = item(&document.meshes, index, "mesh").and_then(|mesh| {
                let size = size_of::<Part>() + size_of::<Mesh>();
                allowance::spend("primitives", mesh.primitives.len(), size).map(|()| mesh)
            });
            if let Some(mesh) = load.salvage(mesh) {
                let weights = own_weights.unwrap_or(&mesh.weights);
                for primitive in &mesh.primitives {
                    let part = guarded(|| self.parts(primitive, weights, load))
                        .map_err(|problem| located(problem, format_args!("mesh {index}")));
                    parts.extend(load.salvage(part).into_iter().flatten());
                }
            }
            self.meshes.insert(key, parts);
        }
        &self.meshes[&key]
    }

    /// The primitive, and then its outline if it has one. None if it has nothing to draw.
    fn parts(
        &mut self,
        primitive: &Primitive,
        weights: &[f32],
        load: &mut Load,
    ) -> Result<Vec<Part>> {
        self.count_elements(0)?;
        let mut vertices = Vertices::new(self.gltf, primitive, weights)?;
        let mut mesh = vertices.shape()?;
        self.count_elements(mesh.positions.len() + mesh.indices.as_ref().map_or(0, Vec::len))?;
        if mesh.primitive_count() == 0 {
            return Ok(Vec::new());
        }
        if let Some(colors) = vertices.optional("COLOR_0", load) {
            mesh.colors = srgb_colors(colors);
        }
        let labels = self.labeller.label(&mut mesh, primitive, &vertices, load);

        let plain = schema::Material::default();
        let source = primitive.material.0.and_then(|index| {
            let found = item(&self.gltf.document.materials, index, "material");
            load.salvage(found.map_err(Problem::forgiven))
        });
        let source = source.unwrap_or(&plain);
        let mut material = material::read(&mut mesh, source, &vertices, &mut self.textures, load);
        material.feature_texture = labels.texture;
        let part = Part::new(mesh.validated()?, material, DMat4::IDENTITY);
        let part = Part { first_feature: labels.first_feature, ..part };
        let accessor = primitive.extensions.outline.as_ref().and_then(|it| it.indices.0);
        let outline = accessor.and_then(|accessor| {
            let outline = outline::read(self.gltf, accessor, &vertices, &part);
            load.salvage(outline.map_err(Problem::forgiven))
        });
        Ok([part].into_iter().chain(outline).collect())
    }

    fn count_elements(&mut self, more: usize) -> Result<usize> {
        self.elements += more;
        limits::check("vertices and indices", self.elements, MODEL_ELEMENTS)
    }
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
