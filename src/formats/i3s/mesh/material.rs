//! How a node's mesh looks, and the material definitions of 1.7 and later.

use std::sync::Arc;

use glam::Vec3;
use serde::Deserialize;

use super::super::document::Document;
use super::super::paths::Paths;
use super::texture::{self, Choice};
use crate::codec::json::Whole;
use crate::scene::color::linear_from_srgba;
use crate::scene::{Alpha, Load, Material, Mesh, Problem, Result, Texture, TextureUse, Wrap};

pub const DEFAULT_ALPHA_CUTOFF: f32 = 0.25;

/// A material whose texture is not yet read.
pub struct Appearance {
    pub material: Material,
    /// The encodings that the texture is offered in.
    pub textures: Vec<Choice>,
    /// Where it is not stated, the texture repeats if the mesh reaches past its edge.
    pub wrap: [Option<Wrap>; 2],
    pub vertex_alpha: VertexAlpha,
    /// The backs of the triangles show, and not their fronts.
    pub inside_out: bool,
}

/// Whether the alphas of the vertices make a mesh blend.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VertexAlpha {
    Ignored,
    /// If any is less than opaque.
    Used,
    /// The material does not say. Exporters that mean nothing by alpha write 0 or 255.
    Unstated,
}

impl Default for Appearance {
    fn default() -> Self {
        Self {
            material: Material { double_sided: true, ..Material::default() },
            textures: Vec::new(),
            wrap: [None; 2],
            vertex_alpha: VertexAlpha::Ignored,
            inside_out: false,
        }
    }
}

impl Appearance {
    /// Takes a `cullFace`.
    pub fn cull(&mut self, face: &str) {
        self.inside_out = face.eq_ignore_ascii_case("front");
        self.material.double_sided = !self.inside_out && !face.eq_ignore_ascii_case("back");
    }

    /// Reads the texture, and leaves the mesh with only what the material uses.
    pub fn material_for(mut self, mesh: &mut Mesh, paths: &Paths, load: &mut Load) -> Material {
        let textures = std::mem::take(&mut self.textures);
        let texture = if mesh.uvs.is_empty() { None } else { texture::read(textures, paths, load) };
        self.material_with_texture(texture.map(Arc::new), mesh)
    }

    /// The same, with a texture that is already read.
    pub fn material_with_texture(self, texture: Option<Arc<Texture>>, mesh: &mut Mesh) -> Material {
        let Self { mut material, wrap, vertex_alpha, inside_out, .. } = self;
        if texture.is_none() {
            mesh.uvs = Vec::new();
        }
        if texture.is_none() || mesh.uv_regions.iter().all(|&r| r == [0, 0, u16::MAX, u16::MAX]) {
            mesh.uv_regions = Vec::new();
        }
        material.texture = texture.map(|texture| {
            let needed = needed_wrap(mesh);
            TextureUse::new(texture, wrap.map(|stated| stated.unwrap_or(needed)))
        });
        let blends = |&[.., alpha]: &[u8; 4]| {
            alpha < u8::MAX && (alpha > 0 || vertex_alpha == VertexAlpha::Used)
        };
        if vertex_alpha != VertexAlpha::Ignored && mesh.colors.iter().any(blends) {
            material.alpha = Alpha::Blend;
        }
        if inside_out {
            turn_inside_out(mesh);
        }
        material
    }
}

/// Repeating a texture that does not need it would bleed its far edge into the seams of a mesh.
fn needed_wrap(mesh: &Mesh) -> Wrap {
    let inside = |coordinate: &f32| (-0.001..=1.001).contains(coordinate);
    let coordinates: &[f32] = bytemuck::cast_slice(&mesh.uvs);
    if !mesh.uv_regions.is_empty() || coordinates.iter().all(inside) {
        Wrap::Clamp
    } else {
        Wrap::Repeat
    }
}

