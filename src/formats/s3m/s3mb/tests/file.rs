//! The envelope, the index and the materials.

use super::*;
use crate::formats::s3m::model::RangeMode;
use crate::scene::{Alpha, Code, Wrap};

#[test]
fn every_version_has_its_patch_textures_and_ids() {
    for version in VERSIONS {
        let file = File { ids: &[2, 7, 1, 0, 1, 9, 1, 2, 5], ..triangle(version, bytes().put(0)) };
        assert_triangle(&only(&file));
        assert_eq!(only(&file).feature_ids, [7, NO_FEATURE, 9]);
        survives_damage(&file);

        let file = open(&file);
        let [patch] = file.patches() else { panic!() };
        assert_eq!((patch.range, patch.mode), (64.0, RangeMode::PixelSize));
        assert_eq!((patch.sphere.unwrap().radius, &*patch.child), (10.0, "finer.s3mb"));
        let half_size = patch.obb.map(|obb| obb.half_size.to_array());
        assert_eq!(half_size, (version >= 3.0).then_some([6.0, 5.0, 4.0]));
        assert_eq!(patch.geodes[0].dataset_from_geode.w_axis.to_array(), [7.0, 8.0, 9.0, 1.0]);
        assert_eq!(patch.geodes[0].skeletons, ["a", "城"]);
        let texture = file.texture("t2").unwrap();
        assert_eq!((texture.width, texture.height, texture.pixel_format), (2, 1, 11));
        assert_eq!(texture.bytes, b"\x02\0\0\0t2");
    }
}

#[test]
fn a_body_may_be_stored_or_gzipped_and_its_sizes_are_checked() {
    let file = triangle(3.01, bytes().put(0));
    for method in 0..3 {
        let (mut bytes, load) = (file.wrap(&file.body(), method), &mut Load::default());
        assert!(recognises(&bytes) && recognises(&bytes[..32]));
        assert_triangle(&read(bytes.clone(), load).unwrap().skeleton("a", load).unwrap()[0]);
        assert!(read(bytes[..40].to_vec(), &mut Load::default()).is_err());
        assert_eq!(load.problems, []);

        bytes[8] ^= 1;
        assert!(read(bytes, load).is_ok());
        assert!(load.problems[0].message.contains("unpacked") && !load.problems[0].is_error());
    }
    let unknown = read(file.wrap(&file.body(), 9), &mut Load::default());
    assert_eq!(unknown.err().unwrap().code, Code::Unsupported);
}

#[test]
fn other_binary_files_are_not_recognised() {
    let mut random = fastrand::Rng::with_seed(1);
    for version in VERSIONS {
        let start = bytes().put(version);
        assert!(!recognises(&start.0));
        for filler in [0.0, 1.0, version] {
            assert!(!recognises(&start.clone().put([filler; 32]).0));
        }
        for _ in 0..100 {
            let floats: [f32; 16] = std::array::from_fn(|_| random.f32());
            assert!(!recognises(&start.clone().put(floats).0));
        }
    }
}

#[test]
fn a_bad_skeleton_loses_only_itself() {
    let gbk_name = b"\xb3\xc7";
    let vertices = bytes().floats(&POSITIONS).put([0; 5]);
    let old = bytes().put(2).skeleton("a", 77).put([3; 9]).skeleton(gbk_name, 1);
    let old = old.raw(&vertices.0).put(1).triangle();
    let good = bytes().skeleton(gbk_name, 0).sized(vertices.put([0, 0]));
    let good = good.put(1).sized(bytes().triangle());
    let new = bytes().put(2).sized(bytes().skeleton("a", 77)).sized(good);
    for (version, skeletons) in [(2.0, old), (3.0, new)] {
        let load = &mut Load::default();
        let file =
            read(File { version, skeletons, ..Default::default() }.to_bytes(), load).unwrap();
        let problem = file.skeleton("a", load).unwrap_err();
        load.report(problem);
        assert_eq!(load.problems[0].message, "skeleton \"a\": vertex encoding 77 is unknown");
        assert_triangle(&file.skeleton("城", load).unwrap()[0]);
    }
}

