//! The materials of 1.6 and earlier, which are in a node's shared resource.

use serde_json::Value;

use super::super::document::Document;
use super::super::layer::Layer;
use super::super::paths::{Kind, resolve};
use super::material::{Appearance, DEFAULT_ALPHA_CUTOFF, VertexAlpha, unit_color};
use super::texture::Choice;
use crate::scene::color::linear_from_srgba;
use crate::scene::{Alpha, Load, Problem, Wrap};

/// The appearance of a node with this shared resource and these paths in its `textureData`.
pub fn appearance(
    layer: &Layer,
    shared_path: Option<&str>,
    textures: &[String],
    load: &mut Load,
) -> Appearance {
    let shared = shared_path.and_then(|path| {
        let document = layer.paths.read(path, Kind::Shared, Document::parse);
        load.salvage(document.map_err(Problem::forgiven))
    });
    let definition = |own: &str, default: &str| {
        let own = shared.as_ref().and_then(|shared| shared.get(own)?.as_object()?.values().next());
        own.or_else(|| layer.document.get(default).map(|default| default.get(0).unwrap_or(default)))
    };
    let mut appearance = Appearance::default();
    if let Some(texture) = definition("/textureDefinitions", "/store/defaultTextureDefinition") {
        apply_texture(texture, shared_path.unwrap_or_default(), &mut appearance);
    }
    if let Some(material) = definition("/materialDefinitions", "/store/defaultMaterialDefinition") {
        apply_material(&material["params"], &mut appearance);
    }
    for path in textures {
        if !appearance.textures.iter().any(|choice| choice.path == *path) {
            let format = if path.ends_with("_0_1") { "dds" } else { "jpg" };
            appearance.textures.push(Choice::new(path.clone(), format));
        }
    }
    appearance
}

pub fn apply_material(params: &Value, appearance: &mut Appearance) {
    let diffuse = params["diffuse"].as_array().into_iter().flatten().filter_map(Value::as_f64);
    let mut color = unit_color(&diffuse.map(|channel| channel as f32).collect::<Vec<_>>());
    let transparency = params["transparency"].as_f64().unwrap_or(0.0) as f32;
    // Exporters that mean opacity write 1, and nobody stores a mesh so that it is invisible.
    color[3] = if (0.0..1.0).contains(&transparency) { 1.0 - transparency } else { 1.0 };
    if color[3] < 1.0 {
        appearance.material.alpha = Alpha::Blend;
    }
    appearance.material.base_color = linear_from_srgba(color);
    if params["useVertexColorAlpha"] == true {
        appearance.vertex_alpha = VertexAlpha::Used;
    }
    appearance.cull(params["cullFace"].as_str().unwrap_or_default());
}

pub fn apply_texture(definition: &Value, shared_path: &str, appearance: &mut Appearance) {
    appearance.wrap = [0, 1].map(|axis| match definition["wrap"][axis].as_str() {
        Some("repeat") => Some(Wrap::Repeat),
        Some("mirror") => Some(Wrap::Mirror),
        _ => None,
    });
    if definition["channels"] == "rgba" {
        appearance.material.alpha = Alpha::Mask(DEFAULT_ALPHA_CUTOFF);
    }
    let images = definition["images"].as_array().into_iter().flatten();
    let Some(largest) = images.rev().max_by_key(|image| image["size"].as_u64()) else { return };
    let encodings = strings(&definition["encoding"]).chain(std::iter::repeat("jpg"));
    let choice = |(href, encoding)| Choice::new(resolve(shared_path, href), encoding);
    appearance.textures = strings(&largest["href"]).zip(encodings).map(choice).collect();
}

/// A list of strings, or in early versions a single one.
pub fn strings(value: &Value) -> impl Iterator<Item = &str> {
    let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    list.iter().filter_map(Value::as_str)
}
