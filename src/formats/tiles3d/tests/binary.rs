//! The binary tile formats, on built files.

use std::sync::Arc;

use bytemuck::{Pod, cast_slice};
use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use crate::codec::gltf::UpAxis;
use crate::codec::gltf::testing::Builder;
use crate::formats::tiles3d::content::TileContent;
use crate::formats::tiles3d::externals::Shared;
use crate::geo::SEMI_MAJOR_AXIS;
use crate::scene::{
    Alpha, Code, Content, ContentSource, FeatureIds, Features, Load, NO_FEATURE, Problem, Values,
};
use crate::store::Resource;

/// A feature table or a batch table.
#[derive(Default)]
struct Sections(Value, Vec<u8>);

impl Sections {
    fn of(json: Value) -> Self {
        Self(json, Vec::new())
    }

    fn with<T: Pod>(mut self, name: &str, values: &[T]) -> Self {
        self.0[name]["byteOffset"] = self.1.len().into();
        self.1.extend(cast_slice(values));
        self
    }

    fn bytes(self) -> [Vec<u8>; 2] {
        [if self.0.is_null() { Vec::new() } else { self.0.to_string().into() }, self.1]
    }
}

fn file(magic: &[u8; 4], words: &[usize], body: &[u8]) -> Vec<u8> {
    let words = [&[1, 12 + 4 * words.len() + body.len()], words].concat();
    let words: Vec<u32> = words.into_iter().map(|word| word as u32).collect();
    [magic, cast_slice(&words), body].concat()
}

fn tile(magic: &[u8; 4], tables: [Sections; 2], format: &[usize], gltf: &[u8]) -> Vec<u8> {
    let sections = tables.map(Sections::bytes).concat();
    let lengths: Vec<_> = sections.iter().map(Vec::len).collect();
    file(magic, &[&lengths, format].concat(), &[&sections.concat(), gltf].concat())
}

fn i3dm(features: Sections) -> Vec<u8> {
    tile(b"i3dm", [features, Sections::default()], &[1], &Builder::triangle().glb())
}

fn pnts(features: Sections, batch: Sections) -> Vec<u8> {
    tile(b"pnts", [features, batch], &[], &[])
}

fn b3dm(rows: usize, batch: Sections, gltf: &[u8]) -> Vec<u8> {
    tile(b"b3dm", [Sections::of(json!({"BATCH_LENGTH": rows})), batch], &[], gltf)
}

fn cmpt(tiles: &[Vec<u8>]) -> Vec<u8> {
    file(b"cmpt", &[tiles.len()], &tiles.concat())
}

fn two(length_key: &str) -> Sections {
    Sections::of(json!({length_key: 2})).with("POSITION", &[0_f32, 0.0, 0.0, 10.0, 0.0, 0.0])
}

fn source(bytes: Vec<u8>) -> TileContent {
    TileContent::lone(Resource::in_memory([("a", bytes)]).join("a"), Shared::new(UpAxis::Y))
}

fn read(bytes: Vec<u8>) -> (Content, Features, Vec<Problem>) {
    let (source, mut load) = (source(bytes), Load::default());
    (source.content(&mut load).unwrap(), source.features(&mut load).unwrap(), load.problems)
}

fn sound(bytes: Vec<u8>) -> (Content, Features) {
    let (content, features, problems) = read(bytes);
    assert_eq!(problems, []);
    (content, features)
}

fn properties(features: &Features, feature: u32) -> Value {
    let (table, row) = features.locate(feature).unwrap();
    table.properties(row).into()
}

#[track_caller]
fn assert_lands(content: &Content, copy: usize, in_mesh: Vec3, expected: [f64; 3]) {
    let point = content.parts[0].placements().nth(copy).unwrap().transform_point3(in_mesh.into());
    assert!(point.distance(DVec3::from(expected)) < 1e-3, "{point} is not {expected:?}");
}

#[test]
fn instances_are_stood_up_scaled_turned_and_moved_in_that_order() {
    let mut table = two("INSTANCES_LENGTH")
        .with("NORMAL_RIGHT", &[1_f32, 0.0, 0.0, 0.0, 1.0, 0.0])
        .with("NORMAL_UP", &[0_f32, 1.0, 0.0, -1.0, 0.0, 0.0])
        .with("SCALE", &[1_f32, 2.0])
        .with("SCALE_NON_UNIFORM", &[1_f32, 1.0, 1.0, 3.0, 1.0, 5.0])
        .with("BATCH_ID", &[4_u16, 1]);
    table.0["RTC_CENTER"] = json!([6e6 + 0.01, 0, 0]);
    let (content, features) = sound(i3dm(table));
    assert_lands(&content, 1, Vec3::new(1.0, 1.0, 0.0), [6e6 + 10.01, 6.0, 10.0]);
    let ids = content.parts[0].instances.iter().flatten().map(|instance| instance.feature);
    assert_eq!((ids.collect(), content.feature_count, features.tables[0].rows), (vec![4, 1], 5, 5));
}

