mod binary;
mod version_1_1;

use glam::DVec3;
use serde_json::{Value, json};

use super::*;
use crate::codec::gltf::testing::{Builder, png};
use crate::geo::Frame;
use crate::scene::{Children, Code, Content, FeatureIds, limits};

/// A tile with a unit sphere, and whatever else is given.
fn tile(mut members: Value) -> Value {
    if members.get("boundingVolume").is_none() {
        members["boundingVolume"] = json!({"sphere": [0, 0, 0, 1]});
    }
    members
}

fn tileset(root: Value) -> Vec<u8> {
    json!({"asset": {"version": "1.0"}, "geometricError": 64, "root": tile(root)})
        .to_string()
        .into()
}

fn holding(uri: &str) -> Value {
    tile(json!({"content": {"uri": uri}}))
}

fn open_files<const N: usize>(files: [(&str, Vec<u8>); N]) -> Dataset {
    crate::formats::open(&Resource::in_memory(files), OpenOptions::default()).unwrap()
}

fn open_root(root: Value) -> Dataset {
    open_files([("tileset.json", tileset(root))])
}

fn children(tile: &Tile, load: &mut Load) -> Vec<Tile> {
    match &tile.children {
        Children::None => Vec::new(),
        Children::Listed(tiles) => tiles.clone(),
        Children::Deferred(source) => source.children(load).unwrap(),
    }
}

fn listed(tile: &Tile) -> &[Tile] {
    if let Children::Listed(tiles) = &tile.children { tiles } else { &[] }
}

fn content(tile: &Tile) -> Result<Content> {
    let mut load = Load::default();
    let content = tile.content.as_ref().unwrap().content(&mut load);
    assert_eq!(load.problems, []);
    content
}

fn b3dm(lengths: &[usize], tables: &[u8], model: &Builder) -> Vec<u8> {
    let glb = model.glb();
    let length = 12 + 4 * lengths.len() + tables.len() + glb.len();
    let words = [&[1, length], lengths].concat().into_iter().flat_map(|n| (n as u32).to_le_bytes());
    [b"b3dm", &Vec::from_iter(words)[..], tables, &glb].concat()
}

fn scale_and_shift(scale: f64, x: f64) -> Value {
    json!([scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, scale, 0, x, 0, 0, 1])
}

