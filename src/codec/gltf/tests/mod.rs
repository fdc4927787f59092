mod extensions;
mod features;

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec3, Vec4};
use serde_json::{Value, json};

use super::testing::{Builder, FLOAT, TRIANGLE, png};
use super::*;
use crate::codec::{draco, image};
use crate::scene::{Alpha, FeatureIds, NO_FEATURE, Overlay, Topology, Wrap};

/// Holds `side.bin` alone.
struct SideFile(Vec<u8>);

impl Externals for SideFile {
    fn bytes(&self, uri: &str) -> Result<Vec<u8>> {
        let missing = || Problem::error(Code::Missing, uri);
        (uri == "side.bin").then(|| self.0.clone()).ok_or_else(missing)
    }

    fn texture(&self, uri: &str, block_compression: bool) -> Result<Arc<Texture>> {
        image::decode(&self.bytes(uri)?, block_compression).map(Arc::new)
    }
}

pub(super) fn decode(bytes: &[u8], side_file: &[u8]) -> Result<(Vec<Part>, Vec<Problem>)> {
    let mut load = Load::default();
    let model = Gltf::parse(bytes, &SideFile(side_file.to_vec()))?.model(2, &mut load)?;
    Ok((model.placed(DMat4::IDENTITY, UpAxis::Z), load.problems))
}

fn read(builder: &Builder) -> (Vec<Part>, Vec<Problem>) {
    decode(&builder.glb(), &[]).unwrap()
}

pub(super) fn only_part(builder: &Builder) -> Part {
    let (mut parts, problems) = read(builder);
    assert_eq!((parts.len(), problems), (1, vec![]));
    parts.remove(0)
}

pub(super) fn textured() -> Builder {
    let mut builder = Builder::triangle();
    let view = builder.view(&png());
    builder.texture(json!({"bufferView": view}));
    builder
}

fn origin(part: &Part) -> [f64; 3] {
    part.world_from_part.w_axis.truncate().round().into()
}

#[test]
fn json_with_a_side_file_gives_the_same_mesh_as_a_glb() {
    let mut builder = Builder::triangle();
    let from_glb = only_part(&builder);
    assert_eq!(from_glb.mesh.positions, TRIANGLE.map(Vec3::from));
    builder.json["buffers"][0]["uri"] = "side.bin".into();
    let (parts, _) = decode(builder.json.to_string().as_bytes(), &builder.binary).unwrap();
    assert_eq!(parts[0].mesh, from_glb.mesh);
}

#[test]
fn forgives_the_habits_of_exporters() {
    let mut builder = Builder::triangle();
    builder.json["accessors"][0]["count"] = json!(3.0);
    builder.json["bufferViews"][0]["byteStride"] = json!(0);
    builder.json["nodes"][0] = json!({"mesh": 0, "children": null, "matrix": [], "skin": -1});
    builder.json["scenes"] = Value::Null;
    builder.primitive()["material"] = json!(-1);
    builder.primitive()["indices"] = json!(-1);
    assert_eq!(only_part(&builder).mesh.primitive_count(), 1);
}

#[test]
fn every_mode_becomes_a_list() {
    let expected: [(Topology, Option<&[u32]>); 7] = [
        (Topology::Points, None),
        (Topology::Lines, None),
        (Topology::Lines, Some(&[0, 1, 1, 2, 2, 3, 3, 0])),
        (Topology::Lines, Some(&[0, 1, 1, 2, 2, 3])),
        (Topology::Triangles, None),
        (Topology::Triangles, Some(&[0, 1, 2, 2, 1, 3])),
        (Topology::Triangles, Some(&[0, 1, 2, 0, 2, 3])),
    ];
    for (mode, expected) in expected.into_iter().enumerate() {
        let mut builder = Builder::with_positions(&[[0.0; 3]; 4]);
        builder.primitive()["mode"] = mode.into();
        let mesh = only_part(&builder).mesh;
        assert_eq!((mesh.topology, mesh.indices.as_deref()), expected, "mode {mode}");
    }
}

#[test]
fn reads_interleaved_normalised_and_sparse_accessors() {
    let mut builder = Builder::triangle();
    let rows = [[9i16, 32_767, 0, -32_768], [9, 0, 0, 0], [9, 0, 32_767, 0]];
    let view = builder.view(&rows);
    builder.json["bufferViews"][view]["byteStride"] = 8.into();
    let (targets, values) = (builder.view(&[1u8]), builder.view(&[-32_767i16, 0, 0]));
    builder.json["accessors"][0] = json!({
        "bufferView": view, "byteOffset": 2, "componentType": 5122, "normalized": true,
        "count": 3, "type": "VEC3",
        "sparse": {
            "count": 1,
            "indices": {"bufferView": targets, "componentType": 5121},
            "values": {"bufferView": values},
        },
    });
    assert_eq!(only_part(&builder).mesh.positions, [Vec3::X - Vec3::Z, Vec3::NEG_X, Vec3::Y]);
    builder.json["accessors"][0]["normalized"] = false.into();
    builder.json["accessors"][0]["bufferView"] = Value::Null;
    assert_eq!(only_part(&builder).mesh.positions, [Vec3::ZERO, Vec3::X * -32_767.0, Vec3::ZERO]);
}

