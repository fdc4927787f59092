//! Gives a mesh its material, and those attributes that the material uses.

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::schema::{self, Floats, TextureInfo};
use super::textures::Textures;
use super::vertices::Vertices;
use crate::scene::{Alpha, Code, Load, Material, Mesh, Overlay, Problem, TextureUse, Topology};

/// The most light that passes. We draw no reflections, so wholly clear glass could not be seen.
const CLEAREST_GLASS: f32 = 0.8;

/// A texture or attribute that cannot be read is reported, and the mesh goes without.
pub fn read(
    mesh: &mut Mesh,
    source: &schema::Material,
    vertices: &Vertices<'_>,
    textures: &mut Textures<'_>,
    load: &mut Load,
) -> Material {
    let (base_color, base_texture) = base(source);
    let mut material = Material {
        base_color: Vec4::from(base_color.single_or(1.0)),
        alpha: alpha(source),
        double_sided: source.double_sided,
        ..Material::default()
    };
    let transmission = source.extensions.transmission.as_ref().map(|it| it.transmission_factor);
    if let Some(share) = transmission.filter(|share| *share > 0.0) {
        let alpha = if material.alpha == Alpha::Opaque { 1.0 } else { material.base_color.w };
        material.base_color.w = alpha * (1.0 - CLEAREST_GLASS * share.min(1.0));
        material.alpha = Alpha::Blend;
    }
    if let Some((texture, uvs)) = base_texture.and_then(|info| map(info, vertices, textures, load))
    {
        (material.texture, mesh.uvs) = (Some(texture), uvs);
    }

    // Only an untextured triangle gains from the flat normal that the renderer can derive.
    let needs_normals = material.texture.is_some() || mesh.topology != Topology::Triangles;
    material.unlit = source.extensions.unlit.is_some() || needs_normals && !vertices.has("NORMAL");
    if material.unlit {
        return material;
    }
    if let Some(normals) = vertices.optional("NORMAL", load) {
        mesh.normals = normals.vectors::<3, Vec3>();
    }

    let strength = source.extensions.emissive_strength.emissive_strength.unwrap_or(1.0);
    material.emissive = Vec3::from(source.emissive_factor.single_or(0.0)) * strength;
    if let Some(info) = source.emissive_texture.as_ref().filter(|_| material.emissive != Vec3::ZERO)
    {
        match map(info, vertices, textures, load) {
            Some((texture, uvs)) => {
                (material.overlay, mesh.overlay_uvs) = (Some((Overlay::Emissive, texture)), uvs);
            }
            // Without its mask the whole surface would glow.
            None => material.emissive = Vec3::ZERO,
        }
    }
    material
}

fn base(source: &schema::Material) -> (Floats<4>, Option<&TextureInfo>) {
    let metallic = &source.pbr_metallic_roughness;
    match &source.extensions.specular_glossiness {
        Some(glossy) => (glossy.diffuse_factor, glossy.diffuse_texture.as_ref()),
        None => (metallic.base_color_factor, metallic.base_color_texture.as_ref()),
    }
}

fn alpha(source: &schema::Material) -> Alpha {
    match source.alpha_mode.to_ascii_uppercase().as_str() {
        "MASK" => Alpha::Mask(source.alpha_cutoff.unwrap_or(0.5)),
        "BLEND" => Alpha::Blend,
        _ => Alpha::Opaque,
    }
}

/// A texture, with the coordinates at which each vertex samples it.
fn map(
    info: &TextureInfo,
    vertices: &Vertices<'_>,
    textures: &mut Textures<'_>,
    load: &mut Load,
) -> Option<(TextureUse, Vec<Vec2>)> {
    let index = info.index.0?;
    let uvs = coordinates(info, vertices, load)?;
    let texture = textures.get(index, load);
    Some((load.salvage(texture)?, uvs))
}

pub fn coordinates(
    info: &TextureInfo,
    vertices: &Vertices<'_>,
    load: &mut Load,
) -> Option<Vec<Vec2>> {
    let transform = info.extensions.transform.as_ref();
    let set = transform.and_then(|transform| transform.tex_coord.0).or(info.tex_coord.0);
    let name = format!("TEXCOORD_{}", set.unwrap_or(0));
    if !vertices.has(&name) {
        load.report(Problem::warning(Code::Malformed, format!("a textured mesh has no {name}")));
    }
    let mut uvs = vertices.optional(&name, load)?.vectors::<2, Vec2>();
    if let Some(transform) = transform {
        // v points down, so a turn that looks counter-clockwise has a negative angle.
        let image_from_mesh = Affine2::from_scale_angle_translation(
            transform.scale.single_or(1.0).into(),
            -transform.rotation,
            transform.offset.single_or(0.0).into(),
        );
        uvs.iter_mut().for_each(|uv| *uv = image_from_mesh.transform_point2(*uv));
    }
    Some(uvs)
}
