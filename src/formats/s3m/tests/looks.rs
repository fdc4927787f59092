use std::io::Cursor;

use image::{ImageFormat, RgbaImage};

use super::*;
use crate::scene::{Material, Overlay, Texels};

fn material_with(codec: u32, pixel_format: u32, bytes: &[u8], alpha: Alpha) -> Material {
    let mut mock = Mock::of(square());
    mock.textures.insert("t".into(), (codec, pixel_format, bytes.to_vec()));
    mock.stored_material().alpha = alpha;
    mock.content().parts.remove(0).material
}

fn encoded(format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    RgbaImage::from_pixel(4, 4, [1, 2, 3, 255].into()).write_to(&mut file, format).unwrap();
    file.into_inner()
}

#[test]
fn textures_keep_their_blocks_or_become_rgba() {
    let texture = |codec, format, bytes: &[u8]| {
        material_with(codec, format, bytes, Alpha::Opaque).texture.unwrap().texture
    };
    for (codec, format, texels, levels) in
        [(14, 11, Texels::Bc1, 3), (14, 21, Texels::Bc3, 1), (33778, 0, Texels::Bc2, 1)]
    {
        let texture = texture(codec, format, &[255; 24]);
        assert_eq!((texture.texels, texture.levels.len()), (texels, levels));
    }
    let webp = encoded(ImageFormat::WebP);
    let framed = [&(webp.len() as u32).to_le_bytes()[..], &webp].concat();
    for (codec, format, bytes, texel) in [
        (0, 11, [1, 2, 3].repeat(16), [1, 2, 3, 255]),
        (0, 12, [1, 2, 3, 4].repeat(16), [3, 2, 1, 4]),
        (0, 13, [1, 2, 3, 4].repeat(16), [1, 2, 3, 4]),
        (38000, 32856, framed.clone(), [1, 2, 3, 255]),
        (25, 13, framed, [3, 2, 1, 255]),
    ] {
        assert_eq!(texture(codec, format, &bytes).levels, [texel.repeat(16)], "{codec} {format}");
    }
}

#[test]
fn alpha_costs_something_only_where_the_texture_has_it() {
    for (texel, stated, expected) in [
        (255, Alpha::Opaque, Alpha::Opaque),
        (255, Alpha::Blend, Alpha::Opaque),
        (128, Alpha::Opaque, Alpha::Opaque),
        (128, Alpha::Blend, Alpha::Blend),
        (0, Alpha::Opaque, Alpha::Mask(0.1)),
        (0, Alpha::Blend, Alpha::Mask(0.1)),
    ] {
        let mut block = [0; 16];
        block[..2].fill(texel);
        assert_eq!(material_with(14, 21, &block, stated).alpha, expected, "{texel} {stated:?}");
    }
}

#[test]
fn atlas_codes_choose_a_cell_or_no_texture() {
    let cell = (2 << 16 | 3 << 8 | 1) as f32;
    let mut skeleton = Skeleton { atlas_codes: vec![cell, cell, cell, -99_999.0], ..square() };
    skeleton.primitives = vec![primitive(4, &[0, 1, 2, 3, 0, 2])];
    skeleton.uvs[0][1].x = 1e10;
    let parts = Mock::of(skeleton).content().parts;
    assert_eq!(parts[0].mesh.uv_regions, [[49151, 16384, 65535, 32768]; 3]);
    assert_eq!(parts[0].mesh.uvs[1], Vec2::ZERO);
    assert!(parts[0].material.texture.is_some() && parts[1].material.texture.is_none());
}

#[test]
fn matrices_are_baked_and_a_second_texture_is_a_light_map() {
    let mut skeleton = Skeleton { normals: Vec::new(), ..square() };
    skeleton.uvs[1] = vec![Vec2::splat(0.5); 4];
    let mut mock = Mock::of(skeleton);
    let units = &mut mock.stored_material().units;
    units.push(TextureUnit { name: String::new(), url: "light.png".into(), ..units[0].clone() });
    units[0].texture_from_uv = Mat4::from_translation(Vec3::X) * Mat4::from_scale(Vec3::splat(2.0));
    let folder = Resource::in_memory([("light.png", encoded(ImageFormat::Png))]);
    let tiles = tiles_in(&folder, Placement::Local { origin: DVec3::ZERO }, [("a.s3mb", mock)]);
    let part = content(&tiles[0]).parts.remove(0);
    assert_eq!(
        (part.mesh.uvs[2], part.mesh.overlay_uvs[2]),
        (Vec2::new(3.0, 2.0), Vec2::splat(0.5))
    );
    let (role, light) = part.material.overlay.unwrap();
    assert_eq!((role, light.texture.levels[0][2]), (Overlay::BaseColor, 3));
    assert_eq!(light.wrap, [Wrap::Repeat, Wrap::Clamp]);
    assert!(part.material.unlit);
}

#[test]
fn patches_share_a_texture_even_with_a_finer_file() {
    let mut coarse = Mock::of(square());
    coarse.patches.push(patch("b.s3mb", vec![geode("s", DVec3::X)]));
    let fine = Mock { textures: HashMap::new(), ..Mock::of(square()) };
    let tiles = tiles([("a.s3mb", coarse), ("b.s3mb", fine)]);
    let texture = |tile| content(tile).parts.remove(0).material.texture.unwrap();
    assert_eq!(texture(&tiles[0]), texture(&tiles[1]));
    assert_eq!(texture(&tiles[0]), texture(&children(&tiles[1]).unwrap()[0]));
}