#[test]
fn recognises_by_content() {
    assert!(recognises(&tileset(json!({}))) && recognises(&Builder::triangle().glb()));
    assert!(recognises(b"\xef\xbb\xbf {\"root\" : {\"boundingVolume\"\n: {"));
    assert!(!recognises(br#"{"asset": "a word"}"#) && !recognises(b"") && !recognises(b"<html>"));
    let dataset = open_files([("a.json", b"{}".to_vec()), ("city.json", tileset(json!({})))]);
    assert_eq!(dataset.description.format, "3d-tiles");
}

#[test]
fn tiles_inherit_transform_refinement_and_error() {
    let dataset = open_root(json!({
        "transform": scale_and_shift(2.0, 10.0), "refine": "add", "geometricError": 5,
        "children": [
            tile(json!({"transform": scale_and_shift(3.0, 1.0)})),
            {
                "boundingVolume": {"box": [1, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3]},
                "viewerRequestVolume": {"sphere": [0, 0, 0, 50]},
                "content": {"url": "a/../b.b3dm", "boundingVolume": {"sphere": [0, 0, 0, 2]}},
                "refine": "REPLACE", "geometricError": 1,
            },
            {"boundingVolume": {"region": [0, 0, 0.001, 0.001, 0, 1]}, "content": {"uri": ""}},
        ],
    }));
    let [scaled, boxed, region] = listed(&dataset.root) else { panic!("three children") };
    assert_eq!((scaled.refine, scaled.detail), (Refine::Add, Detail::GeometricError(30.0)));
    assert_eq!((scaled.volume.center(), scaled.volume.radius()), (DVec3::X * 12.0, 6.0));
    assert_eq!((boxed.refine, boxed.detail), (Refine::Replace, Detail::GeometricError(2.0)));
    assert_eq!(boxed.volume.distance(DVec3::new(12.0, 0.0, 7.0)), 1.0);
    assert_eq!(boxed.request_volume.as_ref().unwrap().radius(), 100.0);
    assert_eq!(boxed.content_volume.as_ref().unwrap().radius(), 4.0);
    assert_eq!(boxed.content.as_ref().unwrap().name(), "b.b3dm");
    assert!((region.volume.center().length() - 6_378_137.0).abs() < 10.0);
    assert!(region.content.is_none());
}

#[test]
fn the_root_volume_decides_the_frame() {
    for (sphere, frame) in [
        ([0.0, 0.0, 0.0, 500.0], Frame::Local),
        ([500e3, 4_100e3, 0.0, 500.0], Frame::Local),
        ([0.0, 6_379e3, 0.0, 500.0], Frame::Ecef),
        ([0.0, 0.0, 0.0, 7_000e3], Frame::Ecef),
    ] {
        let dataset = open_root(json!({"boundingVolume": {"sphere": sphere}}));
        assert_eq!(dataset.description.frame, frame, "{sphere:?}");
    }
}

#[test]
fn describes_the_tileset() {
    let text = json!({
        "asset": {"version": "1.1", "extras": {"cesium": {"credits": [{"html": "<b>© Town</b>"}]}}},
        "properties": {"Height": {"minimum": 1}},
        "extensionsRequired": ["VENDOR_sparkle"],
        "root": tile(json!({})),
    });
    let Dataset { description, problems, .. } =
        open_files([("tileset.json", text.to_string().into())]);
    assert_eq!((&*description.version, description.copyright.as_deref()), ("1.1", Some("© Town")));
    assert_eq!(description.fields[0].name, "Height");
    assert_eq!(
        Vec::from_iter(description.metadata.keys()),
        ["asset", "properties", "extensionsRequired"]
    );
    assert!(problems[0].message.contains("VENDOR_sparkle"));
}

#[test]
fn a_bad_tile_keeps_its_siblings() {
    let dataset = open_root(json!({"children": [
        holding("first"), {"boundingVolume": {"box": [1, 2]}}, 7, {},
        tile(json!({"geometricError": "large", "content": {"uri": "last"}})),
    ]}));
    let names = listed(&dataset.root).iter().map(|tile| tile.content.as_ref().unwrap().name());
    assert_eq!(Vec::from_iter(names), ["first", "last"]);
    let [forgiven, lost] = &dataset.problems[..] else { panic!("{:?}", dataset.problems) };
    assert!(!forgiven.is_error() && lost.is_error() && lost.message.contains("3 tiles"));
    assert_eq!(lost.resource, "tileset.json");
}

#[test]
fn a_large_tree_is_listed_a_little_at_a_time() {
    fn count_listed(tile: &Tile) -> usize {
        1 + listed(tile).iter().map(count_listed).sum::<usize>()
    }
    for (fan_out, levels, at_first, in_all) in
        [(3, 6, 13, 1093), (40, 2, 241, 1641), (300, 1, 1, 301)]
    {
        let grow = |below: Value, _| tile(json!({"children": vec![below; fan_out]}));
        let root = open_root((0..levels).fold(tile(json!({})), grow)).root;
        assert_eq!(count_listed(&root), at_first);
        let (mut waiting, mut found) = (vec![root], 0);
        while let Some(tile) = waiting.pop() {
            waiting.extend(children(&tile, &mut Load::default()));
            found += 1;
        }
        assert_eq!(found, in_all);
    }
}

#[test]
fn too_deep_a_tree_loses_only_its_lowest_tiles() {
    let opening = r#"{"boundingVolume": {"sphere": [0, 0, 0, 1]}, "children": ["#;
    let text = format!(r#"{{"root": {}{}}}"#, opening.repeat(1000), "]}".repeat(1000));
    let root = open_files([("tileset.json", text.into())]).root;
    let mut load = Load::default();
    let depth = std::iter::successors(Some(root), |tile| children(tile, &mut load).pop()).count();
    assert_eq!((depth, load.problems[0].code), (limits::TREE_DEPTH, Code::TooLarge));
}

#[test]
fn external_tilesets_inherit_and_may_not_loop() {
    let outer = json!({"refine": "ADD", "transform": scale_and_shift(1.0, 7.0), "content": {"uri": "in/next.b3dm"}});
    let inner = json!({"children": [holding("../tileset.json"), holding("model")]});
    let dataset = open_files([
        ("tileset.json", tileset(outer)),
        ("in/next.b3dm", tileset(inner)),
        ("in/model", Builder::triangle().glb()),
    ]);
    let root = content(&dataset.root).unwrap().tiles.remove(0);
    assert_eq!((root.refine, root.volume.center()), (Refine::Add, DVec3::X * 7.0));
    let [back, model] = listed(&root) else { panic!("two children") };
    let problem = content(back).err().unwrap();
    assert_eq!((problem.code, &*problem.resource), (Code::Cycle, "tileset.json"));
    assert_eq!(content(model).unwrap().bounds().max, DVec3::new(8.0, 0.0, 2.0));
}

#[test]
fn centres_add_up_and_are_not_turned_with_the_model() {
    let mut model = Builder::triangle();
    model.json["extensions"] = json!({"CESIUM_RTC": {"center": [0, 100, 0]}});
    let table = br#"{"BATCH_LENGTH": 3, "RTC_CENTER": {"byteOffset": 0}}"#;
    let tables = [table, bytemuck::cast_slice::<f32, u8>(&[0.0, 20.0, 0.0])].concat();
    let file = b3dm(&[table.len(), 12, 0, 0], &tables, &model);
    for (axis, max) in
        [("X", [0.0, 122.0, 1.0]), ("Y", [1.0, 120.0, 2.0]), ("Z", [1.0, 122.0, 0.0])]
    {
        let text = json!({"asset": {"gltfUpAxis": axis}, "root": holding("a")}).to_string();
        let dataset = open_files([("tileset.json", text.into()), ("a", file.clone())]);
        let content = content(&dataset.root).unwrap();
        assert_eq!((content.bounds().max, content.feature_count), (max.into(), 3), "{axis}");
    }
}

#[test]
fn reads_the_older_b3dm_headers() {
    let mut model = Builder::triangle();
    model.attribute("BATCHID", 5123, &[[1u16]; 3]);
    let table = br#"{"id":[4,5]}"#;
    for lengths in [&[2, table.len()][..], &[table.len(), 0, 2]] {
        let dataset = open_files([
            ("tileset.json", tileset(holding("a"))),
            ("a", b3dm(lengths, table, &model)),
        ]);
        let content = content(&dataset.root).unwrap();
        assert_eq!(content.feature_count, 2);
        assert_eq!(content.parts[0].mesh.features, FeatureIds::PerVertex(vec![1; 3]));
    }
}

#[test]
fn tiles_share_an_external_image() {
    let model = |uri: &str| {
        let mut model = Builder::triangle();
        model.texture(json!({"uri": uri}));
        model.glb()
    };
    let dataset = open_files([
        ("tileset.json", tileset(json!({"children": [holding("a.glb"), holding("in/b.glb")]}))),
        ("a.glb", model("wall.png")),
        ("in/b.glb", model("../wall.png")),
        ("wall.png", png()),
    ]);
    let texture = |at: usize| {
        content(&listed(&dataset.root)[at])
            .unwrap()
            .parts
            .remove(0)
            .material
            .texture
            .unwrap()
            .texture
    };
    assert!(Arc::ptr_eq(&texture(0), &texture(1)));
}

#[test]
fn a_lone_gltf_with_a_data_uri_opens() {
    use base64::prelude::{BASE64_STANDARD, Engine};
    let mut model = Builder::triangle();
    let uri =
        format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(&model.binary));
    model.json["buffers"][0]["uri"] = uri.into();
    let file =
        Resource::in_memory([("a.gltf", model.json.to_string().into_bytes())]).join("a.gltf");
    let dataset = crate::formats::open(&file, OpenOptions::default()).unwrap();
    assert_eq!((dataset.description.format, dataset.description.frame), ("gltf", Frame::Local));
    assert_eq!(dataset.root.volume.center(), DVec3::new(0.5, 0.0, 1.0));
    assert_eq!(content(&dataset.root).unwrap().totals().triangles, 1);
}

#[test]
fn unreadable_content_is_named() {
    let whole = b3dm(&[0; 4], &[], &Builder::triangle());
    for (bytes, code) in [
        (whole[..60].to_vec(), Code::Malformed),
        (Vec::new(), Code::Malformed),
        (b"<html>".to_vec(), Code::UnknownFormat),
    ] {
        let dataset = open_files([("tileset.json", tileset(holding("a"))), ("a", bytes)]);
        let problem = content(&dataset.root).err().unwrap();
        assert_eq!((problem.code, &*problem.resource), (code, "a"));
    }
}