fn turn_inside_out(mesh: &mut Mesh) {
    let count = mesh.positions.len() as u32;
    let indices = mesh.indices.get_or_insert_with(|| (0..count).collect());
    indices.chunks_exact_mut(3).for_each(|triangle| triangle.swap(1, 2));
    mesh.normals.iter_mut().for_each(|normal| *normal = -*normal);
}

/// A stored sRGB colour, which some exporters write from 0 to 255, from 0 to 1.
pub fn unit_color(stored: &[f32]) -> [f32; 4] {
    let is_bytes = stored.iter().any(|&channel| channel >= 2.0);
    std::array::from_fn(|index| match stored.get(index) {
        Some(&alpha) if index == 3 && alpha <= 1.0 => alpha.max(0.0),
        Some(&channel) => (if is_bytes { channel / 255.0 } else { channel }).clamp(0.0, 1.0),
        None => 1.0,
    })
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Definition {
    pbr_metallic_roughness: Surface,
    emissive_factor: [f32; 3],
    emissive_texture: Option<TextureReference>,
    alpha_mode: String,
    alpha_cutoff: Option<f32>,
    double_sided: bool,
    cull_face: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Surface {
    base_color_factor: Vec<f32>,
    base_color_texture: Option<TextureReference>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct TextureReference {
    texture_set_definition_id: Whole,
}

#[derive(Deserialize)]
struct TextureFormat {
    name: String,
    #[serde(default)]
    format: String,
}

/// One of the layer's `materialDefinitions`, for a node whose textures are under `folder`.
/// Definitions are read only when used, since the unused ones are often broken.
pub fn of_layer(layer: &Document, index: usize, folder: &str, load: &mut Load) -> Appearance {
    let mut appearance = Appearance::default();
    let definition = layer.section::<Definition>(&format!("/materialDefinitions/{index}"));
    let Some(definition) = load.salvage(definition.map_err(Problem::forgiven)).flatten() else {
        return appearance;
    };
    if !definition.double_sided {
        appearance.cull(&definition.cull_face);
    }
    let surface = &definition.pbr_metallic_roughness;
    // Photographs are sometimes given as the light that a black surface emits.
    let texture = surface.base_color_texture.as_ref().or(definition.emissive_texture.as_ref());
    if let Some(texture) = texture {
        let choices = texture_set(layer, texture.texture_set_definition_id.0, folder);
        appearance.textures = load.salvage(choices.map_err(Problem::forgiven)).unwrap_or_default();
    }
    let material = &mut appearance.material;
    if surface.base_color_texture.is_some() || texture.is_none() {
        material.base_color = linear_from_srgba(unit_color(&surface.base_color_factor));
    }
    // Converters leave a white factor behind when they drop the texture that it multiplied.
    if texture.is_none() && Vec3::from(definition.emissive_factor).min_element() < 1.0 {
        material.emissive = linear_from_srgba(unit_color(&definition.emissive_factor)).truncate();
    }
    material.alpha = match definition.alpha_mode.to_ascii_lowercase().as_str() {
        "mask" => Alpha::Mask(definition.alpha_cutoff.unwrap_or(DEFAULT_ALPHA_CUTOFF)),
        "blend" => Alpha::Blend,
        _ => Alpha::Opaque,
    };
    if definition.alpha_mode.is_empty() {
        appearance.vertex_alpha = VertexAlpha::Unstated;
    }
    appearance
}

fn texture_set(layer: &Document, index: usize, folder: &str) -> Result<Vec<Choice>> {
    let formats: Vec<TextureFormat> = layer
        .section(&format!("/textureSetDefinitions/{index}/formats"))?
        .ok_or_else(|| Problem::malformed(format!("the layer has no texture set {index}")))?;
    let choice =
        |TextureFormat { name, format }| Choice::new(format!("{folder}/textures/{name}"), &format);
    Ok(formats.into_iter().map(choice).collect())
}
