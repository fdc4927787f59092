use std::io::{Cursor, Write};

use glam::Vec4;

use super::*;
use crate::scene::color::linear_from_srgba;
use crate::scene::{Alpha, Part, Texels, Wrap};

const JPEG: &str = "nodes/7/textures/0.jpg";
const DDS: &str = "nodes/7/textures/0_0_1.bin.dds";

/// 8×8.
fn jpeg() -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image::RgbImage::new(8, 8).write_to(&mut bytes, image::ImageFormat::Jpeg).unwrap();
    bytes.into_inner()
}

/// 4×4 in DXT1.
fn dds() -> Vec<u8> {
    let mut words = [0u32; 34];
    words[..6].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0x8_1007, 4, 4, 8]);
    words[19..22].copy_from_slice(&[32, 4, u32::from_le_bytes(*b"DXT1")]);
    words[27] = 0x1000;
    bytemuck::cast_slice(&words).to_vec()
}

fn textured() -> Package {
    let surface = json!({"baseColorTexture": {"textureSetDefinitionId": 0}});
    let formats = json!([{"name": "0", "format": "jpg"}, {"name": "0_0_1", "format": "dds"}]);
    Package::single()
        .stating("materialDefinitions", json!([{"pbrMetallicRoughness": surface}]))
        .stating("textureSetDefinitions", json!([{"formats": formats}]))
        .with(JPEG, jpeg())
        .with(DDS, dds())
}

fn part(package: &Package) -> Part {
    package.content().parts.remove(0)
}

fn texture_width(package: &Package, block_compression: bool) -> (Option<u32>, Load) {
    let mut load = Load { block_compression, ..Load::default() };
    let part = package.read(&mut load).unwrap().parts.remove(0);
    assert_eq!(part.mesh.uvs.is_empty(), part.material.texture.is_none());
    (part.material.texture.map(|used| used.texture.width), load)
}

#[test]
fn the_cheapest_encoding_that_exists_is_taken() {
    for (package, block_compression, width) in [
        (textured(), true, 4),
        (textured(), false, 8),
        (textured().without(DDS), true, 8),
        (textured().without(JPEG), false, 4),
    ] {
        let (found, load) = texture_width(&package, block_compression);
        assert_eq!((found, load.problems), (Some(width), vec![]));
    }
}

#[test]
fn a_bad_texture_is_reported_and_the_mesh_still_drawn() {
    let (width, load) = texture_width(&textured().with(DDS, dds()[..60].to_vec()), true);
    assert_eq!((width, summary(&load)), (Some(8), vec![(Severity::Warning, Code::Malformed, DDS)]));

    let (width, load) = texture_width(&textured().without(DDS).without(JPEG), false);
    assert_eq!((width, summary(&load)), (None, vec![(Severity::Error, Code::Missing, JPEG)]));
}

#[test]
fn a_jpeg_takes_the_alpha_plane_that_follows_it() {
    let mut encoder = flate2::write::ZlibEncoder::new(jpeg(), flate2::Compression::fast());
    encoder.write_all(&Vec::from_iter(0..64)).unwrap();
    let mut bytes = encoder.finish().unwrap();
    bytes.extend((jpeg().len() as u32).to_le_bytes());
    let texture = part(&textured().with(JPEG, bytes)).material.texture.unwrap().texture;
    assert_eq!(texture.texels, Texels::Rgba8);
    assert!(texture.levels[0].iter().skip(3).step_by(4).copied().eq(0..64));
}

#[test]
fn textures_repeat_only_where_the_mesh_needs_it() {
    let read = |uv: f32, regions: Vec<[u16; 4]>| {
        let buffer = Buffer { uvs: vec![[uv; 2]; 6], regions, ..Buffer::square() };
        let part = part(&textured().with(GEOMETRY, buffer.bytes()));
        (part.material.texture.unwrap().wrap[0], part.mesh.uv_regions.clone())
    };
    let atlas = vec![[1, 2, 300, 400]; 6];
    assert_eq!(read(1.0, vec![]), (Wrap::Clamp, vec![]));
    assert_eq!(read(3.0, vec![]), (Wrap::Repeat, vec![]));
    assert_eq!(read(3.0, vec![[0, 0, u16::MAX, u16::MAX]; 6]), (Wrap::Repeat, vec![]));
    assert_eq!(read(3.0, atlas.clone()), (Wrap::Clamp, atlas));
}

