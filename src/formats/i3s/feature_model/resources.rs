//! What a node's geometries refer to in shared resources: materials, textures and symbols.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use serde_json::Value;

use super::super::document::Document;
use super::super::layer::Layer;
use super::super::mesh::fallback::first_readable;
use super::super::mesh::material::Appearance;
use super::super::mesh::shared::{apply_material, apply_texture, strings};
use super::super::mesh::texture::{self, Choice};
use super::super::paths::{Kind, resolve};
use super::{list, name, whole};
use crate::scene::{
    Code, Load, Material, Mesh, Problem, Result, Texture, Topology, Within, limits,
};

/// The share of its polygon's light that an outline has.
const OUTLINE_SHADE: f32 = 0.1;

/// Pointers to definitions, or their ids.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Look {
    pub material: Option<String>,
    pub texture: Option<String>,
    pub outline: bool,
}

/// A value in the shared resource at `holder`.
#[derive(Clone)]
pub struct Definition {
    holder: String,
    document: Rc<Document>,
    pointer: String,
}

impl Definition {
    pub fn value(&self) -> &Value {
        self.document.get(&self.pointer).unwrap_or(&Value::Null)
    }
}

pub struct Resources<'a> {
    layer: &'a Layer,
    shared: Option<&'a str>,
    documents: HashMap<String, Result<Rc<Document>>>,
    bundles: HashMap<String, Result<Vec<u8>>>,
    textures: HashMap<(String, String), Option<Arc<Texture>>>,
}

impl<'a> Resources<'a> {
    pub fn new(layer: &'a Layer, shared: Option<&'a str>) -> Self {
        let (documents, bundles, textures) = Default::default();
        Self { layer, shared, documents, bundles, textures }
    }