#[test]
fn a_primitive_keeps_only_its_share_of_common_vertices() {
    let line: Vec<_> = (0..10u8).map(|x| [f32::from(x), 0.0, 0.0]).collect();
    let mut builder = Builder::with_positions(&line);
    builder.attribute("NORMAL", FLOAT, &line);
    builder.primitive()["indices"] = builder.accessor(5123, &[[9u16], [2], [5]]).into();
    let mesh = only_part(&builder).mesh;
    assert_eq!(mesh.positions, [2.0, 5.0, 9.0].map(|x| Vec3::X * x));
    assert_eq!((&mesh.normals, &mesh.indices), (&mesh.positions, &Some(vec![2, 0, 1])));
}

#[test]
fn vertex_colours_become_srgb_and_batch_ids_features() {
    let mut builder = Builder::triangle();
    builder.attribute("COLOR_0", FLOAT, &[[0.0f32, 0.5, 1.0], [-1.0, 0.2, 7.0], [0.0; 3]]);
    builder.attribute("_BATCHID", FLOAT, &[[1.0f32], [0.0], [2.0]]);
    let (parts, problems) = read(&builder);
    assert_eq!(Vec::from_iter(problems.iter().map(|problem| problem.code)), [Code::FeatureCount]);
    let mesh = &parts[0].mesh;
    assert_eq!(mesh.colors[..2], [[0, 188, 255, 255], [0, 124, 255, 255]]);
    assert_eq!(mesh.features, FeatureIds::PerVertex(vec![1, 0, NO_FEATURE]));
    builder.attribute("COLOR_0", 5121, &[[1u8, 128, 255, 128]; 3]);
    assert_eq!(read(&builder).0[0].mesh.colors[0], [13, 188, 255, 128]);
}