#[test]
fn layer_materials_give_colour_transparency_and_culling() {
    let read =
        |material| part(&Package::single().stating("materialDefinitions", json!([material])));
    for factor in [json!([1, 0.2, 0, 0.4]), json!([255, 51, 0, 102])] {
        let definition = json!({
            "pbrMetallicRoughness": {"baseColorFactor": factor},
            "emissiveFactor": [255, 255, 255],
            "alphaMode": "BLEND",
            "cullFace": "back",
        });
        let material = read(definition).material;
        assert!(material.base_color.distance(Vec4::new(1.0, 0.0331, 0.0, 0.4)) < 1e-4);
        assert_eq!((material.alpha, material.double_sided), (Alpha::Blend, false));
        assert_eq!(material.emissive, glam::Vec3::ZERO);
    }
    let masked = read(json!({"alphaMode": "mask"})).material;
    assert_eq!((masked.alpha, masked.double_sided), (Alpha::Mask(0.25), true));
    assert_eq!(read(json!({"cullFace": "front"})).mesh.indices, Some(vec![0, 2, 1, 3, 5, 4]));
}

#[test]
fn shared_resources_give_material_and_texture() {
    let shared = json!({
        "materialDefinitions": {"a": {"params": {
            "diffuse": [1, 0.5, 0], "transparency": 0.25, "cullFace": "back",
        }}},
        "textureDefinitions": {"b": {
            "encoding": ["image/jpeg", "image/vnd-ms.dds"],
            "wrap": ["mirror", "none"],
            "images": [{"size": 8, "href": ["../textures/0", "../textures/0_0_1"]}],
        }},
    });
    let package = Package::documented().with_json("nodes/7/shared/sharedResource.json", &shared);
    let package = package.with(JPEG, jpeg()).with(DDS, dds());
    let material = part(&package).material;
    assert_eq!(material.base_color, linear_from_srgba([1.0, 0.5, 0.0, 0.75]));
    assert_eq!((material.alpha, material.double_sided), (Alpha::Blend, false));
    assert_eq!(material.texture.unwrap().wrap, [Wrap::Mirror, Wrap::Clamp]);
    assert_eq!(texture_width(&package, true).0, Some(4));
}

#[test]
fn vertex_alpha_blends_only_when_the_material_says_so() {
    let buffer = Buffer { colors: vec![[9, 8, 7, 100]; 6], ..Buffer::square() };
    for (used, alpha) in [(true, Alpha::Blend), (false, Alpha::Opaque)] {
        let shared =
            json!({"materialDefinitions": {"a": {"params": {"useVertexColorAlpha": used}}}});
        let package =
            Package::documented().with_json("nodes/7/shared/sharedResource.json", &shared);
        let part = part(&package.with(GEOMETRY, buffer.bytes()));
        assert_eq!((part.material.alpha, &part.mesh.colors), (alpha, &buffer.colors));
    }
}

#[test]
fn vertex_alpha_makes_glass_unless_the_material_is_opaque_or_all_would_vanish() {
    for (material, alpha, expected) in [
        (json!({}), 25, Alpha::Blend),
        (json!({"alphaMode": "opaque"}), 25, Alpha::Opaque),
        (json!({}), 0, Alpha::Opaque),
    ] {
        let buffer = Buffer { colors: vec![[9, 8, 7, alpha]; 6], ..Buffer::square() };
        let package = Package::single().stating("materialDefinitions", json!([material]));
        assert_eq!(part(&package.with(GEOMETRY, buffer.bytes())).material.alpha, expected);
    }
}