    /// Follows an id in `section`, or a pointer, and any references that it leads to.
    pub fn find(&mut self, section: &str, reference: &str) -> Result<Definition> {
        let absent = || Problem::malformed(format!("{reference} is not among the {section}"));
        let mut holder = self.shared.ok_or_else(absent)?.to_owned();
        let mut next = reference.to_owned();
        for _ in 0..limits::NESTING {
            let (url, path) = match next.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                Some((url, path)) => (url, path),
                None => ("", next.as_str()),
            };
            // The path to another document may go on after the brackets.
            let (folder, id) = path.split_once(&format!("{section}/")).unwrap_or(("", path));
            holder = resolve(&holder, &format!("{url}/{folder}"));
            let (document, pointer) = (self.document(&holder)?, format!("/{section}/{id}"));
            let value = document.get(&pointer).ok_or_else(absent)?;
            next = match (value["$ref"].as_str(), value["href"].as_str()) {
                (Some(pointer), _) => pointer.to_owned(),
                (None, Some(href)) if value["type"] == "reference" => format!("[{href}]{pointer}"),
                _ => return Ok(Definition { holder, document, pointer }),
            };
        }
        Err(Problem::error(Code::Cycle, format!("the references from {reference} never end")))
    }

    fn document(&mut self, path: &str) -> Result<Rc<Document>> {
        let read = || self.layer.paths.read(path, Kind::Shared, Document::parse).map(Rc::new);
        self.documents.entry(path.to_owned()).or_insert_with(read).clone()
    }

    /// A region of a look's texture, of 65535.
    pub fn region(&mut self, look: &Look, id: &str) -> Option<[u16; 4]> {
        let texture = self.find("textureDefinitions", look.texture.as_ref()?).ok()?;
        let regions = &texture.value()["regions"];
        let listed = list(regions).iter().find(|it| name(&it["id"]).as_deref() == Some(id));
        let region = listed.or_else(|| regions.get(id))?;
        let edges = list(&region["subimageRegion"]).as_array::<4>()?;
        let edges = edges.each_ref().map(|edge| edge.as_f64().unwrap_or(0.0));
        let scale = if edges.iter().all(|&edge| edge <= 1.0) { f64::from(u16::MAX) } else { 1.0 };
        Some(edges.map(|edge| (edge * scale).round() as u16))
    }

    /// Leaves the mesh with only what the material uses.
    pub fn material_for(&mut self, look: &Look, mesh: &mut Mesh, load: &mut Load) -> Material {
        let mut find = |section, reference: &Option<String>| {
            load.salvage(self.find(section, reference.as_ref()?).map_err(Problem::forgiven))
        };
        let material = find("materialDefinitions", &look.material);
        let definition = find("textureDefinitions", &look.texture);
        let store = &self.layer.document;
        let default = store.get("/store/defaultMaterialDefinition");
        let material = material.as_ref().map(Definition::value).or(default);
        let params = material.map_or(&Value::Null, |material| &material["params"]);
        let mut appearance = Appearance::default();
        let mut texture = None;
        if let Some(definition) = definition.filter(|_| params["renderMode"] != "untextured") {
            apply_texture(definition.value(), &definition.holder, &mut appearance);
            texture = self.texture(&definition, load);
        }
        apply_material(params, &mut appearance);
        if params["doubleSided"] == false
            && store.get("/store/knownVertexOrder") != Some(&false.into())
        {
            appearance.cull("back");
        }
        if params["vertexColors"] == false {
            mesh.colors = Vec::new();
        }
        if params["renderMode"] == "wireframe" && mesh.topology == Topology::Triangles {
            let triangles = (0..mesh.primitive_count() as u32).map(|triangle| triangle * 3);
            mesh.indices =
                Some(triangles.flat_map(|at| [0, 1, 1, 2, 2, 0].map(|it| at + it)).collect());
            mesh.topology = Topology::Lines;
        }
        let is_surface = mesh.topology == Topology::Triangles;
        appearance.inside_out &= is_surface;
        let mut material = appearance.material_with_texture(texture, mesh);
        material.unlit = !is_surface;
        if look.outline {
            material.base_color *= glam::Vec3::splat(OUTLINE_SHADE).extend(1.0);
        }
        material
    }

    fn texture(&mut self, definition: &Definition, load: &mut Load) -> Option<Arc<Texture>> {
        let key = (definition.holder.clone(), definition.pointer.clone());
        if !self.textures.contains_key(&key) {
            let images = images(definition, load.block_compression);
            let texture = first_readable(images, load, |image, load| self.decode(&image, load));
            self.textures.insert(key.clone(), load.salvage(texture).flatten().map(Arc::new));
        }
        self.textures.get(&key)?.clone()
    }

    fn decode(&mut self, image: &Image, load: &mut Load) -> Result<Texture> {
        let (paths, path) = (&self.layer.paths, &image.choice.path);
        let kind = Kind::Texture(image.choice.encoding);
        let read = || paths.read(path, kind, |bytes| Ok(bytes.to_vec()));
        let bundle = self.bundles.entry(path.clone()).or_insert_with(read);
        let rest = bundle.as_ref().map_err(Problem::clone)?.get(image.offset..);
        let bytes = rest.and_then(|rest| rest.get(..image.length.unwrap_or(rest.len())));
        let bytes = bytes.ok_or_else(|| Problem::malformed("an image overruns its texture bundle"));
        bytes.and_then(|bytes| texture::decode(bytes, load)).within(&paths.name(path))
    }
}

/// One level of a texture in one encoding.
struct Image {
    choice: Choice,
    size: usize,
    offset: usize,
    length: Option<usize>,
}

/// Largest first, and then cheapest.
fn images(definition: &Definition, block_compression: bool) -> Vec<Image> {
    let mut images = Vec::new();
    for level in list(&definition.value()["images"]) {
        let encodings = strings(&definition.value()["encoding"]).chain(std::iter::repeat("jpg"));
        for (at, (href, encoding)) in strings(&level["href"]).zip(encodings).enumerate() {
            let number = |key: &str| whole(level[key].get(at).unwrap_or(&level[key]));
            images.push(Image {
                choice: Choice::new(resolve(&definition.holder, href), encoding),
                size: number("size").unwrap_or(0),
                offset: number("byteOffset").unwrap_or(0),
                length: number("length").filter(|&length| length > 0),
            });
        }
    }
    images.sort_by_key(|image| (Reverse(image.size), image.choice.cost(block_compression)));
    images
}
