//! 3D Tiles 1.1: implicit tiling, multiple contents and packages.

use std::io::{Cursor, Write};

use serde_json::json;
use zip::write::SimpleFileOptions;

use crate::build::images::{BLUE, Color, GREEN, RED, WHITE, YELLOW};
use crate::build::{Glb, Mesh, Surface, Tile, b3dm};
use crate::harness::{BACKGROUND, Scene, View};

fn square(center: [f32; 3], half: f32, color: Color) -> Vec<u8> {
    Glb::of(&Mesh::square(center, half), Surface::Unlit(color))
}

/// A white root over three coloured quarters. The north-eastern one gives way to a small yellow
/// square, which is in a subtree of its own.
fn quadtree() -> Vec<(&'static str, Vec<u8>)> {
    let tiling = json!({
        "subdivisionScheme": "QUADTREE", "subtreeLevels": 2, "availableLevels": 3,
        "subtrees": { "uri": "subtrees/{level}.{x}.{y}.json" },
    });
    let root = Tile::cube([0.0; 3], 10.0)
        .content("{level}/{x}/{y}.glb")
        .with("geometricError", 20.into())
        .with("implicitTiling", tiling);
    let top = json!({
        "buffers": [{ "uri": "top.bin", "byteLength": 10 }],
        "bufferViews": [
            { "buffer": 0, "byteOffset": 0, "byteLength": 1 },
            { "buffer": 0, "byteOffset": 8, "byteLength": 2 },
        ],
        "tileAvailability": { "bitstream": 0 },
        "contentAvailability": [{ "bitstream": 0 }],
        "childSubtreeAvailability": { "bitstream": 1 },
    });
    let leaf = json!({
        "tileAvailability": { "constant": 1 },
        "contentAvailability": [{ "constant": 1 }],
        "childSubtreeAvailability": { "constant": 0 },
    });
    vec![
        ("tileset.json", root.tileset()),
        ("subtrees/0.0.0.json", top.to_string().into()),
        ("subtrees/top.bin", vec![0b10111, 0, 0, 0, 0, 0, 0, 0, 0, 0b1000_0000]),
        ("subtrees/2.3.3.json", leaf.to_string().into()),
        ("0/0/0.glb", square([0.0; 3], 10.0, WHITE)),
        ("1/0/0.glb", square([-5.0, -5.0, 0.0], 4.0, BLUE)),
        ("1/1/0.glb", square([5.0, -5.0, 0.0], 4.0, RED)),
        ("1/1/1.glb", square([5.0, 5.0, 0.0], 4.0, GREEN)),
        ("2/3/3.glb", square([7.5, 7.5, 0.0], 2.0, YELLOW)),
    ]
}

#[test]
fn an_implicit_quadtree_refines_level_by_level() {
    let scene = quadtree().iter().fold(Scene::new(), |scene, (name, file)| scene.with(name, file));
    let from = |height| scene.render("tileset.json", View::from_above(height));
    assert_eq!(from(120.0).tiles(), ["0/0/0.glb"]);
    assert_eq!(from(80.0).tiles(), ["1/0/0.glb", "1/1/0.glb", "1/1/1.glb"]);
    let shot = from(25.0);
    assert_eq!(shot.tiles(), ["1/0/0.glb", "1/1/0.glb", "2/3/3.glb"]);
    let points = [(-5.0, -5.0), (5.0, -5.0), (7.5, 7.5), (-5.0, 5.0)];
    assert_eq!(points.map(|(x, y)| shot.color_at([x, y, 0.0])), [BLUE, RED, YELLOW, BACKGROUND]);
    shot.assert_matches("implicit-quadtree");
}

#[test]
fn a_3tz_package_is_read_in_place() {
    let mut package = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, file) in quadtree().into_iter().chain([("@3dtilesIndex1@", vec![0; 24])]) {
        package.start_file(name, SimpleFileOptions::default()).unwrap();
        package.write_all(&file).unwrap();
    }
    let scene = Scene::new().with("map.3tz", package.finish().unwrap().into_inner());
    scene.render("map.3tz", View::from_above(25.0)).assert_matches("implicit-quadtree");
}

#[test]
fn every_content_of_a_tile_is_drawn() {
    let contents = json!([{ "uri": "a.glb" }, { "uri": "b.b3dm" }]);
    let scene = Scene::new()
        .with("tileset.json", Tile::cube([0.0; 3], 10.0).with("contents", contents).tileset())
        .with("a.glb", square([-5.0, 0.0, 0.0], 4.0, RED))
        .with("b.b3dm", b3dm(&square([0.0; 3], 4.0, GREEN), [5.0, 0.0, 0.0]));
    let shot = scene.render("tileset.json", View::from_above(20.0));
    assert_eq!(shot.tiles(), ["a.glb", "b.b3dm"]);
    assert_eq!([-5.0, 5.0].map(|x| shot.color_at([x, 0.0, 0.0])), [RED, GREEN]);
    shot.assert_matches("multiple-contents");
}
