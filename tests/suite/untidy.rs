//! What exporters get wrong in a tree or a tile must give the picture of the clean file.

use serde_json::{Value, json};

use crate::build::images::{GREEN, RED, WHITE};
use crate::build::{Glb, Mesh, Place, Surface, Tile, b3dm};
use crate::harness::{Scene, View};

type Change = fn(&mut Value);

/// A white square, which two coloured ones replace from near.
fn squares() -> (Scene, Value) {
    let square = |half, color| Glb::of(&Mesh::square([0.0; 3], half), Surface::Unlit(color));
    let child = |name, x| Tile::cube([x, 0.0, 0.0], 4.0).content(name);
    let children = [child("west.b3dm", -5.0), child("east.b3dm", 5.0)];
    let root = Tile::cube([0.0; 3], 10.0).content("root.glb").refined("REPLACE", 5.0, children);
    let scene = Scene::new()
        .with("root.glb", square(10.0, WHITE))
        .with("west.b3dm", b3dm(&square(4.0, RED), [-5.0, 0.0, 0.0]))
        .with("east.b3dm", b3dm(&square(4.0, GREEN), [5.0, 0.0, 0.0]));
    (scene, serde_json::from_slice(&root.tileset()).unwrap())
}

/// The pixels and the tiles drawn. Warnings are allowed.
fn draw(scene: &Scene, tileset: &Value, view: Option<View>) -> (Vec<u8>, Value) {
    std::fs::write(scene.path("tileset.json"), tileset.to_string()).unwrap();
    let options = view.map_or_else(|| vec!["--size=64x48".to_owned()], |view| view.arguments());
    let mut arguments = vec!["render", ".", "-o", "shot.png", "--json"];
    arguments.extend(options.iter().map(String::as_str));
    let mut report = scene.run(&arguments).exits_with(0).json();
    (scene.picture("shot.png").into_raw(), report["tiles"].take())
}

fn put_between(root: &mut Value) {
    let (volume, children) = (root["boundingVolume"].clone(), root["children"].take());
    root["children"] =
        json!([{"boundingVolume": volume, "geometricError": 0, "children": children}]);
}

fn move_away(root: &mut Value) {
    root["boundingVolume"] = json!({"sphere": [900, 0, 0, 1]});
}

#[test]
fn faults_in_the_tree_leave_the_picture_as_it_is() {
    let cases: [(&str, Change); 10] = [
        ("no refine", |root| drop(root.as_object_mut().unwrap().remove("refine"))),
        ("null transform", |root| root["transform"] = Value::Null),
        ("transform of nulls", |root| root["transform"] = vec![Value::Null; 16].into()),
        ("transform of zeros", |root| root["transform"] = vec![0; 16].into()),
        ("negative half-axes", |root| {
            root["boundingVolume"] = json!({"box": [0, 0, 0, -10, 0, 0, 0, -10, 0, 0, 0, -10]});
        }),
        ("child's error above", |root| root["children"][0]["geometricError"] = 500.into()),
        ("parent's error of 0", |root| {
            root["geometricError"] = 0.into();
            root["children"][0]["geometricError"] = 2.into();
        }),
        ("empty tile", put_between),
        ("empty tiles from the root down", |root| {
            root["content"] = Value::Null;
            put_between(root);
        }),
        ("root's volume elsewhere", move_away),
    ];
    let ((scene, clean), view) = (squares(), Some(View::from_above(20.0)));
    let expected = draw(&scene, &clean, view);
    assert_eq!(expected.1.as_array().unwrap().len(), 2);
    for (case, change) in cases {
        let mut tileset = clean.clone();
        change(&mut tileset["root"]);
        let (picture, tiles) = draw(&scene, &tileset, view);
        assert!(picture == expected.0 && tiles == expected.1, "{case}: {tiles}");
    }
}

#[test]
fn a_lone_root_is_drawn_and_framed_wherever_its_volume_is() {
    let (scene, mut tileset) = squares();
    tileset["root"]["children"] = Value::Null;
    let view = Some(View::from_above(20.0));
    let expected = draw(&scene, &tileset, view);
    move_away(&mut tileset["root"]);
    assert!(draw(&scene, &tileset, view) == expected);
    let (picture, tiles) = draw(&scene, &tileset, None);
    let white = picture.chunks(4).filter(|pixel| pixel[..3] == WHITE).count();
    assert!(tiles == json!(["root.glb"]) && white > 300, "{white} pixels of {tiles}");
}