#[test]
fn instances_may_be_quantised_and_oct_encoded_or_face_east() {
    let json = json!({"INSTANCES_LENGTH": 1, "EAST_NORTH_UP": true,
        "QUANTIZED_VOLUME_OFFSET": [SEMI_MAJOR_AXIS - 8.0, 0, 0], "QUANTIZED_VOLUME_SCALE": [8, 8, 8]});
    let table = || Sections::of(json.clone()).with("POSITION_QUANTIZED", &[u16::MAX, 0, 0]);
    assert_lands(
        &sound(i3dm(table())).0,
        0,
        Vec3::new(1.0, 2.0, 0.0),
        [SEMI_MAJOR_AXIS + 2.0, 1.0, 0.0],
    );
    let turned = table()
        .with("NORMAL_RIGHT_OCT32P", &[u16::MAX, u16::MAX])
        .with("NORMAL_UP_OCT32P", &[32768, u16::MAX]);
    assert_lands(&sound(i3dm(turned)).0, 0, Vec3::X, [SEMI_MAJOR_AXIS, 0.0, -1.0]);
}

#[test]
fn tiles_share_one_decoded_model() {
    let glb = Builder::triangle().glb();
    let tile = |format, gltf| {
        tile(b"i3dm", [two("INSTANCES_LENGTH"), Sections::default()], &[format], gltf)
    };
    let top = Resource::in_memory([
        ("a", tile(0, b"tree.glb  ")),
        ("deep/b", tile(0, b"../tree.glb\0")),
        ("c", tile(1, &glb)),
        ("d", tile(1, &glb)),
        ("tree.glb", glb.clone()),
    ]);
    let shared = Shared::new(UpAxis::Y);
    let [a, b, c, d] = ["a", "deep/b", "c", "d"].map(|name| {
        let source = TileContent::lone(top.join(name), Arc::clone(&shared));
        source.content(&mut Load::default()).unwrap().parts.remove(0).mesh
    });
    assert!(Arc::ptr_eq(&a, &b) && Arc::ptr_eq(&c, &d));
}

