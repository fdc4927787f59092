//! glTF 1.0 and 2.0, binary or JSON, drawn at rest.
//!
//! `container` finds the JSON, `legacy` brings it up to date and `schema` parses it. `buffers`,
//! `accessor` and `vertices` reach the numbers, `material`, `textures` and `primitive` make parts
//! of them, and `nodes` and `instancing` place those. `features` numbers the rows of the property
//! tables, and `feature_ids` ties the parts to them.

mod accessor;
mod buffers;
mod container;
mod feature_ids;
mod features;
mod instancing;
mod legacy;
mod limits;
mod material;
mod nodes;
mod outline;
mod primitive;
mod schema;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod textures;
mod vertices;

use std::sync::Arc;

use glam::{DMat4, DVec3, DVec4};

use self::buffers::Buffers;
use self::container::Container;
use self::features::Numbering;
use self::instancing::Instancer;
use self::primitive::Primitives;
use self::schema::Document;
use super::json;
use crate::scene::limits::{CONTENT_PARTS, check as check_limit};
use crate::scene::{Code, Load, Part, Problem, Result, Texture, allowance};

pub const MAGIC: &[u8; 4] = b"glTF";

const KNOWN_EXTENSIONS: &[&str] = &[
    "CESIUM_RTC",
    "CESIUM_primitive_outline",
    "EXT_feature_metadata",
    "EXT_instance_features",
    "EXT_mesh_features",
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_structural_metadata",
    "EXT_texture_webp",
    "KHR_binary_glTF",
    "KHR_blend",
    "KHR_draco_mesh_compression",
    "KHR_materials_common",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_techniques_webgl",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
    "WEB3D_quantized_attributes",
];

/// Fetches what a model refers to by URI, data URIs included.
pub trait Externals {
    fn bytes(&self, uri: &str) -> Result<Vec<u8>>;

    /// Giving the same `Arc` to every model that names one image has it uploaded once.
    fn texture(&self, uri: &str, block_compression: bool) -> Result<Arc<Texture>>;
}

/// A parsed document. Its buffers and images are read only when something needs them.
pub struct Gltf<'a> {
    document: Document,
    buffers: Buffers<'a>,
    externals: &'a dyn Externals,
    forgiven: Vec<Problem>,
}

impl<'a> Gltf<'a> {
    pub fn parse(bytes: &'a [u8], externals: &'a dyn Externals) -> Result<Self> {
        let container = Container::split(bytes)?;
        let mut load = Load::default();
        let document = document(&container, &mut load)?;
        let buffers = Buffers::new(&document, container.binary);
        Ok(Self { document, buffers, externals, forgiven: load.problems })
    }

    pub fn copyright(&self) -> Option<&str> {
        self.document.asset.copyright.as_deref()
    }

    /// Decodes the default scene. Batch ids below `batch_length` become feature indices.
    pub fn model(&self, batch_length: u32, load: &mut Load) -> Result<Model> {
        self.numbered_model(&Numbering::Batch(batch_length), load)
    }

    /// The same, but its feature indices are rows of [`Self::features`].
    pub fn model_with_own_features(&self, load: &mut Load) -> Result<Model> {
        self.numbered_model(&Numbering::of(self, load), load)
    }

    fn numbered_model(&self, numbering: &Numbering, load: &mut Load) -> Result<Model> {
        self.forgiven.iter().for_each(|problem| load.report(problem.clone()));
        for name in &self.document.extensions_required {
            if !KNOWN_EXTENSIONS.contains(&name.as_str()) {
                let message = format!("the required glTF extension {name} is not supported");
                load.report(Problem::warning(Code::Unsupported, message));
            }
        }
        let mut primitives = Primitives::new(self, numbering, load);
        let mut instancer = Instancer::new(self, numbering);
        let mut parts = Vec::new();
        for placed in nodes::placed_meshes(self, load)? {
            let unplaced = primitives.of_mesh(&placed, load);
            check_limit("placed meshes", parts.len() + unplaced.len(), CONTENT_PARTS)?;
            allowance::spend("placed meshes", unplaced.len(), size_of::<Part>())?;
            let copies = instancer.place(unplaced, &placed, load);
            let copies = copies.map_err(|it| located(it, format_args!("node {}", placed.node)));
            parts.extend(load.salvage(copies).into_iter().flatten());
        }
        let center = self.document.extensions.rtc.as_ref().map_or([0.0; 3], |rtc| rtc.center);
        Ok(Model { parts, center: center.into(), feature_count: numbering.count() })
    }
}

/// Only a document that needs rewriting is parsed twice.
fn document(container: &Container<'_>, load: &mut Load) -> Result<Document> {
    let has_shader = |material: &schema::Material| {
        material.extensions.common.is_some() || material.extensions.technique.is_some()
    };
    let is_current = |document: &Document| !document.materials.iter().any(has_shader);
    let strict = json::parse_strictly(container.json);
    if let Some(document) = strict.filter(is_current) {
        return Ok(document);
    }
    let mut tree = json::read(container.json, load)?;
    if !legacy::is_version_1(&tree) {
        let document = json::salvage(&tree, load)?;
        if is_current(&document) {
            return Ok(document);
        }
    }
    legacy::upgrade(&mut tree, container.binary.is_some());
    json::salvage(&tree, load)
}

/// A decoded scene that has no place in the world yet. Clones share meshes and textures.
#[derive(Clone)]
pub struct Model {
    /// Their world is the model's own frame.
    parts: Vec<Part>,
    /// An offset in the z-up frame, so never turned with the model.
    center: DVec3,
    feature_count: u32,
}

impl Model {
    pub fn feature_count(&self) -> u32 {
        self.feature_count
    }

    /// The parts, stood upright in a z-up frame and then carried into the world.
    pub fn placed(mut self, world_from_frame: DMat4, up: UpAxis) -> Vec<Part> {
        let world_from_model =
            world_from_frame * DMat4::from_translation(self.center) * up.z_up_from_model();
        for part in &mut self.parts {
            part.world_from_part = world_from_model * part.world_from_part;
        }
        self.parts
    }
}

/// The axis of a model that points up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UpAxis {
    X,
    #[default]
    Y,
    Z,
}

impl UpAxis {
    fn z_up_from_model(self) -> DMat4 {
        match self {
            Self::X => DMat4::from_cols(DVec4::Z, DVec4::Y, DVec4::NEG_X, DVec4::W),
            Self::Y => DMat4::from_cols(DVec4::X, DVec4::Z, DVec4::NEG_Y, DVec4::W),
            Self::Z => DMat4::IDENTITY,
        }
    }
}

/// An entry of one of the document's lists. `what` is a singular, such as "accessor".
fn item<'a, T>(list: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    list.get(index).ok_or_else(|| Problem::malformed(format!("there is no {what} {index}")))
}

/// Says in which part of the document a problem lies.
fn located(problem: Problem, place: std::fmt::Arguments<'_>) -> Problem {
    Problem { message: format!("{place}: {}", problem.message), ..problem }
}