#[test]
fn the_root_of_an_external_tileset_is_mended_too() {
    let (scene, mut inner) = squares();
    let outer = Tile::cube([0.0; 3], 10.0).content("inner.json");
    let outer: Value = serde_json::from_slice(&outer.tileset()).unwrap();
    let draw_with = |inner: &Value| {
        std::fs::write(scene.path("inner.json"), inner.to_string()).unwrap();
        draw(&scene, &outer, Some(View::from_above(20.0)))
    };
    for tiles in [json!(["east.b3dm", "west.b3dm"]), json!(["root.glb"])] {
        let (expected, mut misplaced) = (draw_with(&inner), inner.clone());
        move_away(&mut misplaced["root"]);
        assert!(expected.1 == tiles && draw_with(&misplaced) == expected, "{tiles}");
        inner["root"]["children"] = Value::Null;
    }
}

#[test]
fn children_on_earth_place_a_root_that_is_not() {
    let child = Tile::cube([0.0; 3], 4.0).transform(Place::SOMEWHERE.ecef_from_local());
    let root = Tile::cube([0.0; 3], 4.0).refined("ADD", 5.0, [child]);
    let scene = Scene::new().with("tileset.json", root.tileset());
    assert_eq!(scene.run(&["info", ".", "--json"]).exits_with(0).json()["frame"], "ecef");
}

#[test]
fn faults_in_a_tile_leave_the_picture_as_it_is() {
    let ((scene, tileset), view) = (squares(), Some(View::from_above(20.0)));
    let expected = draw(&scene, &tileset, view);
    let clean = std::fs::read(scene.path("east.b3dm")).unwrap();
    let glb = &clean[clean.windows(4).position(|magic| magic == b"glTF").unwrap()..];
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let (json, body) = glb[20..].split_at(length);
    let cases: [(&str, Change); 3] = [
        ("misaligned tables", |_| ()),
        ("numbers spelt otherwise", |gltf| {
            gltf["accessors"][0]["count"] = gltf["accessors"][0]["count"].as_f64().into();
            gltf["nodes"][0]["mesh"] = "0".into();
        }),
        ("values of no use", |gltf| {
            gltf["asset"]["copyright"] = json!({});
            gltf["materials"][0]["doubleSided"] = "yes".into();
            gltf["meshes"][0]["weights"] = 1.into();
        }),
    ];
    for (case, change) in cases {
        let mut gltf = serde_json::from_slice(json).unwrap();
        change(&mut gltf);
        let (table, gltf) =
            (r#"{"BATCH_LENGTH": 0.0, "RTC_CENTER": [5, 0, "0"]} "#, gltf.to_string());
        let words = |words: &[usize]| {
            Vec::from_iter(words.iter().flat_map(|&it| (it as u32).to_le_bytes()))
        };
        let glb =
            [b"glTF", &words(&[2, 0, gltf.len()])[..], b"JSON", gltf.as_bytes(), body].concat();
        let header = words(&[1, 28 + table.len() + glb.len(), table.len(), 0, 0, 0]);
        let file = [b"b3dm", &header[..], table.as_bytes(), &glb].concat();
        std::fs::write(scene.path("east.b3dm"), file).unwrap();
        assert!(draw(&scene, &tileset, view) == expected, "{case}");
    }
}

#[test]
fn a_style_and_a_scene_may_have_comments_and_trailing_commas() {
    let (scene, tileset) = squares();
    let layers = r#""layers": [{"source": "tileset.json"},]"#;
    let scene = scene
        .with("tileset.json", tileset.to_string())
        .with("style.json", "// Mine\n{\"color\": \"color('red')\",}")
        .with(
            "a.json",
            format!(r#"/**/ {{"format": "tilescope-scene", "version": 1.0, {layers}}}"#),
        );
    let shot = scene.render_with("a.json", View::from_above(90.0), &["--style=style.json".into()]);
    assert_eq!(shot.color_at([0.0; 3])[1..], [0, 0]);
}