#[test]
fn nodes_nest_share_meshes_and_may_not_loop() {
    let mut builder = Builder::triangle();
    builder.json["nodes"] = json!([
        {"rotation": [0, 0, FRAC_1_SQRT_2, FRAC_1_SQRT_2], "scale": [2, 2, 2], "children": [1, 2]},
        {"mesh": 0, "translation": [1, 0, 0]},
        {"mesh": 0, "matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,5,1], "children": [0]},
    ]);
    let (parts, problems) = read(&builder);
    assert_eq!(Vec::from_iter(parts.iter().map(origin)), [[0.0, 2.0, 0.0], [0.0, 0.0, 10.0]]);
    assert!(Arc::ptr_eq(&parts[0].mesh, &parts[1].mesh));
    assert_eq!(problems, [Problem::error(Code::Cycle, "node 0 is its own ancestor")]);
}

#[test]
fn a_long_chain_of_nodes_is_read_but_an_exploding_one_is_refused() {
    let chain = |length: usize, fan_out: usize| {
        let mut builder = Builder::triangle();
        let links = (1..length).map(|next| json!({"children": vec![next; fan_out]}));
        builder.json["nodes"] = links.chain([json!({"mesh": 0})]).collect();
        builder
    };
    assert_eq!(read(&chain(20_000, 1)).0.len(), 1);
    assert_eq!(decode(&chain(6, 200).glb(), &[]).err().unwrap().code, Code::TooLarge);
}

#[test]
fn a_skinned_mesh_follows_its_joints_and_not_its_node() {
    let mut builder = Builder::triangle();
    let matrices =
        builder.accessor(FLOAT, &[glam::Mat4::from_translation(-Vec3::Y).to_cols_array()]);
    builder.json["skins"] = json!([{"joints": [1], "inverseBindMatrices": matrices}]);
    builder.json["nodes"] =
        json!([{"mesh": 0, "skin": 0, "translation": [9, 9, 9]}, {"translation": [0, 4, 0]}]);
    builder.json["scenes"][0]["nodes"] = json!([0, 1]);
    assert_eq!(origin(&only_part(&builder)), [0.0, 3.0, 0.0]);
}

#[test]
fn lighting_follows_normals_and_unused_attributes_are_dropped() {
    assert!(!only_part(&Builder::triangle()).material.unlit);
    let mut builder = textured();
    assert!(only_part(&builder).material.unlit);

    builder.attribute("NORMAL", FLOAT, &[[0.0f32, 0.0, 1.0]; 3]);
    let Part { mesh, material, .. } = only_part(&builder);
    assert_eq!((material.unlit, mesh.normals.len(), mesh.uvs.len()), (false, 3, 3));

    builder.json["materials"][0] = json!({"extensions": {"KHR_materials_unlit": {}}});
    let Part { mesh, material, .. } = only_part(&builder);
    assert_eq!((material.unlit, mesh.normals.len(), mesh.uvs.len()), (true, 0, 0));
}

#[test]
fn reads_a_full_material() {
    let mut builder = textured();
    builder.attribute("NORMAL", FLOAT, &[[0.0f32, 0.0, 1.0]; 3]);
    builder.attribute("TEXCOORD_1", FLOAT, &[[1.0f32, 0.0]; 3]);
    builder.json["samplers"] = json!([{"magFilter": 9728, "wrapS": 33071, "wrapT": 33648}]);
    builder.json["textures"][0]["sampler"] = 0.into();
    let transform = json!({"offset": [5, 5], "scale": [2, 3], "rotation": 90f32.to_radians()});
    let diffuse =
        json!({"index": 0, "texCoord": 1, "extensions": {"KHR_texture_transform": transform}});
    builder.json["materials"][0] = json!({
        "alphaMode": "MASK", "alphaCutoff": 0.25, "doubleSided": true,
        "emissiveFactor": [1, 0, 0], "emissiveTexture": {"index": 0},
        "extensions": {"KHR_materials_pbrSpecularGlossiness": {
            "diffuseFactor": [0.5, 0.5, 0.5, 0.5], "diffuseTexture": diffuse,
        }},
    });
    let Part { mesh, material, .. } = only_part(&builder);
    assert_eq!((material.alpha, material.double_sided), (Alpha::Mask(0.25), true));
    assert_eq!((material.base_color, material.emissive), (Vec4::splat(0.5), Vec3::X));
    let base = material.texture.unwrap();
    assert_eq!(
        (base.texture.width, base.wrap, base.nearest),
        (2, [Wrap::Clamp, Wrap::Mirror], true)
    );
    assert_eq!(material.overlay, Some((Overlay::Emissive, base)));
    assert!(mesh.uvs[0].abs_diff_eq(Vec2::new(5.0, 3.0), 1e-5), "{}", mesh.uvs[0]);
    assert_eq!(mesh.overlay_uvs, [Vec2::ZERO, Vec2::X, Vec2::Y]);
}

#[test]
fn faults_cost_only_the_part_that_has_them() {
    let mut builder = Builder::triangle();
    builder.texture(json!({"uri": "absent.png"}));
    builder.json["extensionsRequired"] = json!(["VENDOR_sparkle", "KHR_materials_unlit"]);
    let far = builder.accessor(5121, &[[0u8], [1], [3]]);
    let sound = builder.primitive().clone();
    builder.json["meshes"][0]["primitives"] = json!([
        {"attributes": {"POSITION": 0}, "indices": far}, {"attributes": {"POSITION": 9}}, sound,
    ]);
    let (parts, problems) = read(&builder);
    assert_eq!((parts.len(), parts[0].material.texture.is_none()), (1, true));
    assert_eq!(
        Vec::from_iter(problems.iter().map(|problem| problem.message.as_str())),
        [
            "the required glTF extension VENDOR_sparkle is not supported",
            "mesh 0: a mesh has 3 vertices but uses index 3",
            "mesh 0: there is no accessor 9",
            "image 0: absent.png",
        ]
    );
}

#[test]
fn damaged_files_never_panic() {
    let mut builder = textured();
    builder.primitive()["indices"] = builder.accessor(5123, &[[0u16], [1], [2]]).into();
    let whole = builder.glb();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..1500 {
        let mut bytes = whole.clone();
        for _ in 0..3 {
            let byte = &mut bytes[random.usize(..whole.len())];
            *byte = if byte.is_ascii_digit() {
                random.digit(10) as u8
            } else {
                *byte ^ u8::from(random.u8(..8) == 0)
            };
        }
        bytes.truncate(random.usize(..whole.len() * 4));
        let problems = decode(&bytes, &[]).map_or_else(|problem| vec![problem], |read| read.1);
        assert!(problems.iter().all(|it| !it.message.contains("gave up")), "{problems:?}");
    }
}

#[test]
fn draco_attributes_mix_with_plain_ones() {
    let mut builder = Builder::triangle();
    builder.attribute("NORMAL", FLOAT, &[[0.0f32, 0.0, 1.0]; 3]);
    let view = builder.view(&draco::tests::stream(Some([2, 0, 1])));
    builder.primitive()["extensions"]["KHR_draco_mesh_compression"] =
        json!({"bufferView": view, "attributes": {"POSITION": 0}});
    let mesh = only_part(&builder).mesh;
    assert_eq!(mesh.positions, [Vec3::ZERO, Vec3::X * 1.5, Vec3::new(0.0, -2.0, 4.0)]);
    assert_eq!((&mesh.indices, &mesh.normals), (&Some(vec![2, 0, 1]), &vec![Vec3::Z; 3]));
}