#[test]
fn bad_materials_leave_the_shapes_and_ids() {
    let file = File { materials: "{", ids: &[1, 7, 1, 0, 3], ..triangle(2.0, bytes().put(0)) };
    let load = &mut Load::default();
    let file = read(file.to_bytes(), load).unwrap();
    assert!(load.problems[0].message.starts_with("the materials: bad JSON"));
    assert_eq!(file.skeleton("a", load).unwrap()[0].feature_ids, [7; 3]);
}

fn material(materials: &'static str) -> StoredMaterial {
    open(&File { version: 3.0, materials, ..Default::default() }).material("m").unwrap().clone()
}

#[test]
fn materials_are_read_in_both_spellings() {
    let older = concat!(
        r#"{"material":[{"material":{"id":"m","cullMode":"clockwise","transparentsorting":1,
        "diffuse":{"r":0.5,"g":0,"b":1,"a":0.25},"textureunitstates":[{"textureunitstate":
        {"id":"t","url":"t.png","addressmode":{"u":1,"v":2},
        "texmodmatrix":[2,0,0,0, 0,1,0,0, 0,0,1,0, 3,0,0,1]}}]}}]}"#,
        "\n\0"
    );
    let newer = r#"{"materials":[{"material":{"name":"m","cullMode":"CULL_ANTICLOCKWISE",
        "alphaMode":"AM_BLEND","diffuse":{"r":0.5,"g":0,"b":1,"a":0.25},"textureStates":[
        {"textureUnitState":{"textureName":"t","url":"t.png","uAddressMode":1,"vAddressMode":2,
        "matrix":[2,0,0,0, 0,1,0,0, 0,0,1,0, 3,0,0,1]}}]}}]}"#;
    for StoredMaterial { diffuse, units, alpha, double_sided } in [older, newer].map(material) {
        assert_eq!((diffuse, alpha, double_sided), ([0.5, 0.0, 1.0, 0.25], Alpha::Blend, false));
        let [unit] = &units[..] else { panic!() };
        assert_eq!((&*unit.name, &*unit.url), ("t", "t.png"));
        assert_eq!(unit.wrap, [Wrap::Mirror, Wrap::Clamp]);
        assert_eq!(unit.texture_from_uv.transform_point3(Vec3::X).x, 5.0);
    }
    let opaque =
        material(r#"{"materials":[{"name":"m","alphaMode":"AM_OPAQUE","diffuse":{"a":0}}]}"#);
    assert_eq!((opaque.diffuse, opaque.double_sided), ([1.0; 4], true));
}

#[test]
fn a_pbr_material_keeps_only_its_base_colour_texture() {
    let older = r#"{"material":[{"id":"m","alphaMode":"mask","alphaCutoff":0.25,
        "textureunitstates":[{"id":"normal"},{"id":"base"}],"pbrMetallicRoughness":
        {"baseColor":{"x":0.5,"y":1,"z":0,"w":1},"baseColorTextureIndex":1}}]}"#;
    let newer = r#"{"materials":[{"name":"m","alphaMode":"AM_MASK","alphaCutoff":0.25,"type":"PBR",
        "textureStates":[{"textureName":"normal"}],
        "baseColor":{"x":0.5,"y":1,"z":0,"w":1},"baseColorTextureIndex":-1}]}"#;
    for (json, names) in [(older, &["base"][..]), (newer, &[])] {
        let found = material(json);
        assert_eq!((found.diffuse, found.alpha), ([0.5, 1.0, 0.0, 1.0], Alpha::Mask(0.25)));
        assert_eq!(found.units.iter().map(|unit| &*unit.name).collect::<Vec<_>>(), names);
    }
}