#[test]
fn draft_instances_stand_on_the_ellipsoid() {
    let glb = Builder::triangle().glb();
    let place: &[u8] = cast_slice(&[std::f64::consts::FRAC_PI_2, 0.0]);
    for (table, id) in [(&b""[..], &[][..]), (br#"{"id": ["a", "b"]}"#, &[1, 0])] {
        let body = [table, &glb, place, id].concat();
        let (content, features) = sound(file(b"i3dm", &[table.len(), glb.len(), 1, 1], &body));
        assert_lands(&content, 0, Vec3::new(1.0, 2.0, 0.0), [-1.0, SEMI_MAJOR_AXIS + 2.0, 0.0]);
        let feature = content.parts[0].instances.as_ref().unwrap()[0].feature;
        let expected = if table.is_empty() { json!({}) } else { json!({"id": "b"}) };
        assert_eq!(properties(&features, feature), expected);
    }
}

#[test]
fn points_take_every_colour_encoding() {
    let part = |table| sound(pnts(table, Sections::default())).0.parts.remove(0);
    let points = || two("POINTS_LENGTH");
    let packed = part(points().with("RGB565", &[0xf800_u16, 0x07ff]));
    assert_eq!(packed.mesh.colors, [[255, 0, 0, 255], [0, 255, 255, 255]]);
    assert!(packed.material.unlit && packed.material.alpha == Alpha::Opaque);
    assert_eq!(part(points().with("RGB", &[1_u8, 2, 3, 4, 5, 6])).mesh.colors[1], [4, 5, 6, 255]);
    assert_eq!(part(points().with("RGBA", &[9_u8; 8])).material.alpha, Alpha::Blend);
    let constant = part(points().with("CONSTANT_RGBA", &[255_u8, 0, 0, 51])).material;
    assert_eq!(
        (constant.base_color.to_array(), constant.alpha),
        ([1.0, 0.0, 0.0, 0.2], Alpha::Blend)
    );
    let lit = part(points().with("NORMAL_OCT16P", &[255_u8, 255, 255, 128]));
    assert!(lit.mesh.normals[0] == Vec3::NEG_Z && lit.mesh.normals[1].x > 0.99);
    assert!(!lit.material.unlit && (lit.material.base_color.x - 0.397).abs() < 1e-3);
}

#[test]
fn points_are_features_singly_or_in_batches() {
    let batch = Sections::of(json!({"v": {"type": "VEC2", "componentType": "SHORT"}}));
    let (content, features) =
        sound(pnts(two("POINTS_LENGTH"), batch.with("v", &[1_i16, 2, -3, 4])));
    assert_eq!(content.parts[0].mesh.features, FeatureIds::VertexIndex);
    assert_eq!((content.feature_count, properties(&features, 1)), (2, json!({"v": [-3, 4]})));

    let mut batched = two("POINTS_LENGTH").with("BATCH_ID", &[2_u8, 7]);
    batched.0["BATCH_ID"]["componentType"] = "UNSIGNED_BYTE".into();
    batched.0["BATCH_LENGTH"] = 3.into();
    let (content, _, problems) = read(pnts(batched, Sections::default()));
    assert_eq!(content.parts[0].mesh.features, FeatureIds::PerVertex(vec![2, NO_FEATURE]));
    assert_eq!((content.feature_count, problems.len()), (3, 1));
}

#[test]
fn columns_take_the_tightest_kind_that_loses_nothing() {
    let batch = json!({"n": [1.5, null], "t": ["a", null], "v": [[1, 2], [3, 4]], "mixed": [1, "a"],
        "large": [9_007_199_254_740_993_u64, 1], "extras": {"a": 1}});
    let (_, features) = sound(b3dm(2, Sections::of(batch), &Builder::triangle().glb()));
    let kinds: Vec<_> = features.tables[0].columns.iter().map(|column| &column.values).collect();
    use Values::{Json, Numbers, Text, Vectors};
    assert!(matches!(kinds[..], [Numbers(_), Text(_), Vectors { width: 2, .. }, Json(_), Json(_)]));
    let second = json!({"n": null, "t": null, "v": [3, 4], "mixed": "a", "large": 1});
    assert_eq!(properties(&features, 1), second);
}

#[test]
fn features_inherit_through_several_parents_and_survive_cycles() {
    let hierarchy = json!({"instancesLength": 4, "classIds": {"byteOffset": 0},
        "parentCounts": [2, 1, 1, 1], "parentIds": [2, 3, 1, 3, 0],
        "classes": [{"name": "wall", "length": 2, "instances": {"name": ["w0", "w1"]}},
            {"name": "house", "length": 1, "instances": {"name": ["h"], "floors": [3]}},
            {"name": "owner", "length": 1, "instances": {"age": [70]}}]});
    let extension = json!({"extensions": {"3DTILES_batch_table_hierarchy": hierarchy}});
    for json in [extension, json!({"HIERARCHY": hierarchy})] {
        let batch = Sections(json, cast_slice(&[0_u16, 0, 1, 2]).to_vec());
        let (_, features, problems) = read(b3dm(2, batch, &Builder::triangle().glb()));
        assert_eq!(properties(&features, 0), json!({"name": "w0", "floors": 3, "age": 70}));
        assert_eq!(properties(&features, 1), json!({"name": "w1"}));
        assert_eq!(*features.tables[0].classes[0], ["wall", "owner", "house"]);
        assert_eq!(Vec::from_iter(problems.iter().map(|problem| problem.code)), [Code::Cycle]);
    }
}

#[test]
fn a_composite_keeps_rows_aligned_past_bad_inner_tiles() {
    let named = pnts(two("POINTS_LENGTH"), Sections::of(json!({"name": ["p", "q"]})));
    let inner = cmpt(&[file(b"vctr", &[], &[]), i3dm(two("INSTANCES_LENGTH")), named]);
    let (content, features, problems) = read(cmpt(&[b3dm(3, Sections::default(), b"junk"), inner]));
    assert_eq!(Vec::from_iter(content.parts.iter().map(|part| part.first_feature)), [3, 5]);
    assert_eq!((content.feature_count, properties(&features, 6)), (7, json!({"name": "q"})));
    assert_eq!(problems.len(), 2);
}

#[test]
fn composites_nest_only_so_deep() {
    let points = pnts(two("POINTS_LENGTH"), Sections::default());
    let deep = (0..100).fold(points.clone(), |inner, _| cmpt(&[inner]));
    let (content, _, problems) = read(cmpt(&[deep, points]));
    assert_eq!((content.totals().points, problems[0].code), (2, Code::TooLarge));
}

#[test]
fn damage_gives_problems_and_never_a_panic() {
    let points = pnts(two("POINTS_LENGTH"), Sections::of(json!({"a": [1, 2]})));
    let whole = cmpt(&[i3dm(two("INSTANCES_LENGTH").with("BATCH_ID", &[0_u16, 1])), points]);
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..500 {
        let mut bytes = whole.clone();
        bytes[random.usize(..whole.len())] = random.u8(..);
        let (source, mut load) = (source(bytes), Load::default());
        let failures = [source.content(&mut load).err(), source.features(&mut load).err()];
        for problem in load.problems.iter().chain(failures.iter().flatten()) {
            assert!(!problem.message.contains("gave up"), "{problem}");
        }
    }
}
